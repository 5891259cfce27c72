# A dielectric sphere in a uniform field E0. Inside, the field is uniform too:
# 3 E0 / (permittivity + 2). Just outside its poles, it is "permittivity" times that.
title: Water droplet in a uniform field
physics: electrostatic
space: axisymmetric
unit: um
outside: vacuum
applied_field: [0, 1 kV/mm]
materials:
  water: {permittivity: 80}
geometry:
  - {name: droplet, circle: {center: [0, 0], radius: 20}, material: water}
outputs:
  inside: {field: [5, 5]}
  peak: {peak_field: droplet}
solve: {tolerance: 1e-6}
