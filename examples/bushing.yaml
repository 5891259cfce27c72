# A floating foil divides the voltage between two layers of insulation, as two coaxial
# capacitors in series.
title: Bushing with a floating foil
physics: electrostatic
unit: mm
parameters: {rod: 12, foil: 24, flange: 50}    # radii
materials:
  paper: {permittivity: 3.6}
  oil: {permittivity: 2.2}
geometry:
  - {name: flange, circle: {center: [0, 0], radius: flange}, material: oil}
  - {name: foil, circle: {center: [0, 0], radius: foil}, material: paper}
  - {name: rod, circle: {center: [0, 0], radius: rod}, material: none}
conditions:
  flange: {potential: 0}
  foil: {charge: 0}    # a conductor that is connected to nothing
  rod: {potential: 100 kV}
outputs:
  V_foil: {voltage: foil}
  E_rod: {peak_field: rod}
  E_foil: {peak_field: foil}
  W: {energy: all}
solve: {tolerance: 1e-6}
