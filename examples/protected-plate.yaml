# A bare steel plate in open sea, with two zinc anodes bolted to one face. Steel and zinc are one
# conductor, which no wire feeds. The steel is protected where it is below -0.80 V (Ag/AgCl).
title: A steel plate with sacrificial anodes
physics: current
space: 3d
outside: sea
parameters:
  spacing: 2    # between the anodes' centres
  length: 0.5   # of each anode
materials:
  sea: {conductivity: 4}
polarizations:    # typical, not measured; against Ag/AgCl
  steel:
    butler_volmer: {equilibrium: -0.65, exchange_current: 50 mA/m2, anodic_slope: 60 mV/dec,
                    cathodic_slope: 150 mV/dec, limiting_current: 150 mA/m2}
  zinc: {linear: {equilibrium: -1.05, resistance: 2e-3}}
geometry:
  - {name: plate, sheet: {rectangle: {from: [-2, -1], to: [2, 1]}, z: 0}}
  - name: anode
    box: {from: [-spacing/2 - 0.05, -length/2, 0], to: [-spacing/2 + 0.05, length/2, 0.06]}
    material: none
    repeat: {count: 2, move: [spacing, 0, 0]}
conditions:
  structure:
    at: [plate, anode]
    current: 0
    polarization: {plate: steel, anode: zinc}
outputs:
  metal: {voltage: structure}
  delivered: {current_through: anode}
  behind: {potential: [0, 0, -0.001]}
  reading: {formula: metal - behind}    # of a reference electrode held there
  # In years, from 7140 kg/m3, 780 A h/kg, and 8766 hours.
  life: {formula: 2 * length * 0.1 * 0.06 * 7140 * 780 / delivered / 8766}
solve: {method: bem}
