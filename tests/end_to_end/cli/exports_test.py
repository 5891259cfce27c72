"""Exported files in the programs that they are for: VTK and ngspice."""

import re
import subprocess
from math import log, pi

import numpy as np
from harness import COAX, EXAMPLES, CliTest
from machines import hollow_ball
from planar import EPS0, circle, job
from vtkmodules.util.numpy_support import vtk_to_numpy
from vtkmodules.vtkCommonCore import reference
from vtkmodules.vtkIOXML import vtkXMLUnstructuredGridReader

# Names that mean ground, differ only in case, or would be commands.
WIRES = """
physics: electrostatic
geometry:
  - {name: box, rectangle: {from: [0, 0], to: [7, 3]}}
  - {name: wire, circle: {center: [1, 1], radius: 0.3}, material: none,
     repeat: {count: 4, move: [1.2, 0.3]}}
conditions:
  box: {potential: 0}
  0: {at: wire_1, potential: 1}
  gnd: {at: wire_2, potential: 0}
  GND: {at: wire_3, potential: 0}
  '#.end; {電} \\\\': {at: wire_4, potential: 0}
outputs:
  1 bus: {capacitance: [0, gnd, GND, '#.end; {電} \\\\']}
"""

# One volt at one radian a second on the second pin, so each current is a capacitance.
BENCH = """The second column of the matrix
.include "1 bus.cir"
X1 a b c d 0 C1_bus
V1 a 0 0
V2 b 0 0 AC 1
V3 c 0 0
V4 d 0 0
.control
set numdgt=12
ac lin 1 0.15915494309189535 0.15915494309189535
print imag(i(V1)) imag(i(V2)) imag(i(V3)) imag(i(V4))
quit
.endc
.end
"""

# One ampere at one radian a second in the first coil, so each voltage is an inductance.
COIL_BENCH = """The first column of the matrix
.include L.cir
X1 a 0 b 0 L
I1 0 a 0 AC 1
I2 0 b 0
.control
set numdgt=12
ac lin 1 0.15915494309189535 0.15915494309189535
print imag(v(a)) imag(v(b))
quit
.endc
.end
"""


class Exports(CliTest):
    def grid(self):
        reader = vtkXMLUnstructuredGridReader()
        reader.SetFileName(str(self.home / "field.vtu"))
        reader.Update()
        return reader.GetOutput()

    def spice(self, bench):
        """Returns the imaginary parts that the bench prints."""
        spice = subprocess.run(["ngspice", "-n", "-b", self.write("bench.cir", bench)],
                               cwd=self.home, capture_output=True, text=True, check=True)
        return np.array(re.findall(r"imag\(\S+\) = (\S+)", spice.stdout), float)

    def test_vtk_finds_the_solution_between_the_nodes_of_curved_cells(self):
        core, shield = 0.45e-3, 1.5e-3
        for order in [6, 7, 12]:
            self.denkai("run", COAX, "--out", ".", "--set", f"solve={{order: {order}, steps: 1}}")
            grid = self.grid()
            potential = grid.GetPointData().GetScalars()
            radii = []
            for cell in map(grid.GetCell, range(grid.GetNumberOfCells())):
                self.assertEqual(cell.GetOrder(), order)
                nodes = range(cell.GetNumberOfPoints())
                values = [potential.GetValue(cell.GetPointId(node)) for node in nodes]
                for u, v in [(0.29, 0.37), (0.43, 0), (0, 0.43), (0.43, 0.57)]:
                    point, weights = [0.0] * 3, [0.0] * len(nodes)
                    cell.EvaluateLocation(reference(0), [u, v, 0], point, weights)
                    radii.append(np.linalg.norm(point))
                    exact = 1000 * log(shield / radii[-1]) / log(shield / core)
                    # Straight or linear cells would be off by volts.
                    self.assertAlmostEqual(np.dot(weights, values), exact, delta=0.01)
            np.testing.assert_allclose([min(radii), max(radii)], [core, shield], rtol=1e-7)

    def test_ngspice_finds_the_capacitance_matrix_in_the_subcircuit(self):
        result = self.json("run", self.write("wires.yaml", WIRES), "--out", ".")
        np.testing.assert_allclose(-self.spice(BENCH), result["outputs"]["1 bus"]["value"][1],
                                   rtol=1e-9)

    def test_ngspice_finds_the_inductance_matrix_in_the_subcircuit(self):
        result = self.json("run", EXAMPLES / "transformer.yaml", "--out", ".",
                           "--set=coils.secondary={current: 1250, turns: {lv: -32}}")
        np.testing.assert_allclose(self.spice(COIL_BENCH), result["outputs"]["L"]["value"][0],
                                   rtol=1e-9)

    def test_vtk_finds_both_parts_of_a_phasor(self):
        self.denkai("run", EXAMPLES / "aluminium-shield.yaml", "--out", ".")
        grid = self.grid()
        data = grid.GetPointData()
        self.assertEqual([data.GetScalars().GetName(), data.GetVectors().GetName()],
                         ["rA_peak_real", "B_peak_real"])
        inside = np.linalg.norm(vtk_to_numpy(grid.GetPoints().GetData()), axis=1) < 0.047
        real, imag, size = (vtk_to_numpy(data.GetArray("B_peak" + part))[inside]
                            for part in ["_real", "_imag", ""])
        exact = 1e-3 * hollow_ball(0.048, 0.05, 37.7e6, 1000)[0]
        self.assertTrue(inside.any())
        np.testing.assert_allclose(real[:, 1] + 1j * imag[:, 1], exact, rtol=1e-4)
        np.testing.assert_allclose(size, abs(exact), rtol=1e-4)

    def test_vtk_finds_both_parts_of_an_alternating_current(self):
        self.solve(job(
            "current", [circle("sheath", 3, material="wet"), circle("core", 1, material="none")],
            {"sheath": {"potential": 0}, "core": {"potential": 2, "phase": 30}}, frequency=1e6,
            materials={"wet": {"conductivity": 1e-3, "permittivity": 9}}), "--out", ".")
        grid = self.grid()
        points = vtk_to_numpy(grid.GetPoints().GetData())
        radii = np.linalg.norm(points, axis=1, keepdims=True)
        drive = 2 * np.exp(1j * pi / 6)

        def phasor(name):
            real, imag = (vtk_to_numpy(grid.GetPointData().GetArray(f"{name}_peak_{part}"))
                          for part in ["real", "imag"])
            return real + 1j * imag

        np.testing.assert_allclose(phasor("potential"), drive * np.log(3 / radii[:, 0]) / log(3),
                                   atol=1e-3)
        admittivity = 1e-3 + 2j * pi * 1e6 * 9 * EPS0
        np.testing.assert_allclose(phasor("flux_density") / admittivity,
                                   drive * points / radii**2 / log(3), atol=0.02)
        for name in ["report.html", "field.svg", "field.png", "contours.json"]:
            self.assertGreater((self.home / name).stat().st_size, 1000, name)
