"""Drawings, solved against closed forms."""

from math import acosh, log, pi, sqrt

from harness import CliTest
from planar import EPS0


def drawing(*entities):
    """Each entity is a type, a layer, and then codes and values by turns. In millimetres."""
    words = [0, "SECTION", 2, "HEADER", 9, "$INSUNITS", 70, 4, 0, "ENDSEC",
             0, "SECTION", 2, "ENTITIES"]
    for kind, layer, *groups in entities:
        words += [0, kind, 8, layer, *groups]
    return "".join(f"{word}\n" for word in [*words, 0, "ENDSEC", 0, "EOF"])


def circle(layer, radius, x=0):
    return "CIRCLE", layer, 10, x, 20, 0, 40, radius


class Dxf(CliTest):
    def shielded(self, *shapes, **more):
        return self.solve({
            "physics": "electrostatic", "unit": "mm", "solve": {"tolerance": 1e-6},
            "geometry": list(shapes), "outputs": {"C": {"capacitance": "core"}},
            "conditions": {"shield": {"potential": 0}, "core": {"potential": 1}}, **more})

    def test_layers_of_an_eccentric_line(self):
        self.write("線.dxf", drawing(circle("Außen", 5), circle("Innen", 1, x=2)))
        result = self.shielded(
            {"name": "shield", "dxf": {"file": "線.dxf", "layer": "außen"}},
            {"name": "core", "dxf": {"file": "線.dxf", "layer": "innen"}, "material": "none"})
        self.assert_covers(result, {"C": 2 * pi * EPS0 / acosh((25 + 1 - 4) / 10)})
        self.assertEqual(result["warnings"], [])

    def test_faces_meet_exactly(self):
        self.write("a.dxf", drawing(circle(0, 1), circle(0, 2), circle(0, 2), circle(0, 5)))
        result = self.shielded(
            {"name": "shield", "circle": {"center": [0, 0], "radius": 5}},
            {"dxf": {"file": "a.dxf", "containing": [1.5, 0]}, "material": "sleeve"},
            {"name": "core", "dxf": {"file": "a.dxf", "containing": [0, 0]}, "material": "none"},
            materials={"sleeve": {"permittivity": 3}})
        self.assert_covers(result, {"C": 2 * pi * EPS0 / (log(2) / 3 + log(2.5))})
        self.assertIn("doubled lines", result["warnings"][0])

    def test_a_strip_between_the_foci_of_an_ellipse(self):
        self.write("a.dxf", drawing(("ELLIPSE", "a", 10, 0, 20, 0, 11, 3, 21, 4, 40, 0.6),
                                    ("LINE", "b", 10, -2.4, 20, -3.2, 11, 2.4, 21, 3.2)))
        result = self.shielded({"name": "shield", "dxf": {"file": "a.dxf", "layer": "a"}},
                               {"name": "core", "dxf": {"file": "a.dxf", "layer": "b"}})
        self.assert_covers(result, {"C": 2 * pi * EPS0 / log(2)})

    def test_a_spline_is_within_the_tolerance(self):
        """By Gauss's law, the charge round a parabola's segment is its area."""
        self.write("a.dxf", drawing(
            ("SPLINE", 0, 71, 2, *[40, 0] * 3, *[40, 1] * 3, 10, 0, 20, 0, 10, 1, 20, sqrt(2),
             10, 2, 20, 0), ("LINE", 0, 10, 0, 20, 0, 11, 2, 21, 0)))
        result = self.shielded(
            {"name": "shield", "circle": {"center": [0, 0], "radius": 5}},
            {"dxf": {"file": "a.dxf"}, "material": "ions"},
            materials={"ions": {"charge_density": 1}}, conditions={"shield": {"potential": 0}},
            outputs={"Q": {"charge": "shield"}})
        area = 2e-6 * sqrt(2) / 3
        self.assertAlmostEqual(result["outputs"]["Q"]["value"], -area, delta=1e-6 * area)
        self.assertIn("The reported errors leave that out", result["warnings"][0])

    def test_a_sheet_in_3d(self):
        self.write("a.dxf", drawing(circle(0, 2)))
        result = self.shielded({"name": "core", "sheet": {"dxf": {"file": "a.dxf"}, "z": 0}},
                               space="3d", outside="vacuum", solve={},
                               conditions={"core": {"potential": 1}})
        self.assert_covers(result, {"C": 8 * EPS0 * 2e-3})
