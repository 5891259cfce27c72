# families.py makes a block of these.
title: Charged balls
physics: electrostatic
space: 3d
outside: vacuum
geometry:
  - {name: ball, sphere: {center: [0, 0, 0], radius: 1}, material: none}
conditions:
  all: {at: ball, potential: 1}
outputs:
  Q: {charge: all}
solve: {method: bem, tolerance: 1e-3, steps: 0}
