title: A cube in a grounded cube
physics: electrostatic
space: 3d
geometry:
  - {name: shield, box: {from: [-1, -1, -1], to: [1, 1, 1]}}
  - {name: core, box: {from: [-0.5, -0.5, -0.5], to: [0.5, 0.5, 0.5]}, material: none}
conditions:
  shield: {potential: 0}
  core: {potential: 1}
outputs:
  C: {capacitance: core}
