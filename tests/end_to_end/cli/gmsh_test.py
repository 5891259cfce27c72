"""Meshes in each of Gmsh's formats, as meshio writes them."""

import re
from math import log, pi

import meshio
import numpy as np
from harness import CliTest
from planar import EPS0, job

FORMATS = [("gmsh22", False), ("gmsh22", True), ("gmsh", False), ("gmsh", True)]
PLATES = {"in": {"potential": 1}, "out": {"potential": 0}}
OUTPUTS = {"C": {"capacitance": "in"}}


def strip(place, rows, order, closed=False):
    """Two layers of triangles, between the lines "in" and "out". `place` takes u from 0 to 2, and v
    from 0 to 1."""
    count = rows * order + (0 if closed else 1)
    points = [[*place(i / order, j / (rows * order)), 0]
              for i in range(2 * order + 1) for j in range(count)]

    def nodes(*corners):
        middles = [((a[0] + b[0]) / 2, (a[1] + b[1]) / 2)
                   for a, b in zip(corners, corners[1:] + corners[:len(corners) - 2])]
        return [int(i * order) * count + int(j * order) % count
                for i, j in list(corners) + (middles if order == 2 else [])]

    line, triangle = ("line", "triangle") if order == 1 else ("line3", "triangle6")
    blocks = [(line, [nodes((i, j), (i, j + 1)) for j in range(rows)]) for i in [0, 2]]
    blocks += [(triangle, [nodes((i, j), *rest) for j in range(rows)
                           for rest in [((i + 1, j), (i + 1, j + 1)),
                                        ((i + 1, j + 1), (i, j + 1))]])
               for i in [0, 1]]
    return points, blocks


def cubes(second=1, joined=True):
    """Two of side 1, between the faces "in" and "out". The last group is where they meet."""
    xs = [0, 1, 2] if joined else [0, 1, second, 2]
    points = [[x, y, z] for x in xs for y, z in [(0, 0), (1, 0), (1, 1), (0, 1)]]
    faces = [list(range(4 * i, 4 * i + 4)) for i in range(len(xs))]
    return points, [("quad", faces[:1]), ("quad", faces[-1:]),
                    ("hexahedron", [faces[0] + faces[1]]), ("hexahedron", [faces[-2] + faces[-1]]),
                    ("quad", faces[1:-1])]


class Gmsh(CliTest):
    def save(self, points, blocks, *, form=FORMATS[0], names=("in", "out", "near", "far")):
        dimensions = [meshio.CellBlock(*block).dim for block in blocks]
        tags = [[k + 1] * len(cells) for k, (_, cells) in enumerate(blocks)]
        # Each entity must own a node.
        owners = [[dimensions[k % len(blocks)], k % len(blocks) + 1] for k in range(len(points))]
        mesh = meshio.Mesh(np.array(points, float), blocks,
                           {"gmsh:dim_tags": np.array(owners)} if form[0] == "gmsh" else {},
                           {"gmsh:physical": tags, "gmsh:geometrical": tags},
                           {name: [k + 1, dimensions[k]] for k, name in enumerate(names)})
        meshio.write(self.home / "mesh.msh", mesh, form[0], binary=form[1])

    def posed(self, materials=None, **more):
        materials = {"near": "ptfe", "far": "vacuum"} if materials is None else materials
        return job("electrostatic", [{"gmsh": {"file": "mesh.msh", "materials": materials}}],
                   **{"conditions": PLATES, "outputs": OUTPUTS, **more})

    def test_second_order_edges_are_true_arcs_in_each_format(self):
        def ring(u, v):
            return (1 + u) * np.cos(2 * pi * v), (1 + u) * np.sin(2 * pi * v)

        for form in FORMATS:
            with self.subTest(form):
                self.save(*strip(ring, 12, 2, closed=True), form=form)
                result = self.solve(self.posed())
                self.assert_covers(result, {"C": 2 * pi * EPS0 / (log(2) / 2.1 + log(1.5))})
                self.assertEqual(result["warnings"], [])

    def test_first_order_curves_are_noted(self):
        self.save(*strip(lambda u, v: ((1 + u) * np.cos(v), (1 + u) * np.sin(v)), 4, 1))
        self.assertIn("Mesh with -order 2", self.solve(self.posed())["warnings"][0])

    def test_volumes_with_an_inner_surface(self):
        names = ("in", "out", "near", "far", "mid")
        for form in FORMATS:
            with self.subTest(form):
                self.save(*cubes(), form=form, names=names)
                result = self.solve(self.posed(space="3d"))
                self.assert_covers(result, {"C": EPS0 / (1 / 2.1 + 1)})
                self.assertEqual(result["warnings"], [])
        for joined in [True, False]:
            self.save(*cubes(joined=joined), names=names)
            result = self.solve(self.posed(space="3d", solve={"method": "fem"},
                                           conditions={**PLATES, "mid": {"potential": 0}}))
            self.assert_covers(result, {"C": 2.1 * EPS0})
            self.assertEqual("without sharing their nodes" in str(result["warnings"]), not joined)

    def test_volumes_that_overlap_are_noted(self):
        points, blocks = cubes(0.25, joined=False)
        self.save(points, blocks[:-1])
        self.assertIn("overlap, as at (0.5, 0.5, 0.5)",
                      self.solve(self.posed(space="3d"))["warnings"][0])

    def test_groups_without_names_go_by_their_numbers(self):
        self.save(*strip(lambda u, v: (u, 3 * v), 500, 1), names=())
        result = self.solve(self.posed({"3": "ptfe"}, unit="mm", conditions={
            "in": {"at": "1", "potential": 1}, "2": {"potential": 0}}))
        self.assert_covers(result, {"C": 3 * EPS0 / (1 / 2.1 + 1)})
        self.assertLess(result["unknowns"], 1000)
        self.assertEqual(result["warnings"], ['the group "4" has no material, and so is vacuum'])

    def test_an_invalid_mesh_is_told_where(self):
        points, blocks = strip(lambda u, v: (u, v), 2, 1)
        for moved, message in [([2.5, 0.5, 0], r"triangle \d+ at \(.*\) overlaps triangle"),
                               ([0, 0, 0], "has two corners in one place"),
                               ([0.5, 0, 0], r"triangle \d+ at \(0, 0, 0\) has no area"),
                               ([1, 0.5, 0.1], r"does not lie in the plane.*\(1, 0.5, 0.1\)")]:
            self.save(points[:4] + [moved] + points[5:], blocks)
            self.assertRegex(self.refuse(self.posed()), message)
        self.save(points, [("line", [[0, 8]])] + blocks[1:])
        self.assertIn('of the group "in", is no side of an element', self.refuse(self.posed()))

        self.save(points, blocks)
        self.assertIn('Did you mean "near"', self.refuse(self.posed({"naer": "ptfe"})))
        text = (self.home / "mesh.msh").read_text()
        for wrong, message in [
                (text.replace("$Nodes\n9", "$Nodes\n99999999999"), "past the limit"),
                (text.replace("\n9 2.0", "\n19 2.0"), "has the node 9, which is not listed"),
                (re.sub(r"(?m)^(\d+ [12] 2) \d", r"\1 0", text), "-save_all drops the groups"),
                (text[:-60], "error: the file"),
                (text.replace("2.2 0", "4 0"), "mesh.msh:2:1: error: the version")]:
            self.write("mesh.msh", wrong)
            self.assertIn(message, self.refuse(self.posed()))
