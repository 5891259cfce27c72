"""Laminations, wires and source currents, against closed forms and their structure drawn out."""

import cmath
from math import pi, sqrt

from harness import CliTest
from planar import MU0, circle, job, rectangle

# Its walls set B to 1 T along x.
BLOCK = [rectangle("block", [0, 0], [1, 1], material="m")]
ALONG_X = {"block": {"vector_potential": "y"}}
PROBE = {"H": {"field": [0.4, 0.3]}}


def phasor(result, name):
    return complex(result["outputs"][name]["value"], result["outputs"][name]["imag"])


class Composites(CliTest):
    def test_gaps_lie_beside_the_flux_or_across_it(self):
        for along, permeability in [("plane", 90.1), ("x", 90.1), ("y", 1 / (0.009 + 0.1))]:
            with self.subTest(along):
                steel = {"permeability": 100, "lamination": {"fill": 0.9, "along": along}}
                result = self.solve(job("magnetostatic", BLOCK, ALONG_X, materials={"m": steel},
                                        outputs=PROBE))
                self.assert_covers(result, {"H": [1 / (MU0 * permeability), 0]})

    def test_a_curve_is_mixed_with_the_gaps(self):
        steel = {"bh": [[100, 1], [1000, 1.5], [1e4, 1.8]], "lamination": {"fill": 0.5}}
        result = self.solve(job(
            "magnetostatic", BLOCK, {"block": {"vector_potential": "(0.75 + 500 * mu0) * y"}},
            materials={"m": steel}, outputs=PROBE))
        self.assert_covers(result, {"H": [1000, 0]}, 1e-9)

    def test_a_stack_loses_what_a_sheet_drawn_out_does(self):
        plain = {"permeability": 2000, "conductivity": 2e6}
        sheet = self.solve(job(
            "eddy", [rectangle("block", [0, -5e-4], [1e-3, 5e-4], material="m")],
            {"block": {"flux": "normal"},
             "faces": {"at": ["block.top", "block.bottom"], "vector_potential": "y"}},
            1e-8, frequency=400, materials={"m": plain}))
        stack = self.solve(job(
            "eddy", BLOCK, ALONG_X, frequency=400,
            materials={"m": {**plain, "lamination": {"thickness": "1 mm"}}}))
        self.assert_covers(stack, {"loss": 1e6 * sheet["outputs"]["loss"]["value"]}, 1e-8)

    def test_thin_saturating_sheets_have_the_classical_loss(self):
        steel = {"bh": [[200, 1], [1000, 1.5]], "conductivity": 2e6,
                 "lamination": {"thickness": "0.35 mm"}}
        result = self.solve(job("eddy", BLOCK, ALONG_X, frequency=50, materials={"m": steel}))
        self.assert_covers(result, {"loss": 2e6 * (pi * 50 * 0.35e-3)**2 / 6})

    def test_a_loss_angle_makes_h_lead(self):
        result = self.solve(job(
            "eddy", BLOCK, ALONG_X, frequency=50, default_outputs=True, outputs=PROBE,
            materials={"m": {"permeability": [100, 7], "loss_angle": [20, 0]}}))
        field = cmath.exp(1j * pi / 9) / (100 * MU0)
        self.assert_covers(result, {"H": [field, 0], "loss": 50 * pi * field.imag})

    def test_a_wound_block_is_close_to_its_wires_drawn_out(self):
        """Six layers of an endless hexagonal winding, at a skin depth of 0.6 radii."""
        pitch, rows = 1.2, 6
        width, step = pitch, pitch * sqrt(3) / 2
        window = rectangle("window", [0, -1], [width / 2, rows * step + 1])
        walls = {"window": {"flux": "normal"}, "window.top": {"flux": "tangential"}}
        common = {"unit": "mm", "frequency": 5e4, "outputs": {"Z": {"impedance": "coil"}}}
        wires = [circle(f"w{i}", 0.5, [i % 2 * width / 2, (i + 0.5) * step], material="copper")
                 for i in range(rows)]
        cuts = [rectangle(f"cut{x}", [x, -2], [x + 1, 9], material="none") for x in [-1, width / 2]]
        drawn = self.solve(job(
            "eddy", [window, *wires, *cuts], {"cuts": {"at": ["cut-1", "cut0.6"], "flux": "normal"},
                                              **walls}, 1e-5, **common,
            coils={"coil": {"current": 1, "solid": True,
                            "turns": {wire["name"]: 0.5 for wire in wires}}}))
        for drive in ["current", "voltage"]:
            wound = self.solve(job(
                "eddy", [window, rectangle("pack", [0, 0], [width / 2, rows * step], material="m")],
                walls, 1e-5, **common, coils={"coil": {drive: 1, "turns": {"pack": rows / 2}}},
                materials={"m": {"conductivity": 58e6, "wire": {"diameter": 1}}}))
            self.assertAlmostEqual(phasor(wound, "Z").real / phasor(drawn, "Z").real, 1, delta=0.02)
            self.assertAlmostEqual(phasor(wound, "Z").imag / phasor(drawn, "Z").imag, 1, delta=0.02)

    def test_a_source_current_density(self):
        wire = [circle("wall", 2), circle("wire", 1, material="m")]
        for method in ["fem", "grid"]:
            result = self.solve(job(
                "magnetostatic", wire, tolerance=1e-3, outputs={"H": {"field": [0.5, 0]}},
                materials={"m": {"current_density": "4 A/mm2"}}), "--set", f"solve.method={method}")
            self.assert_covers(result, {"H": [0, 1e6]})

    def test_eddy_currents_oppose_a_source(self):
        omega, sigma, source = 100 * pi, 1e4, 1e3j
        k = cmath.sqrt(1j * omega * MU0 * sigma)
        result = self.solve(job(
            "eddy", BLOCK, {"block": {"flux": "normal"}, "block.top": {"flux": "tangential"}},
            frequency=50, outputs={"A": {"potential": [0.5, 0]}, "P": {"loss": "all"}},
            materials={"m": {"conductivity": sigma, "current_density": 1e3, "current_phase": 90}}))
        mean_square = (cmath.sinh(2 * k.real) + cmath.sin(2 * k.real)).real / (4 * k.real)
        self.assert_covers(result, {
            "A": source / (1j * omega * sigma) * (1 - 1 / cmath.cosh(k)),
            "P": abs(source / cmath.cosh(k))**2 * mean_square / (2 * sigma)})
