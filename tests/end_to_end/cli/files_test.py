"""What --out writes, as other programs read it."""

import csv
import json
from math import log, pi
from xml.etree import ElementTree

import meshio
import numpy as np
from harness import COAX, CliTest

CORE, SHIELD = 0.45e-3, 1.5e-3

# VTK's nodes of a quartic triangle, as steps toward its second and third corners.
QUARTIC = np.array([(0, 0), (4, 0), (0, 4), (1, 0), (2, 0), (3, 0), (3, 1), (2, 2), (1, 3),
                    (0, 3), (0, 2), (0, 1), (1, 1), (2, 1), (1, 2)]) / 4

ODD_NAMES = """
physics: electrostatic
geometry: [{name: 'a<b> & "c"', polygon: [[0, 0], [2, 0], [2, 1], [0, 1]]}]
conditions:
  =1+1: {at: 'a<b> & "c".1', potential: 0}
  top, left: {at: 'a<b> & "c".3', potential: 1}
outputs:
  ../C: {capacitance: [=1+1, "top, left"]}
  ../c: {capacitance: [=1+1]}
solve: {order: 4}
"""


class Files(CliTest):
    def names_in(self, folder):
        return sorted(path.name for path in (self.home / folder).iterdir())

    def rows(self, name):
        return list(csv.reader((self.home / name).read_text().splitlines()))

    def test_nothing_is_written_unasked(self):
        self.denkai("run", COAX)
        self.assertEqual(self.names_in("."), [])

    def test_json_and_csv_hold_what_is_printed(self):
        result = self.json("run", COAX, "--out", "new/out")
        self.assertEqual(self.names_in("new/out"),
                         ["contours.json", "field.png", "field.svg", "field.vtu", "mesh.msh",
                          "radial.csv", "report.html", "result.json"])
        self.assertEqual(json.loads((self.home / "new/out/result.json").read_text()), result)
        header, *rows = self.rows("new/out/radial.csv")
        self.assertEqual(header[:4], ["s (m)", "x (m)", "y (m)", "potential (V)"])
        self.assertEqual(np.array(rows, float).tolist(), result["outputs"]["radial"]["value"])

    def test_the_field_is_the_solution_at_every_node(self):
        self.denkai("run", COAX, "--out", ".")
        field = meshio.read(self.home / "field.vtu")
        self.assertEqual({block.type for block in field.cells}, {"VTK_LAGRANGE_TRIANGLE"})
        used = np.concatenate([block.data.ravel() for block in field.cells])
        self.assertEqual(sorted(used), list(range(len(field.points))))
        radius = np.linalg.norm(field.points, axis=1)
        slope = 1000 / log(SHIELD / CORE)
        # Values at nodes carry no promise of accuracy, but a mix-up would be of order one.
        np.testing.assert_allclose(field.point_data["potential"], slope * np.log(SHIELD / radius),
                                   atol=1)
        np.testing.assert_allclose(field.point_data["field"],
                                   slope * field.points / radius[:, None]**2,
                                   atol=0.01 * slope / CORE)

    def test_the_mesh_has_groups_and_curved_edges(self):
        self.denkai("run", COAX, "--out", ".")
        mesh = meshio.read(self.home / "mesh.msh", file_format="gmsh")
        lines = mesh.cells_dict["line3"]
        groups = mesh.cell_data_dict["gmsh:physical"]["line3"]
        on_core = mesh.points[lines[groups == mesh.field_data["core"][0]]]
        self.assertGreater(len(on_core), 2)
        np.testing.assert_allclose(np.linalg.norm(on_core, axis=2), CORE, rtol=1e-4)

        nodes = mesh.points[mesh.cells_dict["triangle6"]][:, :, :2]
        start, end, middle = nodes[:, :3], nodes[:, [1, 2, 0]], nodes[:, 3:]
        area = np.cross(start, end).sum() / 2 + np.cross(middle - start, end - start).sum() * 2 / 3
        # Parabolas through arcs of 45 degrees would lose 8e-4 of a disc.
        self.assertAlmostEqual(area / (pi * (SHIELD**2 - CORE**2)), 1, delta=1e-3)

    def test_nodes_are_in_the_order_that_vtk_expects(self):
        self.denkai("run", self.write("job.yaml", ODD_NAMES), "--out", ".")
        field = meshio.read(self.home / "field.vtu")
        for nodes in field.points[field.cells[0].data]:
            np.testing.assert_allclose(nodes, nodes[0] + QUARTIC @ (nodes[1:3] - nodes[0]),
                                       atol=1e-12)

    def test_names_stay_text(self):
        self.denkai("run", self.write("job.yaml", ODD_NAMES), "--out", "out")
        self.assertEqual(self.names_in("."), ["job.yaml", "out"])
        self.assertEqual(self.names_in("out")[:4],
                         ["_.._C.cir", "_.._C.csv", "_.._c-2.cir", "_.._c-2.csv"])
        self.assertEqual(self.rows("out/_.._C.csv")[0], ["../C (F)", "'=1+1", "top, left"])
        regions = ElementTree.parse(self.home / "out/field.vtu").findall(".//FieldData/*")
        self.assertEqual([region.get("Name") for region in regions], ['a<b> & "c"'])
        mesh = meshio.read(self.home / "out/mesh.msh", file_format="gmsh")
        self.assertEqual(list(mesh.field_data), ["a<b> & _c_", "=1+1", "top, left"])

    def test_a_folder_that_cannot_be_is_refused_before_solving(self):
        self.write("file", "")
        self.assertRegex(self.refusal("run", COAX, "--out", "file/out"),
                         "^--out: error: cannot write in file: Not a directory")

    def test_a_failed_write_keeps_the_printed_result(self):
        (self.home / "out/mesh.msh").mkdir(parents=True)
        out, err = self.denkai("run", COAX, "--out", "out", status=1)
        self.assertIn("cable.Z0", out)
        self.assertIn("cannot write out/mesh.msh", err)
        self.assertEqual(self.names_in("out"), ["field.vtu", "mesh.msh"])
