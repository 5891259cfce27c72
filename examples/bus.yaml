# Three tracks over a ground plane. "repeat" names them track_1, track_2 and track_3.
title: Capacitance matrix of three coupled tracks
physics: electrostatic
unit: um
depth: 10 mm    # the length of the tracks
parameters:
  w: 150     # width of a track
  t: 35      # its thickness
  gap: 150
  h: 200     # height above the ground plane
materials:
  laminate: {permittivity: 4.3}
geometry:
  - {name: box, rectangle: {from: [-2000, 0], to: [2000, 2000]}}
  - {name: board, rectangle: {from: [-2000, 0], to: [2000, h]}, material: laminate}
  - name: track
    rectangle: {from: [-w/2, h], to: [w/2, h + t]}
    material: none
    move: [-(w + gap), 0]
    repeat: {count: 3, move: [w + gap, 0]}
conditions:
  box: {potential: 0}
  track_1: {potential: 0}
  track_2: {potential: 1 V}
  track_3: {potential: 0}
outputs:
  C: {capacitance: [track_1, track_2, track_3]}
solve: {tolerance: 1e-5}
