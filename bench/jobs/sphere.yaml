title: A sphere in a field
physics: current
space: 3d
parameters: {k: 1000}
materials:
  outer: {conductivity: 1}
  inner: {conductivity: k}
geometry:
  - {name: box, box: {from: [-1, -1, -1], to: [1, 1, 1]}, material: outer}
  - {sphere: {center: [0.013, 0.027, 0], radius: 0.6}, material: inner}
conditions:    # the exact potential, so that the field inside is 3 / (k + 2)
  box:
    potential: (0.013 - x) * (1 - 0.216 * (k - 1) / (k + 2) / ((x - 0.013)^2 + (y - 0.027)^2 + z^2)^1.5)
outputs:
  E: {field: [0, 0, 0]}
