# One cell of a perforated block. families.py sets the size of the block and adds the rows of holes.
# By symmetry, the charge is the same for any number.
title: Perforated block
physics: electrostatic
unit: mm
geometry:
  - {name: block, rectangle: {from: [0, 0], to: [1, 1]}}
  - {circle: {center: [0.5, 0.5], radius: 0.3}, material: none}
conditions:
  low: {at: block.bottom, potential: 0}
  high: {at: block.top, potential: 1}
outputs:
  Q: {charge: high}
solve: {tolerance: 1e-3}
