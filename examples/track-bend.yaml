# Steady current round a corner. A conformal map shows that the corner adds 1 - 2 ln(2)/pi,
# or 0.559, squares to those of the two arms.
title: Resistance of a bend in a copper track
physics: current
unit: mm
depth: 35 um    # the thickness of the foil
parameters:
  w: 2       # width of the track
  arm: 10    # length of each arm, beyond the corner square
materials:
  foil: {conductivity: 58 MS/m}
geometry:
  - name: track    # edge track.2 leaves the second point
    polygon: [[0, 0], [w + arm, 0], [w + arm, w], [w, w], [w, w + arm], [0, w + arm]]
    material: foil
conditions:
  feed: {at: track.2, current: 5 A}
  return: {at: track.5, potential: 0}
outputs:
  drop: {voltage: feed}
  heat: {loss: all}
  G: {conductance: feed}
  squares: {formula: 58e6 * 35e-6 / G}
solve: {tolerance: 1e-6}
