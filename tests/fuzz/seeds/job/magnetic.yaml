physics: eddy
frequency: 50 Hz
outside: air
applied_field: [0, 1 mT]
materials: {steel: {bh: t.csv}, iron: {bh: [[0, 0], [100, 1]]}, magnet: {remanence: [0, 1.2]}}
geometry:
  - {name: go, circle: {center: [0, 0], radius: 1}, move: [1, 0]}
  - {name: gap, air_gap: {radii: [2, 3], sectors: 4, inner_from: 0, outer_from: 10}}
  - {region: [1, 1], material: steel}
  - lines: [[[0, 0], [0, 1]]]
coils:
  c: {current: 2 A, phase: 120, turns: {go: 100}}
conditions: {left: {antiperiodic: right}}
outputs: {F: {force: go}}
