title: The effective conductivity of a cubic lattice of spheres
physics: current
space: 3d
parameters: {radius: 0.35, contrast: 20}
materials:
  matrix: {conductivity: 1}
  filler: {conductivity: contrast}
geometry:    # one cell of the lattice, whose walls are planes of symmetry
  - {name: cell, box: {from: [0, 0, 0], to: [1, 1, 1]}, material: matrix}
  - {sphere: {center: [0.5, 0.5, 0.5], radius: radius}, material: filler}
conditions:
  low: {at: cell.xmin, potential: 0}
  high: {at: cell.xmax, potential: 1 V}
outputs:
  G: {conductance: high}    # of a cube of 1 m, so also the effective conductivity in S/m
solve: {method: grid, tolerance: 1e-2}
