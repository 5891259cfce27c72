"""3D jobs whose fields are known."""

import numpy as np

# Two layers in series, between plates at z = 0 and z = 2 mm.
LAYERS = """
physics: electrostatic
space: 3d
unit: mm
parameters: {top: 3}
materials: {glass: {permittivity: 2}}
geometry:
  - {name: cell, box: {from: [1, 0, 0], to: [5, 3, 2]}}
  - {name: slab, box: {from: [1, 0, 0], to: [5, 3, 0.8]}, material: glass}
conditions:
  ground: {at: slab.zmin, potential: 0}
  lid: {at: cell.zmax, potential: top}
outputs:
  E: {field: [2, 1, 1.5]}
  peak: {peak_field: lid}
  rise: {profile: {from: [2, 1, 0], to: [3, 2, 2], points: 9}}
solve: {method: grid, cells: 6}
"""

# In the air, in V/m. The glass has half of it.
STRENGTH = 3 / (1.2e-3 + 0.8e-3 / 2)

# A board that parts a tank into two plating cells, 10 mm and 30 mm deep.
TWO_CELLS = """
physics: current
space: 3d
unit: mm
materials: {bath: {conductivity: 5}}
polarizations: {film: {linear: {equilibrium: 0, resistance: 0.002}}}
geometry:
  - {name: tank, box: {from: [0, 0, 0], to: [40, 30, 40]}, material: bath}
  - {name: board, sheet: {rectangle: {from: [0, 0], to: [40, 30]}, z: 10}}
conditions:
  anodes: {at: [tank.zmin, tank.zmax], potential: 1}
  board:
    potential: 0
    polarization: film
    metal: {equivalent_weight: 31.77 g/mol, density: 8.96 g/cm3}
outputs:
  I: {current: anodes}
solve: {method: fem}
"""

# On each face, the charge density is 2 ε0 / (π √(1 − r²)).
DISC = """
physics: electrostatic
space: 3d
outside: vacuum
geometry:
  - {name: disc, sheet: {circle: {center: [0, 0], radius: 1}, z: 0}}
conditions:
  disc: {potential: 1}
outputs:
  C: {capacitance: disc}
solve: {method: bem, tolerance: 1e-3}
"""


def layer_potential(z):
    return np.interp(z, [0, 0.8e-3, 2e-3], [0, 0.4e-3 * STRENGTH, 3])
