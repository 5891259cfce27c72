"""Regions by lines and a point, loops, groups, Kelvin's boundary and sliding air gaps."""

from math import cos, pi, radians, sin

from harness import CliTest
from planar import MU0, circle, job, rectangle

SQUARE = [[0, 0], [4, 0], [4, 4], [0, 4], [0, 0]]


def ring(radius, x=0):
    return [[x + radius, 0], {"to": [x - radius, 0], "angle": 180},
            {"to": [x + radius, 0], "angle": 180}]


def polar(radius, degrees):
    return [radius * cos(radians(degrees)), radius * sin(radians(degrees))]


def sector(name, inner, outer, start, span, **more):
    return {"name": name, **more, "polygon": [
        polar(inner, start), polar(outer, start), {"to": polar(outer, start + span), "angle": span},
        polar(inner, start + span), {"to": polar(inner, start), "angle": -span}]}


class Regions(CliTest):
    def area(self, *shapes):
        """Of what is charged, by Gauss's law."""
        result = self.solve(job(
            "electrostatic", [rectangle("box", [-9, -9], [9, 9]), *shapes],
            {"box": {"potential": 0}}, materials={"charged": {"charge_density": -1}},
            outputs={"Q": {"charge": "box"}}))
        return result["outputs"]["Q"]["value"]

    def test_a_region_has_holes_and_ignores_loose_lines(self):
        diamond = [[2, 0], [3, 1], [2, 2], [1, 1], [2, 0]]  # touches the square
        lines = {"lines": [SQUARE, diamond, [[1, 3], [3, 3], [3, 5]], [[-1, 3.5], [5, 3.5]]]}
        self.assertAlmostEqual(self.area({"region": [0.5, 0.5], "material": "charged"}, lines), 12)
        self.assertAlmostEqual(self.area({"region": [2, 1], "material": "charged"}, lines), 2)

    def test_tangent_circles_part_their_regions(self):
        lines = {"lines": [ring(3), ring(2, 1), ring(1, 2)]}
        for x, area in [(-2, 5 * pi), (0, 3 * pi), (2, pi)]:
            self.assertAlmostEqual(self.area({"region": [x, 0], "material": "charged"}, lines),
                                   area)

    def test_loops_cancel_where_they_overlap(self):
        moved = [[x + 2, y + 2] for x, y in SQUARE]
        oval = [[-3, -5], {"to": [-9 + 2, -5], "angle": 180, "stretch": [2, 0]}]
        self.assertAlmostEqual(self.area({"loops": [SQUARE, moved, oval], "material": "charged"}),
                               24 + pi)

    def test_a_gap_in_the_lines_is_pointed_at(self):
        message = self.refuse(job("electrostatic", [{"region": [3, 1]},
                                                    {"lines": [SQUARE[:-1] + [[0, 0.01]]]}]))
        self.assertIn('no "lines" enclose the point (3, 1). One ends loose at (0, 0', message)

    def test_a_kelvin_disc_is_the_space_outside(self):
        halves = [{"name": f"{name}{side}", "lines": [[[x + side * r, 0],
                                                       {"to": [x - side * r, 0], "angle": 180}]]}
                  for name, x, r in [("rim", 0, 2), ("far", 5, 0.5)] for side in [1, -1]]
        result = self.solve(job(
            "magnetostatic", [{"region": [0, 0]}, {"region": [5, 0]},
                              circle("magnet", 0.5, [0.7, 0.4], material="m"), *halves],
            {"rim1": {"kelvin": "far1"}, "rim-1": {"kelvin": "far-1"}},
            materials={"m": {"remanence": [1, 0]}}, default_outputs=True,
            points={"infinity": {"at": [5, 0], "vector_potential": 0}},
            outputs={"B": {"flux_density": [0.6, 0.5]}, "A": {"potential": [0.7, 1.4]}}))
        self.assert_covers(result, {"B": [0.5, 0], "A": 0.125, "energy": pi / (16 * MU0)})

    def test_a_sector_slides_as_the_whole_machine_turns(self):
        materials = {"iron": {"permeability": 50}, "plus": {"current_density": 1e6},
                     "minus": {"current_density": -1e6}}

        def pole(start, turn, sign):
            turned = {"rotate": {"angle": turn}, "groups": "rotor"}
            return [sector(f"rotor{start}", 0.4, 0.9, start, 90, material="iron", **turned),
                    sector(f"bar{start}", 0.7, 0.85, start + 20, 30, material=sign, **turned),
                    sector(f"stator{start}", 1, 1.5, start, 90, material="iron"),
                    sector(f"slot{start}", 1, 1.2, start + 35, 20, material=sign)]

        for turn in [0, 17, 90, 130, -200]:
            with self.subTest(turn):
                common = {"materials": materials, "outputs": {"T": {"torque": "rotor"}}}
                poles = [shape for k in range(4)
                         for shape in pole(90 * k, turn, ["plus", "minus"][k % 2])]
                whole = self.solve(job(
                    "magnetostatic",
                    [circle("gap", 1), circle("shaft", 0.4, material="none"), *poles],
                    tolerance=1e-4, **common))["outputs"]["T"]
                gap = {"name": "gap", "air_gap": {
                    "radii": [0.9, 1], "sectors": 4, "inner_from": turn, "outer_from": 0,
                    "antiperiodic": True}}
                ties = {f"{part}0.1": {"antiperiodic": f"{part}0.3"}
                        for part in ["rotor", "stator"]}
                quarter = self.solve(job("magnetostatic", [gap, *pole(0, turn, "plus")], ties, 1e-4,
                                         **common))
                self.assertEqual(quarter["warnings"], [])
                self.assert_covers(quarter, {"T": whole["value"] / 4},
                                   whole["error"] / abs(whole["value"]))
