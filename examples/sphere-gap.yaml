# Two spheres in open space, one of them grounded. The model is a half-plane (r, z), turned about
# the z axis. A series of image charges gives the same numbers.
title: High-voltage sphere gap in open space
physics: electrostatic
space: axisymmetric
unit: mm
outside: vacuum    # out to infinity: no box is needed
parameters:
  R: 62.5    # radius of each sphere
  gap: 25
geometry:
  - {name: live, circle: {center: [0, R + gap/2], radius: R}, material: none}
  - {name: earth, circle: {center: [0, -R - gap/2], radius: R}, material: none}
conditions:
  live: {potential: 50 kV}
  earth: {potential: 0}
outputs:
  C: {capacitance: [live, earth]}
  peak: {peak_field: live}
  pull: {force: live}
solve: {tolerance: 1e-6}
