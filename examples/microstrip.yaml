# A strip on an alumina substrate, inside a grounded box.
# Try: --set w=0.5, or --tolerance 1e-8
title: Shielded microstrip
physics: electrostatic
unit: mm
parameters:
  w: 1    # width of the strip
  h: 1    # thickness of the substrate
materials:
  alumina: {permittivity: 9.8}
geometry:    # later shapes cover earlier ones
  - {name: box, rectangle: {from: [-5, 0], to: [5, 5]}}
  - {name: substrate, rectangle: {from: [-5, 0], to: [5, h]}, material: alumina}
  - {name: strip, polyline: [[-w/2, h], [w/2, h]]}
conditions:
  box: {potential: 0}
  strip: {potential: 1 V}
outputs:
  C: {capacitance: strip}    # for the default depth, 1 m
  line: {line: strip}
solve: {tolerance: 1e-6}
