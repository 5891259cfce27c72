# Eight panels hang on a rack between two anodes. Those at its border draw more than their share of
# the current, unless a shield with a window turns it away. This is the upper right quarter: no
# current crosses a plane of symmetry, and none crosses a wall. Up is along y.
title: Copper plating on a rack, with current shields
physics: current
space: 3d
unit: mm
parameters:
  overlap: 10    # by which a shield hides the rack's border
  gap: 30        # from the rack to each shield
  wide: 215 - overlap
  high: 105 - overlap
materials:
  bath: {conductivity: 500 mS/cm}
polarizations:    # typical, not measured
  copper:
    butler_volmer: {exchange_current: 1 mA/cm2, anodic_slope: 40 mV/dec, cathodic_slope: 120 mV/dec,
                    limiting_current: 10 A/dm2}
geometry:
  - {name: tank, box: {from: [0, 0, -200], to: [350, 220, 200]}, material: bath}
  - name: panel
    sheet: {rectangle: {from: [5, 5], to: [105, 105]}, z: 0}
    repeat: {count: 2, move: [110, 0, 0]}
  - name: shield
    sheet: {polygon: [[350, 0], [350, 220], [0, 220], [0, high], [wide, high], [wide, 0]], z: -gap}
    repeat: {count: 2, move: [0, 0, 2*gap]}
conditions:
  anodes: {at: [tank.zmin, tank.zmax], current: 8 A}    # 2 A/dm2 on the panels
  panel:
    potential: 0
    polarization: copper
    metal: {equivalent_weight: 63.55/2 g/mol, density: 8.96 g/cm3}
  shield: {insulating: true}    # to take them out: --set conditions.shield=null
outputs:
  inner: {current_through: panel_1}
  outer: {current_through: panel_2}
  evenness: {uniformity: panel}
  growth: {plating_rate: panel}
  supply: {voltage: anodes}
solve: {method: bem, tolerance: 0.02}
