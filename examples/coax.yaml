# A 50 ohm cable at 1 kV. In closed form, C = 2 pi eps / ln(b/a) per metre,
# and the field at radius r is V / (r ln(b/a)).
title: Coaxial cable, with the field along a radius
physics: electrostatic
unit: mm
parameters:
  a: 0.45    # radius of the core
  b: 1.5     # inner radius of the shield
materials:
  insulation: {permittivity: 2.1}
geometry:
  - {name: shield, circle: {center: [0, 0], radius: b}, material: insulation}
  - {name: core, circle: {center: [0, 0], radius: a}, material: none}    # metal: no field inside
conditions:
  shield: {potential: 0}
  core: {potential: 1 kV}
outputs:
  cable: {line: core}
  stress: {peak_field: core}
  radial: {profile: {from: [a, 0], to: [b, 0], points: 22}}    # --out writes radial.csv
solve: {tolerance: 1e-6}
