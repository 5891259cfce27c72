"""Mixed conditions, points and phases, against closed forms."""

import cmath
from math import cosh, log, pi, sin, sqrt, tan

from harness import CliTest
from planar import EPS0, MU0, circle, job, rectangle

SQUARE = rectangle("box", [0, 0], [1, 1])


def fin_roots(biot, count):
    """Of x tan x = biot."""
    for n in range(count):
        low, high = n * pi, (n + 0.5) * pi
        for _ in range(60):
            middle = (low + high) / 2
            low, high = (middle, high) if middle * tan(middle) < biot else (low, middle)
        yield low


class Mixed(CliTest):
    def test_an_asymptotic_wall_is_exact_for_a_sphere(self):
        result = self.solve(job(
            "electrostatic", [circle("wall", 3), circle("ball", 1, material="none")],
            {"ball": {"potential": 1}, "wall": {"mixed": {"coefficient": "eps0 / 3 F/m2"}}},
            space="axisymmetric",
            outputs={"C": {"capacitance": "ball"}, "Q": {"charge": "wall"},
                     "V": {"potential": [2, 0]}}))
        self.assert_covers(result, {"C": 4 * pi * EPS0, "Q": -4 * pi * EPS0, "V": 0.5})

    def test_a_fin_with_singular_corners(self):
        for biot in [0.1, 3, 300]:
            with self.subTest(biot):
                terms = [(x, 4 * sin(x) / (2 * x + sin(2 * x))) for x in fin_roots(biot, 40000)]
                current = sum(a * sin(x) * cmath.tanh(x).real for x, a in terms)
                tip = sum(a / cosh(x) for x, a in terms[:50])
                result = self.solve(job(
                    "current", [{**SQUARE, "material": "m"}],
                    {"box.left": {"potential": 1}, "box.top": {"mixed": {"coefficient": biot}}},
                    1e-5, materials={"m": {"conductivity": 1}},
                    outputs={"I": {"current": "box.left"}, "out": {"current": "box.top"},
                             "V": {"potential": [1, 0]}}))
                self.assert_covers(result, {"I": current, "out": -current, "V": tip}, 1e-6)

    def test_a_dipole_sees_no_asymptotic_wall(self):
        magnet = circle("magnet", 1, material="m")
        for space, field in [("planar", 1 / 2), ("axisymmetric", 2 / 3)]:
            with self.subTest(space):
                result = self.solve(job(
                    "magnetostatic", [circle("wall", 2), magnet],
                    {"wall": {"mixed": {"coefficient": "1 / (2 * mu0)"}}}, space=space,
                    materials={"m": {"remanence": [0, 1]}},
                    outputs={"B": {"flux_density": [0.3, 0.2]}}))
                self.assert_covers(result, {"B": [0, field]})

    def test_a_line_within_the_domain_feeds_it_once(self):
        result = self.solve(job(
            "current",
            [{**SQUARE, "material": "m"}, {"name": "line", "lines": [[[.5, 0], [.5, 1]]]}],
            {"ends": {"at": ["box.left", "box.right"], "potential": 0},
             "line": {"mixed": {"coefficient": 4, "source": 16}}},
            materials={"m": {"conductivity": 1}},
            outputs={"V": {"potential": [0.5, 0.3]}, "I": {"current": "line"},
                     "back": {"current": "ends"}}))
        self.assert_covers(result, {"V": 2, "I": 8, "back": -8})

    def test_a_solid_bar_against_a_lossy_wall(self):
        omega, sigma, uptake = 2 * pi * 50, 1e4, 2e6 * cmath.exp(1j * pi / 4)
        k = cmath.sqrt(1j * omega * MU0 * sigma)
        # All of the bar's current returns by the wall, at which A is then I / uptake.
        impedance = k / sigma / cmath.tanh(k) + 1j * omega / uptake
        result = self.solve(job(
            "eddy", [{**SQUARE, "material": "m"}],
            {"box": {"flux": "normal"},
             "box.right": {"mixed": {"coefficient": 2e6, "coefficient_phase": 45}}},
            frequency=50, materials={"m": {"conductivity": sigma}},
            coils={"bar": {"current": 1, "turns": {"box": 1}, "solid": ["box"]}},
            outputs={"Z": {"impedance": "bar"}}))
        self.assert_covers(result, {"Z": impedance})

    def test_other_methods_refuse_it_by_name(self):
        posed = job("electrostatic", [SQUARE], {"box.left": {"potential": 1},
                                                "box.top": {"mixed": {"coefficient": 1e-11}}})
        for method in ["bem", "grid"]:
            self.assertIn("a mixed condition",
                          self.refuse(posed, "--set", f"solve.method={method}"))
        self.assertIn("cannot be negative",
                      self.refuse(posed, "--set", "conditions.box.top.mixed.coefficient=-1"))


class Points(CliTest):
    def test_a_line_charge_off_centre(self):
        result = self.solve(job(
            "electrostatic", [circle("wall", 1)], {"wall": {"potential": 0}},
            points={"q": {"at": [0.5, 0], "charge": "1 nC"}}, default_outputs=True,
            outputs={"V": {"potential": [-0.2, 0]}, "near": {"potential": [0.501, 0]}}))
        unit = 1e-9 / (2 * pi * EPS0)
        self.assert_covers(result, {"V": unit * log(0.5 * 2.2 / 0.7), "wall.charge": -1e-9,
                                    "near": unit * log(0.5 * 1.499 / 0.001)})
        self.assertIsNone(result["outputs"]["energy"]["value"])
        self.assertIn("has no size", result["warnings"][0])

    def test_a_charge_on_the_axis_pulls_a_sphere(self):
        result = self.solve(job(
            "electrostatic", [circle("ball", 1, material="none")], {"ball": {"potential": 0}},
            1e-5, space="axisymmetric", outside="vacuum",
            points={"q": {"at": [0, 1.5], "charge": 1e-6}},
            outputs={"Q": {"charge": "ball"}, "F": {"force": "ball"}}))
        force = 1e-12 * 1.5 / (4 * pi * EPS0 * (1.5**2 - 1)**2)
        self.assert_covers(result, {"Q": -1e-6 / 1.5, "F": [0, force]})

    def test_a_ring_current(self):
        result = self.solve(job(
            "magnetostatic", [circle("near", 0.5)], space="axisymmetric", outside="vacuum",
            points={"loop": {"at": [1, 0], "current": 2}},
            outputs={"H": {"field": [0, 0.3]}}))
        self.assert_covers(result, {"H": [0, 1 / 1.09**1.5]})

    def test_four_probes_on_a_rim_with_a_pinned_level(self):
        result = self.solve(job(
            "current", [circle("disc", 1, material="m")], materials={"m": {"conductivity": 2}},
            points={"in": {"at": [1, 0], "current": 1}, "out": {"at": [0, 1], "current": -1},
                    "ground": {"at": [-1, 0], "potential": 5}},
            outputs={"V": {"potential": [0, -1]}}))
        self.assert_covers(result, {"V": 5 + log(2) / (2 * pi)})
        self.assertEqual(result["warnings"], [])

    def test_what_has_no_value_is_refused(self):
        posed = job("electrostatic", [SQUARE], {"box": {"potential": 0}},
                    points={"q": {"at": [0.5, 0.5], "charge": 1}})
        self.assertIn("is infinite", self.refuse(posed, "--output", "V={potential: [0.5, 0.5]}"))
        self.assertIn("outside the domain", self.refuse(posed, "--set", "points.q.at=[2, 2]"))
        self.assertIn("do not balance", self.refuse({**posed, "conditions": {}}))
        pinned = self.solve({**posed, "points": {"p": {"at": [0.5, 0.5], "potential": 1}}})
        self.assertIn("a point carries no flux", pinned["warnings"][0])


class Alternating(CliTest):
    def test_a_cable_of_two_lossy_layers(self):
        omega = 2 * pi * 1e5
        inner = 1j * omega * 3 * EPS0 * cmath.exp(-0.1j)
        outer = 1e-4 + 1j * omega * 10 * EPS0
        impedances = [log(2) / (2 * pi * inner), log(1.5) / (2 * pi * outer)]
        voltage = 10 * cmath.exp(1j * pi / 6)
        current = voltage / sum(impedances)
        posed = job(
            "current", [circle("sheath", 3, material="outer"), circle("bed", 2, material="inner"),
                        circle("core", 1, material="none")], {"sheath": {"potential": 0}},
            frequency=1e5, default_outputs=True,
            materials={"inner": {"permittivity": 3, "loss_angle": "0.1 rad"},
                       "outer": {"permittivity": 10, "conductivity": 1e-4}},
            outputs={"V": {"potential": [0, 2]}, "J": {"flux_density": [1.5, 0]},
                     "peak": {"peak_field": "core"}})
        power = abs(current)**2 * sum(impedances) / 2
        for drive in [{"potential": 10, "phase": 30},
                      {"current": abs(current), "phase": f"{cmath.phase(current)} rad"}]:
            with self.subTest(drive):
                posed["conditions"]["core"] = drive
                self.assert_covers(self.solve(posed), {
                    "core.current": current, "core.voltage": voltage, "sheath.current": -current,
                    "V": current * impedances[1], "J": [current / (3 * pi), 0],
                    "peak": abs(current / inner) / (2 * pi), "loss": power.real,
                    "energy": -power.imag / (2 * omega)})

    def test_a_cell_in_an_applied_field(self):
        bath = 0.01 + 2j * pi * 1e6 * 80 * EPS0
        cell = 2j * pi * 1e6 * 5 * EPS0
        result = self.solve(job(
            "current", [circle("cell", 1e-3, material="cell")], space="axisymmetric",
            frequency=1e6, outside="bath", applied_field=[0, 100],
            materials={"cell": {"permittivity": 5},
                       "bath": {"permittivity": 80, "conductivity": 0.01}},
            outputs={"E": {"field": [2e-4, 1e-4]}}))
        self.assert_covers(result, {"E": [0, 300 * bath / (cell + 2 * bath)]})

    def test_a_chequerboard_with_a_complex_singularity(self):
        """By Dykhne's duality, its admittance is the geometric mean of the two squares'."""
        for ratio in [0.2, 1, 4]:
            with self.subTest(ratio):
                result = self.solve(job(
                    "current", [rectangle("box", [0, 0], [2, 2], material="ohmic"),
                                rectangle("a", [0, 0], [1, 1], material="dielectric"),
                                rectangle("b", [1, 1], [2, 2], material="dielectric")],
                    {"box.left": {"potential": 1}, "box.right": {"potential": 0}}, 1e-4,
                    frequency=1 / (2 * pi),
                    materials={"ohmic": {"conductivity": EPS0},
                               "dielectric": {"permittivity": ratio}},
                    outputs={"I": {"current": "box.left"}}))
                self.assert_covers(result, {"I": EPS0 * cmath.sqrt((1 + 1j) * 1j * ratio)})

    def test_a_vector_potential_with_a_phase(self):
        k = cmath.sqrt(2j * pi * 50 * MU0 * 1e4)
        result = self.solve(job(
            "eddy", [{**SQUARE, "material": "m"}],
            {"box": {"flux": "normal"}, "box.left": {"vector_potential": 1, "phase": 90},
             "box.right": {"vector_potential": sqrt(2), "phase": -45}},
            frequency=50, materials={"m": {"conductivity": 1e4}},
            outputs={"A": {"potential": [0.25, 0.5]}}))
        truth = (1j * cmath.sinh(0.75 * k) + (1 - 1j) * cmath.sinh(0.25 * k)) / cmath.sinh(k)
        self.assert_covers(result, {"A": truth})

    def test_a_phase_needs_a_frequency(self):
        self.assertIn('a phase needs a job with a "frequency"', self.refuse(
            job("electrostatic", [SQUARE], {"box": {"potential": 1, "phase": 10}})))
