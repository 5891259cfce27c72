"""Drawings, solved against closed forms."""

import json
from math import acosh, comb, log, pi, sqrt

import numpy as np
from harness import CliTest
from planar import EPS0

MAPPED_LINE = [{"name": "shield", "dxf": {"file": "a.dxf", "layer": "out"}},
               {"name": "core", "dxf": {"file": "a.dxf", "layer": "in"}, "material": "none"}]


def drawing(*entities):
    """Each entity is a type, a layer, and then codes and values by turns. In millimetres."""
    words = [0, "SECTION", 2, "HEADER", 9, "$INSUNITS", 70, 4, 0, "ENDSEC",
             0, "SECTION", 2, "ENTITIES"]
    for kind, layer, *groups in entities:
        words += [0, kind, 8, layer, *groups]
    return "".join(f"{word}\n" for word in [*words, 0, "ENDSEC", 0, "EOF"])


def circle(layer, radius, x=0):
    return "CIRCLE", layer, 10, x, 20, 0, 40, radius


def mapped_circle(layer, radius, bend, power=2):
    """The image of |w| = radius under w + bend * w^power, which is a rational spline."""
    def product(factors):
        scaled = np.ones(1)
        for factor in factors:
            scaled = np.convolve(scaled, factor * [1, 2, 1])
        return scaled / [comb(2 * power, k) for k in range(2 * power + 1)]

    below = np.array([1, sqrt(0.5), 1])
    weights = product([below] * power)
    groups = [71, 2 * power]
    for knot in [0, *np.repeat(range(5), 2 * power), 4]:
        groups += [40, knot]
    for quarter in range(4):
        above = radius * 1j**quarter * np.array([1, 1 + 1j, 1j]) * below
        points = product([above] + [below] * (power - 1)) + bend * product([above] * power)
        for point, weight in list(zip(points / weights, weights))[quarter > 0:]:
            groups += [10, point.real, 20, point.imag, 41, weight]
    return "SPLINE", layer, *groups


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
        self.assert_covers(result, {"Q": -area})
        self.assertIn("splines are replaced by", result["warnings"][0])

    def mapped_line(self, outer):
        self.write("a.dxf", drawing(mapped_circle("in", 1, 0.2), mapped_circle("out", outer, 0.2)))
        return MAPPED_LINE

    def test_errors_count_the_misfit_of_splines(self):
        for outer, tolerance in [(2, 1e-2), (2, 1e-4), (1.02, 1e-3)]:
            w = 1.001 * np.exp(2j)
            z = w + 0.2 * w**2
            field = 1e3 / log(outer) / np.conj(w * (1 + 0.4 * w))
            for name, output, truth in [
                    ("C", {"capacitance": "core"}, 2 * pi * EPS0 / log(outer)),
                    ("V", {"potential": [z.real, z.imag]}, 1 - log(1.001) / log(outer)),
                    ("E", {"field": [z.real, z.imag]}, [field.real, field.imag]),
                    ("peak", {"peak_field": "core"}, 1e3 / log(outer) / 0.6)]:
                with self.subTest(name, outer=outer, tolerance=tolerance):
                    result = self.shielded(*self.mapped_line(outer), outputs={name: output},
                                           solve={"tolerance": tolerance})
                    self.assert_covers(result, {name: truth})

    def test_a_peak_keeps_its_value_where_a_spline_is_flat(self):
        self.write("a.dxf", drawing(mapped_circle("in", 1, 0.04, 5),
                                    mapped_circle("out", 1.3, 0.04, 5)))
        self.write("job.json", json.dumps({
            "physics": "electrostatic", "unit": "mm", "geometry": MAPPED_LINE,
            "conditions": {"shield": {"potential": 0}, "core": {"potential": 1}},
            "outputs": {"E": {"peak_field": "core"}}}))
        result = json.loads(self.start("run", "job.json", "--json").communicate()[0])
        self.assert_covers(result, {"E": 1e3 / log(1.3) / 0.8})

    def test_a_peak_that_arcs_cannot_reach_keeps_a_true_error(self):
        self.shielded(*self.mapped_line(2), solve={})
        result = self.json("run", "job.json", "--tolerance=1e-7", "--output=E={peak_field: core}",
                           status=3)
        self.assert_covers(result, {"E": 1e3 / log(2) / 0.6})
        self.assertIn("the misfit of the arcs", result["warnings"][-1])

    def test_a_sheet_in_3d(self):
        self.write("a.dxf", drawing(circle(0, 2)))
        result = self.shielded({"name": "core", "sheet": {"dxf": {"file": "a.dxf"}, "z": 0}},
                               space="3d", outside="vacuum", solve={},
                               conditions={"core": {"potential": 1}})
        self.assert_covers(result, {"C": 8 * EPS0 * 2e-3})
