"""FEMM's models, run as they are and after `convert`."""

import cmath
from math import log, pi, radians, sin, sqrt

from femm_models import Model, polar
from harness import CliTest
from planar import EPS0, MU0


def coax(ending=".fee", name="core", **drive):
    """Of radii 1 and 2."""
    model = Model(ending, LengthUnits="millimeters", Depth=500)
    model.circle(1, conductor=model.conductor(name, **drive))
    model.circle(2, boundary=model.boundary("shield", 0))
    model.hole((0, 0))
    model.label((1.5, 0.1), model.material("Air"))
    return model


def block(material=None, ending=".fem", **header):
    """A square with A = y on all its sides."""
    model = Model(ending, **header)
    model.box(0, 0, 1, 1, boundary=model.boundary("uniform", 0, A_2=1))
    model.label((0.5, 0.5), model.material("stuff", **(material or {})))
    return model


def bars(kind, turns, **header):
    """Two bars, one above the other, under a wall that takes their flux."""
    model = Model(".fem", **header)
    model.path((0, 2), (0, 1), (0, 0), (1, 0), (1, 1), (1, 2))
    model.path((0, 1), (1, 1))
    model.path((0, 2), (1, 2), boundary=model.boundary("top", 0))
    circuit = model.conductor("feed", TotalAmps_re=3, CircuitType=kind)
    for y, count in zip([0.5, 1.5], turns):
        model.label((0.5, y), model.material("metal", Sigma=0.01), circuit, turns=count)
    return model


class Femm(CliTest):
    def save(self, model, name="model", encoding="utf-8"):
        (self.home / (name + model.ending.upper())).write_bytes(model.text().encode(encoding))
        return name + model.ending.upper()

    def run_model(self, model, *words):
        """Also holds it against the converted job."""
        path = self.save(model)
        result = self.solve(path, "--tolerance", "1e-6", *words)
        again = self.solve(self.write("job.yaml", self.denkai("convert", path)[0]),
                           "--tolerance", "1e-6", *words)
        self.assertEqual(result["outputs"], again["outputs"])
        return result

    def test_conductors_keep_their_names_in_any_encoding(self):
        for name, encoding in [('+5 kV: {"a"} #1', "utf-8"), ("Leiter außen µ", "cp1252"),
                               ("中心導体", "cp932"), ("null", "utf-16")]:
            with self.subTest(name):
                path = self.save(coax(name=name, ConductorType=0, qc=1e-9), "模型", encoding)
                self.assert_covers(self.solve(path),
                                   {f"{name}.voltage": 1e-9 * log(2) / (pi * EPS0)})

    def test_a_value_can_be_set(self):
        result = self.run_model(coax(ConductorType=1, Vc=1), "--set", "conditions.core.potential=3",
                                "--output", "V={potential: [0, 1.5]}")
        self.assert_covers(result, {"core.charge": 3 * pi * EPS0 / log(2),
                                    "V": 3 * log(2 / 1.5) / log(2)})

    def test_alternating_current_with_a_loss_tangent(self):
        model = coax(".fec", ConductorType=1, vcr=3, vci=4)
        model.header["Frequency"] = 1e6
        model.lists["Block"][0][1].update(ox=1e-5, oy=1e-5, ex=4, ey=4, ltx=0.5, lty=0.5)
        sigma = 1e-5 + 2j * pi * 1e6 * 4 * EPS0 * (2 - 1j) / sqrt(5)
        self.assert_covers(self.run_model(model), {"core.current": (3 + 4j) * sigma * pi / log(2)})

    def test_mixed_walls_and_sources_on_lines_and_points(self):
        model = Model(".fec", LengthUnits="centimeters", Depth=100)
        model.path((0, 0), (100, 0), (200, 0))
        model.path((0, 100), (100, 100), (200, 100))
        model.path((0, 0), (0, 100))
        model.path((100, 0), (100, 100), boundary=model.boundary("feed", 2, qsr=2))
        model.path((200, 0), (200, 100), boundary=model.boundary("film", 1, c0r=4, c1r=-1))
        model.point((30, 40), qpr=5)
        model.label((50, 50), model.material("bath", ox=1, oy=1), flags=2)
        result = self.run_model(model, "--output", "out={current: film}")
        self.assert_covers(result, {"out": -7})

    def test_kelvin_exteriors_round_an_axis(self):
        model = Model(".fee", ProblemType="axisymmetric", extZo=10, extRo=1, extRi=3)
        tie = model.boundary("open", 3)
        air = model.material("Air", ex=2, ey=2)
        model.arc((0, -1), (0, 1), 180, conductor=model.conductor("ball", ConductorType=1, Vc=1))
        model.arc((0, -3), (0, 3), 180, boundary=tie)
        model.arc((0, 9), (0, 11), 180, boundary=tie)
        for ends in [(-3, -1), (1, 3), (9, 10, 11)]:
            model.path(*[(0, z) for z in ends])
        model.point((0, 10), Vp=0)
        model.label((2, 0), air)
        model.label((0.5, 10), air, flags=1)
        result = self.run_model(model)
        self.assert_covers(result, {"ball.charge": 8 * pi * EPS0})
        self.assertEqual(result["warnings"], [])

    def test_a_prescribed_potential_in_polar_coordinates(self):
        model = Model(".fem", Coordinates="Polar", LengthUnits="mils")
        spokes = model.boundary("spokes", 0, A_2=1e-5)
        for radius in [1, 2]:
            model.arc((radius, 0), (0, radius), 90)
        model.path((1, 0), (2, 0), boundary=spokes)
        model.path((0, 1), (0, 2), boundary=spokes)
        model.label((1, 1), model.material("Air"))
        self.assert_covers(self.run_model(model, "--output", "A={potential: [1, 1]}"), {"A": 45e-5})

    def test_series_and_parallel_circuits(self):
        # H rises through each bar by its current.
        self.assert_covers(self.run_model(bars(1, [2, -2])), {"feed.flux_linkage": 8 * MU0})
        self.assert_covers(self.run_model(bars(0, [1, 1])), {"feed.flux_linkage": 2 * MU0})
        k = cmath.sqrt(2j * pi * 50 * MU0 * 1e4)
        self.assert_covers(self.run_model(bars(0, [1, 1], Frequency=50)),
                           {"feed.voltage": 3 * k / 1e4 / cmath.tanh(2 * k)})

    def test_materials(self):
        for material, field in [
                ({"Mu_x": 100, "Mu_y": 3, "LamFill": 0.5}, 1 / (50.5 * MU0)),
                ({"Mu_x": 100, "Mu_y": 100, "LamFill": 0.5, "LamType": 2}, 0.505 / MU0),
                ({"Mu_x": 2, "Mu_y": 2, "H_c": 1e5}, 0.5 / MU0 - 1e5),
                ({"H_c": 1e5, "BHPoints": [(0, 0), (0.2, 1e5)]}, 4e5),
                ({"BHPoints": [(0, 0), (1, 200), (1.5, 2000)]}, 200)]:
            with self.subTest(material):
                result = self.run_model(block(material), "--output", "H={field: [0.3, 0.6]}")
                self.assert_covers(result, {"H": [field, 0]}, 1e-9)

    def test_a_wall_of_small_skin_depth(self):
        model = bars(1, [2, 2], Frequency=1000)
        model.lists["Bdry"][0][1].update(BdryType=1, Mu_ssd=100, Sigma_ssd=5)
        depth = sqrt(2 / (2 * pi * 4000 * 100 * MU0 * 5e6))
        self.assert_covers(self.run_model(model, "--set", "frequency=4000"),
                           {"feed.flux_linkage": 48 * MU0 * (2 / 3 + 100 * depth / (1 + 1j))})

    def test_a_magnet_turns_in_a_uniform_field(self):
        model = Model(".fem")
        model.circle(3, boundary=model.boundary("uniform", 0, A_2=1))
        gap = model.boundary("gap", 6, innerangle=20, outerangle=-10)
        model.circle(2, boundary=gap)
        model.circle(1.9, boundary=gap)
        model.box(-1, -0.5, 1, 0.5)
        model.hole((0, 1.95))
        model.label((0, 0), model.material("magnet", H_c=1e5))
        model.label((0, 2.5), model.material("Air"), flags=2)
        self.assert_covers(self.run_model(model), {"gap.torque": -1e5})
        swept = self.json("run", self.save(model), "--set", "sweep.inner_angle=[-10, 35, 200]")
        for run, angle in zip(swept["runs"], [0, 45, 210]):
            self.assert_covers(run, {"gap.torque": -2e5 * sin(radians(angle))})

    def test_half_a_machine_gives_the_torque_of_the_whole(self):
        model = Model(".fem")
        gap = model.boundary("gap", 7, innerangle=30)
        for radius, boundary in [(3, model.boundary("uniform", 0, A_2=1)), (2, gap), (1.9, gap),
                                 (1, 0), (0.5, 0)]:
            model.arc(polar(radius, 0), polar(radius, 180), 180, boundary=boundary)
        for inner, outer in [(2, 3), (1, 1.9), (0.5, 1), (0, 0.5)]:
            tie = model.boundary("cut", 5)
            model.path((inner, 0), (outer, 0), boundary=tie)
            model.path((-inner, 0), (-outer, 0), boundary=tie)
        model.label((0, 0.75), model.material("magnet", H_c=1e5))
        model.label((0, 2.5), model.material("Air"), flags=2)
        for angle in [30, 0, 250]:
            self.assert_covers(self.run_model(model, "--set", f"inner_angle={angle}"),
                               {"gap.torque": -0.75e5 * pi * sin(radians(angle))})

    def test_an_arc_that_cuts_a_line_is_noted(self):
        model = block()
        model.box(0.2, 0.2, 0.8, 0.599)
        model.arc((0.6, 0.5), (0.4, 0.5), 180)
        model.path((0.6, 0.5), (0.4, 0.5))
        model.rows["BlockLabels"].clear()
        for y in [0.1, 0.3, 0.55]:
            model.label((0.5, y), 1)
        result = self.run_model(model)
        self.assert_covers(result, {"energy": 0.5 / MU0})
        self.assertIn("where FEMM's chords do not", result["warnings"][0])

    def test_what_is_not_supported_is_named_unless_it_is_unused(self):
        curve = [(0, 0), (1, 200), (1.5, 2000)]
        cases: list[tuple[dict, dict, str]] = [
            ({"H_c": 5e4, "BHPoints": curve}, {}, "a magnet with a B-H curve"),
            ({"Phi_h": 20, "BHPoints": curve}, {"Frequency": 50}, "a hysteresis lag"),
            ({"LamType": 1, "LamFill": 0.9, "BHPoints": curve}, {}, "sheets seen edge on")]
        for material, header, feature in cases:
            with self.subTest(feature):
                message = self.refusal("run", self.save(block(material, **header)))
                self.assertRegex(message, rf'model.FEM:\d+:\d+: error: .*{feature}.*"stuff"')
                unused = block(**header)
                unused.material("spare", **material, J_re="1.#QNAN")
                unused.boundary("spare", 3)
                self.denkai("check", self.save(unused))

        radial = block({"H_c": 1e5})
        radial.rows["BlockLabels"][0][-1] = '"theta"'
        self.assertIn('the formula "theta"', self.refusal("run", self.save(radial)))
        self.assertIn("frozen permeability", self.refusal("run", self.save(block(PrevType=2))))
        self.assertIn("heat flow", self.refusal("run", self.write("oven.feh", "")))

    def test_mistakes_have_their_places(self):
        unlabelled = coax(ConductorType=1)
        unlabelled.rows["Holes"].clear()
        self.assertIn("has no block label", self.refusal("run", self.save(unlabelled)))
        text = block().text().replace("\r", "")
        for wrong, message in [
                (text.replace("0\t1\t-1", "0\t9\t-1"), ":30:3: error: expected a node from 0 to 3"),
                (text.replace("[NumPoints] = 4", "[NumPoints] = 5"), "fewer entries"),
                (text.replace("[NumPoints] = 4", "[NumPoints] = 1e9"), "from 0 to 20000"),
                (text[:text.index("<EndBlock>")], "ends within this property"),
                ("physics: eddy", "expected a line such as [Format]")]:
            self.assertIn(message, self.refusal("convert", self.write("bad.fem", wrong)))
        self.assertIn("another kind of model",
                      self.refusal("run", self.write("bad.fec", coax().text())))
