title: A thin-film recording head
physics: magnetostatic
space: 3d
unit: um
outside: vacuum
materials:
  permalloy: {permeability: 1000}
geometry:    # x runs along the track, and the medium lies at y < 0
  - {name: lower_tip, box: {from: [-2.25, 0, -1], to: [-0.25, 3, 1]}, material: permalloy}
  - {name: lower_yoke, box: {from: [-2.25, 3, -4], to: [-0.25, 16, 4]}, material: permalloy}
  - {name: upper_tip, box: {from: [0.25, 0, -1], to: [2.25, 0.5, 1]}, material: permalloy}
  - {name: neck, box: {from: [1.25, 0.5, -1], to: [3.25, 3, 1]}, material: permalloy}
  - {name: riser, box: {from: [1.25, 3, -4], to: [5.25, 5, 4]}, material: permalloy}
  - {name: upper_yoke, box: {from: [3.25, 5, -4], to: [5.25, 16, 4]}, material: permalloy}
  - {name: closure, box: {from: [-0.25, 13, -4], to: [3.25, 16, 4]}, material: permalloy}
  - name: winding    # turned to lie between x = 1 and x = 2, round the closure
    winding: {rectangle: {from: [-6, 11], to: [6, 18]}, thickness: 5, z: [-2, -1]}
    rotate: {angle: -90, axis: [0, 1, 0]}
coils:
  write: {current: 10 mA, turns: {winding: 10}}
outputs:
  centre: {field: [0, -0.15, 0]}
  edge: {field: [0.35, -0.15, 0]}
  track: {profile: {from: [-1, -0.15, 0], to: [1, -0.15, 0], points: 81}}
