"""What a 3D job writes."""

import csv

import meshio
import numpy as np
from harness import CliTest
from layers import LAYERS, STRENGTH, TWO_CELLS, layer_potential
from vtkmodules.util.numpy_support import vtk_to_numpy
from vtkmodules.vtkIOXML import vtkXMLUnstructuredGridReader


class Solids(CliTest):
    def setUp(self):
        super().setUp()
        self.job = self.write("job.yaml", LAYERS)

    def rows(self, name):
        return list(csv.DictReader((self.home / name).read_text("utf-8-sig").splitlines()))

    def test_outputs_have_three_coordinates(self):
        outputs = self.json("run", self.job, "--out", "out")["outputs"]
        np.testing.assert_allclose(outputs["E"]["value"], [0, 0, -STRENGTH], atol=1e-4 * STRENGTH)
        self.assertAlmostEqual(outputs["peak"]["where"][2], 2e-3)
        self.assertRegex(self.denkai("run", self.job)[0], r"at \[\S+, \S+, 2(\.0*)?\] mm")
        last = self.rows("out/rise.csv")[-1]
        np.testing.assert_allclose([float(last[key]) for key in ["z (m)", "field_z (V/m)"]],
                                   [2e-3, -STRENGTH], rtol=1e-4)
        self.denkai("run", self.job, "--set=sweep={top: [3, 6]}", "--out", "sweep")
        last = self.rows("sweep/sweep.csv")[-1]
        np.testing.assert_allclose([float(last[key]) for key in ["peak.where.z (m)", "E.z (V/m)"]],
                                   [2e-3, -2 * STRENGTH], rtol=1e-4)

    def test_vtk_and_meshio_read_the_volume(self):
        _, err = self.denkai("run", self.job, "--out", ".", "--set=plot={spacing: 1}")
        self.assertIn("no effect in 3D", err)
        self.assertFalse((self.home / "contours.json").exists())
        reader = vtkXMLUnstructuredGridReader()
        reader.SetFileName(str(self.home / "field.vtu"))
        reader.Update()
        grid = reader.GetOutput()
        np.testing.assert_allclose(vtk_to_numpy(grid.GetPointData().GetArray("potential")),
                                   layer_potential(vtk_to_numpy(grid.GetPoints().GetData())[:, 2]),
                                   atol=1e-5)

        mesh = meshio.read(self.home / "mesh.msh", file_format="gmsh")
        self.assertEqual(len(np.unique(mesh.points, axis=0)), len(mesh.points))
        self.assertEqual(len(mesh.cells_dict["tetra"]), grid.GetNumberOfCells())

        def corners(kind, name):
            chosen = mesh.cell_data_dict["gmsh:physical"][kind] == mesh.field_data[name][0]
            return 1e3 * mesh.points[mesh.cells_dict[kind][chosen]]

        for name, volume in [("slab", 9.6), ("cell", 14.4)]:
            points = corners("tetra", name)
            self.assertAlmostEqual(np.linalg.det(points[:, 1:] - points[:, :1]).sum() / 6, volume)
        a, b, c = corners("triangle", "lid").transpose(1, 0, 2)
        np.testing.assert_allclose(np.cross(b - a, c - a).sum(axis=0) / 2, [0, 0, -12], atol=1e-9)

    def test_meshio_reads_the_faces_of_boundary_elements(self):
        self.denkai("run", self.write("cells.yaml", TWO_CELLS), "--out", ".",
                    "--set=solve={method: bem, tolerance: 1e-4}")
        grid = meshio.read(self.home / "field.vtu")
        triangles = grid.cells_dict["triangle"][grid.cell_data_dict["condition"]["triangle"] == 2]
        a, b, c = grid.points[triangles].transpose(1, 0, 2)
        areas = np.cross(b - a, c - a)[:, 2] / 2
        densities = grid.point_data["surface_flux"][triangles].mean(axis=1)
        np.testing.assert_allclose(densities, np.where(areas > 0, -125, -250), rtol=1e-2)
        self.assertAlmostEqual(abs(areas).sum(), 2 * 0.04 * 0.03)

        mesh = meshio.read(self.home / "mesh.msh", file_format="gmsh")
        groups = mesh.cell_data_dict["gmsh:physical"]["triangle"]
        self.assertEqual((groups == mesh.field_data["board"][0]).sum(), len(triangles))
        self.assertEqual(len(mesh.cells_dict["tetra10"]), len(grid.cells_dict["tetra10"]))

    def test_without_gmsh_only_meshing_fails_and_the_message_names_the_package(self):
        self.write("lib/libgmsh.so.4.8", "")
        self.variables["LD_LIBRARY_PATH"] = str(self.home / "lib")
        job = self.write("cells.yaml", TWO_CELLS)
        for command in ["check", "run"]:
            self.assertIn("install the package libgmsh4.8", self.denkai(command, job, status=1)[1])
        self.denkai("run", self.job, "--out", "out")

    def test_pictures_name_the_solids_and_the_slices(self):
        self.denkai("check", self.job, "--out", ".")
        for text in ["slab (glass)", "lid: 3 V", "x from 1 to 5"]:
            self.assertIn(text, (self.home / "geometry.svg").read_text("utf-8"))
        self.denkai("run", self.job, "--out", ".", "--set=plot={levels: [1, 2]}")
        for text in ["x = 3 mm", "y = 1.5 mm", "z = 0.4 mm", "2 equipotentials from 1 V to 2 V"]:
            self.assertIn(text, (self.home / "field.svg").read_text("utf-8"))
