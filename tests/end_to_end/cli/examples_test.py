"""Every example runs, and its reported error covers the distance to an independent answer."""

import re
from math import acosh, log, pi, sinh, sqrt

import cells
import machines
import numpy as np
from harness import EXAMPLES, ROOT, CliTest

EPS0 = 8.8541878128e-12
MU0 = 4e-7 * pi


def sphere_pair(radius, gap):
    """The Maxwell matrix of two equal spheres, by Kelvin's images."""
    u = acosh(1 + gap / (2 * radius))
    own, mutual = (4 * pi * EPS0 * radius * sinh(u) * sum(1 / sinh(n * u) for n in images)
                   for images in (range(1, 200, 2), range(2, 200, 2)))
    return np.array([[own, -mutual], [-mutual, own]])


def field_between_spheres(radius, gap):
    """On the sphere at 1 V, where it faces the grounded one."""
    centres = 2 * radius + gap
    charge, offset, field = radius, 0.0, 0.0
    for image in range(200):
        field += charge / (radius + gap * (image % 2) - offset) ** 2
        charge, offset = charge * radius / (centres - offset), radius**2 / (centres - offset)
    return field


def boxed_microstrip(permittivity):
    """Galerkin's method on the box's sine series, with Chebyshev charges on the strip."""
    angles = (np.arange(400) + 0.5) * pi / 400
    orders = 2 * np.arange(8)
    k = np.arange(1, 200, 2) * pi / 10
    spectra = np.cos(np.outer(k, np.cos(angles) / 2)) @ np.cos(np.outer(angles, orders)) / 400
    green = 1 / (5 * k * (permittivity / np.tanh(k) + 1 / np.tanh(4 * k)))
    # The series' slow tail is the kernel -ln|tan(pi d / 20)|. Its logarithm is integrated exactly,
    # and its smooth rest, with the images in the side walls, by the midpoint rule.
    tail = 1 / (5 * k * (permittivity + 1))
    x = np.cos(angles) / 2
    apart = pi * np.subtract.outer(x, x) / 20
    smooth = -np.log(np.sinc(apart / pi) / np.cos(apart) * pi / 20)
    basis = np.cos(np.outer(angles, orders)) / 400
    logarithm = np.diag([log(4), *(1 / (2 * orders[1:]))])
    matrix = (spectra.T * (green - tail)) @ spectra
    matrix += (basis.T @ smooth @ basis + logarithm) / (pi * (permittivity + 1))
    return EPS0 * np.linalg.inv(matrix)[0, 0]


class Examples(CliTest):
    def solve(self, name, *flags):
        result = self.json("run", EXAMPLES / f"{name}.yaml", *flags)
        self.assertEqual((result["converged"], result["warnings"]), (True, []))
        return result["outputs"]

    def assert_covers(self, output, exact, trusted=1e-12):
        size = np.abs(exact).max()
        distance = np.abs(np.subtract(output["value"], exact)).max()
        self.assertLessEqual(distance, output["error"] + trusted * size)
        self.assertLessEqual(output["error"], 1.01e-6 * size)

    def assert_near(self, output, reference, trusted):
        """For the default tolerance, and a reference that has an error of its own."""
        self.assertLessEqual(abs(output["value"] - reference),
                             output["error"] + trusted * abs(reference))
        self.assertLessEqual(output["error"], 1.01e-4 * abs(reference))

    def assert_agrees(self, outputs, **references):
        for name, (value, error) in references.items():
            self.assertLessEqual(abs(outputs[name]["value"] - value),
                                 outputs[name]["error"] + error, name)

    def test_each_is_built_in_and_tested_here(self):
        paths = sorted(EXAMPLES.glob("*.yaml"))
        listed = [line.split()[0] for line in self.denkai("example")[0].splitlines()]
        self.assertEqual(listed, [path.stem for path in paths])
        for path in paths:
            self.assertEqual(self.denkai("example", path.stem)[0], path.read_text())
            self.assertTrue(hasattr(self, "test_" + path.stem.replace("-", "_")), path)

    def test_the_manuals_whole_jobs_run(self):
        manual = "".join((ROOT / "docs" / page).read_text()
                         for page in ["job-format.md", "periodic.md"])
        jobs = [job for job in re.findall(r"```yaml\n(.*?)```", manual, re.S) if "physics:" in job]
        self.assertTrue(jobs)
        for job in jobs:
            self.assertEqual(self.denkai("run", "-", stdin=job)[1], "")

    def test_microstrip(self):
        outputs = self.solve("microstrip")
        filled, empty = boxed_microstrip(9.8), boxed_microstrip(1)
        self.assert_covers(outputs["C"], filled)
        self.assert_covers(outputs["line.effective_permittivity"], filled / empty)
        self.assert_covers(outputs["line.Z0"], sqrt(MU0 * EPS0 / (filled * empty)))

    def test_coax(self):
        outputs = self.solve("coax")
        ratio = log(1.5 / 0.45)
        self.assert_covers(outputs["cable.C"], 2 * pi * EPS0 * 2.1 / ratio)
        self.assert_covers(outputs["cable.L"], MU0 * ratio / (2 * pi))
        self.assert_covers(outputs["stress"], 1000 / (0.45e-3 * ratio))
        profile = dict(zip(outputs["radial"]["columns"], np.transpose(outputs["radial"]["value"])))
        # A profile drives no refinement, so it is held to a plot's accuracy.
        np.testing.assert_allclose(profile["potential"],
                                   1000 * np.log(1.5e-3 / profile["x"]) / ratio, atol=0.1)

    def test_eccentric_cable(self):
        runs = self.json("run", EXAMPLES / "eccentric-cable.yaml", "--tolerance=1e-6")["runs"]
        self.assertEqual(len(runs), 14)
        for run in runs:
            a, b, offset = run["parameters"]["a"], 1.5, run["parameters"]["offset"]
            exact = 2 * np.pi * EPS0 / np.arccosh((a * a + b * b - offset**2) / (2 * a * b))
            self.assert_covers(run["outputs"]["C"], exact)

    def test_sliding_dielectric(self):
        """Away from the ends, the slab only turns a strip of air into two layers in series."""
        runs = self.json("run", EXAMPLES / "sliding-dielectric.yaml")["runs"][8:13]
        self.assertEqual({run["method"] for run in runs}, {"grid"})
        slopes = np.diff([run["outputs"]["C"]["value"] for run in runs]) / 0.4e-3
        np.testing.assert_allclose(slopes, EPS0 * 10 * (1 / (1.5 / 6 + 0.5) - 1 / 2), rtol=2e-3)

    def test_inclusions(self):
        """Rayleigh's square array, to the terms of Perrins, McKenzie and McPhedran."""
        f, t = pi * 0.3**2, 101 / 99
        exact = 1 + 2 * f / (t - f - 0.305827 * f**4 * t / (t * t - 1.402958 * f**8)
                             - 0.013362 * f**8 / t)
        output = self.solve("inclusions")["G"]
        self.assertLessEqual(abs(output["value"] - exact), output["error"])
        self.assertLessEqual(output["error"], 1e-2 * output["value"])

    def test_sphere_lattice(self):
        """Rayleigh's cubic array, whose next term is below 1e-4."""
        f, k = 4 / 3 * pi * 0.35**3, 20
        exact = 1 + 3 * f / ((k + 2) / (k - 1) - f - 1.3045 * (k - 1) / (k + 4 / 3) * f**(10 / 3))
        output = self.solve("sphere-lattice")["G"]
        self.assertLessEqual(abs(output["value"] - exact), output["error"])
        self.assertLessEqual(output["error"], 1e-2 * output["value"])

    def check_head(self, name):
        """Against hexahedra of degree 5, good to 0.3 %."""
        outputs = self.solve(name, "--tolerance", "0.1")
        for probe, known in ("centre", [108.3e3, -1.3e3, 0]), ("edge", [45e3, 72e3, 0]):
            miss = np.abs(np.subtract(outputs[probe]["value"], known)).max()
            self.assertLessEqual(miss, min(outputs[probe]["error"] + 300, 2000))

    def test_thin_film_head(self):
        self.check_head("thin-film-head")

    def test_thin_film_head_half(self):
        self.check_head("thin-film-head-half")

    def test_bus(self):
        """No closed form is known, so this checks what symmetry and physics demand."""
        output = self.solve("bus")["C"]
        matrix = np.array(output["value"])
        self.assertEqual(output["labels"], ["track_1", "track_2", "track_3"])
        np.testing.assert_allclose(matrix, matrix.T, atol=2 * output["error"], rtol=0)
        np.testing.assert_allclose(matrix, matrix[::-1, ::-1], atol=2 * output["error"], rtol=0)
        self.assertTrue(matrix[0, 1] < matrix[0, 2] < 0)
        parallel_plates = EPS0 * 4.3 * 150 / 200 * 0.01
        self.assertGreater(matrix.sum(axis=1).min(), parallel_plates)

    def test_sphere_gap(self):
        outputs = self.solve("sphere-gap")
        radius, gap, volts, shift = 0.0625, 0.025, 50e3, 1e-7
        self.assert_covers(outputs["C"], sphere_pair(radius, gap))
        self.assert_covers(outputs["peak"], volts * field_between_spheres(radius, gap))
        change = sphere_pair(radius, gap + shift) - sphere_pair(radius, gap - shift)
        self.assert_covers(outputs["pull"], [0, volts**2 * change[0, 0] / (4 * shift)], 1e-9)

    def test_bushing(self):
        outputs = self.solve("bushing")
        inner, outer = 2 * pi * EPS0 * 3.6 / log(24 / 12), 2 * pi * EPS0 * 2.2 / log(50 / 24)
        charge = 100e3 / (1 / inner + 1 / outer)
        self.assert_covers(outputs["V_foil"], charge / outer)
        self.assert_covers(outputs["E_rod"], charge / (2 * pi * EPS0 * 3.6 * 0.012))
        self.assert_covers(outputs["E_foil"], charge / (2 * pi * EPS0 * 2.2 * 0.024))
        self.assert_covers(outputs["W"], charge * 100e3 / 2)

    def test_track_bend(self):
        outputs = self.solve("track-bend")
        squares = 11 - 2 * log(2) / pi  # for arms without end; these differ by exp(-10 pi)
        ohms = squares / (58e6 * 35e-6)
        self.assert_covers(outputs["squares"], squares)
        self.assert_covers(outputs["drop"], 5 * ohms)
        self.assert_covers(outputs["heat"], 25 * ohms)

    def test_droplet(self):
        outputs = self.solve("droplet")
        self.assert_covers(outputs["inside"], [0, 3e6 / 82])
        self.assert_covers(outputs["peak"], 80 * 3e6 / 82)

    def test_hull_cell(self):
        cell = cells.HullCell(0.127, 0.048, 0.064)
        mean = 2 / (cell.length * 0.0477)
        growth = 0.96 * mean * 58.69e-3 / 2 / (8910 * cells.FARADAY) * 3600e6
        self.assert_near(self.solve("hull-cell")["growth"], growth, 1e-9)

        primary = self.solve("hull-cell", "--set=conditions.panel.polarization=null",
                             "--set=polarizations=null", "--set=outputs.growth=null",
                             "--tolerance=1e-6")
        self.assert_covers(primary["supply"], 2 * cell.squares / (6 * 0.0477))
        along = dict(zip(primary["along"]["columns"], np.transpose(primary["along"]["value"])))
        places, shares = np.transpose([cell.point(w) for w in [0.003, 0.03, 0.2, 0.5, 0.8]])
        np.testing.assert_allclose(np.interp(places, along["s"], along["current_density"]),
                                   -mean * shares, rtol=3e-3)

    def test_plating_tank(self):
        for shielded in [True, False]:
            flags = [] if shielded else ["--set=conditions.shields=null"]
            outputs = self.json("run", EXAMPLES / "plating-tank.yaml", *flags)["outputs"]
            mean, least, most = cells.extrapolated(cells.plating_tank, outputs["supply"]["value"],
                                                   shielded)
            self.assertAlmostEqual(mean / 200, 1, delta=1e-4)
            self.assert_near(outputs["evenness"], least / most, 1e-4)
            self.assert_near(outputs["evenness.max"], most, 1e-4)
            self.assert_near(outputs["growth"],
                             200 * 63.55e-3 / 2 / (8960 * cells.FARADAY) * 3600e6, 1e-9)

    def test_plating_rack(self):
        outputs = self.solve("plating-rack")
        # From 3D finite elements, each with its reported error.
        self.assert_agrees(outputs, inner=(-3.8144, 0.023), outer=(-4.1856, 0.023),
                           supply=(0.6098, 0.0033))
        mean = 200 * 63.55e-3 / 2 / (8960 * cells.FARADAY) * 3600e6
        self.assert_agrees(outputs, growth=(mean, 0))

    def test_protected_plate(self):
        outputs = self.solve("protected-plate")
        # Likewise.
        self.assert_agrees(outputs, metal=(-0.8847, 0.0013), delivered=(2.1904, 0.0036))
        self.assertLess(outputs["reading"]["value"], -0.8)

    def test_galvanic_couple(self):
        outputs = self.solve("galvanic-couple")
        current, least, most = cells.extrapolated(cells.galvanic_couple)
        rate = 65.38e-3 / 2 / (7140 * cells.FARADAY) * 365.25 * 86400e3
        self.assert_near(outputs["I"], current, 3e-5)
        self.assert_near(outputs["attack"], rate * current / 0.02, 3e-5)
        self.assert_near(outputs["attack.min"], rate * least, 3e-5)
        self.assert_near(outputs["attack.max"], rate * most, 3e-5)

    def test_transformer(self):
        window = machines.TransformerWindow()
        outputs = self.solve("transformer")
        self.assert_near(outputs["leakage"], window.leakage(0), 2e-4)
        # Rogowski's formula knows nothing of the iron round the windings.
        self.assert_near(outputs["leakage"],
                         machines.rogowski(800, 0.5, [0.12, 0.15, 0.17, 0.21]), 0.03)
        self.assertAlmostEqual(outputs["B_duct"]["value"][1] / (MU0 * 800 * 50 / 0.5), 1,
                               delta=0.005)
        thrust = 50**2 / 2 * (window.leakage(0.0101) - window.leakage(0.0099)) / 0.0002
        shifted = self.solve("transformer", "--set=shift=10",
                             "--set=materials.iron.permeability=1e7")
        self.assertAlmostEqual(shifted["thrust"]["value"][1] / thrust, 1, delta=1e-4)

    def test_aluminium_shield(self):
        outputs = self.solve("aluminium-shield")
        inside, loss = machines.hollow_ball(0.048, 0.05, 37.7e6, 1000)
        field = outputs["B"]
        phasor = np.add(field["value"], 1j * np.array(field["imag"]))
        self.assert_covers(field | {"value": phasor}, [0, 1e-3 * inside])
        self.assert_covers(outputs["shielding_dB"], -20 * np.log10(abs(inside)))
        self.assert_covers(outputs["heat"], 1e-6 * loss)

    def test_solenoid_actuator(self):
        outputs = self.solve("solenoid-actuator")
        pull = -outputs["pull"]["value"][1]
        # The circuit only guesses at the stray flux; the coenergy below is the sharp check.
        self.assertAlmostEqual(pull / machines.solenoid_circuit(1.5, 0.0005), 1, delta=0.1)
        resistance = 1000**2 * pi * 0.028 / (0.6 * 58e6 * 340e-6)
        self.assert_near(outputs["supply"], 1.5 * resistance, 1e-9)

        def coenergy(gap):
            moved = self.solve("solenoid-actuator", f"--set=gap={gap}")
            return 1.5 * moved["linkage"]["value"] - moved["W"]["value"]

        self.assertAlmostEqual(pull * 0.04e-3 / (coenergy(0.48) - coenergy(0.52)), 1, delta=1e-3)
