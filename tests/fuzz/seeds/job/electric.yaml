title: Seed
physics: current
unit: mm
depth: 2 cm
parameters: {w: 1, h: 2*w + 1 mil}
materials:
  bath: &bath {conductivity: [1, 2 mS/cm], angle: 30}
  more: {<<: *bath, permittivity: 2}
polarizations:
  a: {butler_volmer: {equilibrium: -0.7, exchange_current: 1 mA/cm2, anodic_slope: 60 mV}}
  b: {table: [[0, 0], [1, 2]]}
  c: {table: {file: t.csv, columns: {potential: 3}}}
geometry:
  - {name: box, rectangle: {from: [-5, 0], to: [5, max(h, 5)], radius: 1}, material: bath}
  - polygon: [[0, 0], {to: [1, 0], through: [0.5, 1]}, {to: [2, 2], angle: 40, stretch: [2, 0]}]
    repeat: {count: 3, rotate: {angle: 10, about: [1, 1]}}
  - {name: strip, polyline: [[-w/2, h], [w/2, h]], thickness: 0.1, groups: [metal]}
conditions:
  box: {potential: x*y V, polarization: {box.top: a}}
  strip: {at: [strip.left], current: 1 A}
outputs:
  G: {conductance: [box, strip]}
  f: {formula: 2*G}
  p: {profile: {from: [0, 0], to: [1, 1], points: 5}}
solve: {tolerance: 1e-6, method: fem, time_limit: 1 min}
plot: {levels: [1, 2], spacing: 1}
sweep: {w: {from: 1, to: 10, points: 3, scale: log}}
