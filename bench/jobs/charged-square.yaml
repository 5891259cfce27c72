title: A charged square
physics: electrostatic
materials:
  charged: {charge_density: eps0}
geometry:
  - {name: box, rectangle: {from: [0, 0], to: [1, 1]}, material: charged}
conditions:
  box: {potential: 0}
outputs:
  W: {energy: all}
