"""A 3D job whose field is known: two layers in series, between plates at z = 0 and z = 2 mm."""

import numpy as np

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


def layer_potential(z):
    return np.interp(z, [0, 0.8e-3, 2e-3], [0, 0.4e-3 * STRENGTH, 3])
