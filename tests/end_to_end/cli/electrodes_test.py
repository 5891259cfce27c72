"""Polarised electrodes and boundary elements, from the job's files to the results."""

import numpy as np
from cells import FARADAY
from harness import CliTest, report_data

# The curve is E = -0.2 V + 0.02 Ohm m2 * i, and the bath adds 0.02 Ohm m2: so i is -25 A/m2.
CELL = """physics: current
materials: {bath: {conductivity: 5}}
polarizations:
  measured: {table: data/curve.csv}
geometry:
  - {name: cell, rectangle: {from: [0, 0], to: [0.1, 0.04]}, material: bath}
conditions:
  anode: {at: cell.left, potential: 1.2}
  cathode:
    at: cell.right
    potential: 0
    polarization: measured
    metal: {equivalent_weight: 31.77 g/mol, density: 8.96 g/cm3}
outputs:
  I: {current: anode}
  growth: {plating_rate: cell.right}
  face: {profile: {along: cell.right, points: 5}}
"""
CURVE = "i / mA cm-2;E [mV]\n0;-200\n-1,5;-500\n-4;-1000\n"
GROWTH = 25 * 31.77e-3 / (8960 * FARADAY) * 3600e6


def write_cell(test, curve=CURVE):
    test.write("jobs/data/curve.csv", curve)
    return test.write("jobs/cell.yaml", CELL)


class Electrodes(CliTest):
    def test_both_methods_read_a_table_beside_the_job(self):
        for method in ["fem", "bem"]:
            with self.subTest(method):
                result = self.json("run", write_cell(self), f"--set=solve.method={method}")
                outputs = result["outputs"]
                self.assertEqual(result["method"], method)
                self.assertGreater(result["steps"][0]["iterations"], 0)
                self.assertAlmostEqual(outputs["I"]["value"], 1, delta=1e-4)
                self.assertAlmostEqual(outputs["growth"]["value"] / GROWTH, 1, delta=1e-4)
                self.assertEqual(outputs["growth"]["unit"], "um/h")
                face = dict(zip(outputs["face"]["columns"], np.transpose(outputs["face"]["value"])))
                np.testing.assert_allclose(face["current_density"], -25, rtol=1e-4)
                np.testing.assert_allclose(face["electrode_potential"], -0.7, rtol=1e-4)

    def test_the_table_shows_rates_in_their_own_unit(self):
        self.assertRegex(self.denkai("run", write_cell(self))[0], r"growth +3\.30\d* µm/h")

    def test_mistakes_point_into_the_table(self):
        for curve, said in [("E (V),I (mA)\n0,0\n1,1\n", "1:7: error: no column holds a current"),
                            ("E,i\n0,0\n\n2,2\n# out of order\n1,1\n", r"6:\d: error: ")]:
            self.assertRegex(self.refusal("check", write_cell(self, curve)),
                             "^jobs/data/curve.csv:" + said)

    def test_a_missing_table_is_reported_where_it_is_named(self):
        self.assertRegex(self.refusal("check", self.write("jobs/cell.yaml", CELL)),
                         "^jobs/cell.yaml:4:21: error: jobs/data/curve.csv: cannot read")

    def test_a_table_in_a_legacy_encoding_gets_a_warning(self):
        job = write_cell(self)
        (self.home / "jobs/data/curve.csv").write_bytes(b"E (V),i (\xb5A/cm2)\n-0.2,0\n-1,-4000\n")
        self.assertRegex(self.denkai("check", job)[1], "curve.csv:1:10: this is not UTF-8")

    def test_a_noisy_scan_is_smoothed_and_plotted(self):
        random = np.random.default_rng(1)
        up = np.linspace(-1, 0, 2000)
        rows = [(e, (e + 0.2) / 0.02 * 1e-4 * random.normal(1, 0.05)) for e in [*up, *up[::-1]]]
        job = write_cell(self, "E/V, I/A\n" + "".join(f"{e:.3f}, {i:.3e}\n" for e, i in rows))
        result = self.json("run", job, "--out=out",
                           "--set=polarizations.measured.table={file: data/curve.csv, area: 1 cm2}")
        self.assertAlmostEqual(result["outputs"]["I"]["value"], 1, delta=5e-3)
        [warning] = result["warnings"]
        self.assertRegex(warning, "^data/curve.csv: a scan of .* 2 sweeps were merged")
        [curve] = report_data(self.home / "out/report.html")["curves"]
        self.assertEqual(len(curve["measured"]), 600)
        np.testing.assert_allclose(curve["measured"][0], [-1, rows[0][1] * 1e4], rtol=1e-3)

    def test_shift_jis_names_and_paths_give_the_same_result(self):
        curve = "分極曲線\r\n電位（ｍＶ）,電流密度（μA/cm2）\r\n－２００,0\r\n-1000,-4000\r\n"
        job = CELL.replace("data/curve", "表").replace("  I:", "  電流:")
        (self.home / "試験").mkdir()
        (self.home / "試験/表.csv").write_bytes(curve.encode("cp932"))
        (self.home / "試験/槽.yaml").write_bytes(job.encode("cp932"))
        self.assertAlmostEqual(self.json("run", "試験/槽.yaml")["outputs"]["電流"]["value"], 1,
                               delta=1e-4)
        self.assertEqual(self.denkai("check", "試験/槽.yaml")[1].count("read as Shift-JIS"), 2)

    def test_the_report_finds_the_solution_on_the_curve(self):
        floating = ["--set=conditions.cathode.potential=null",
                    "--set=conditions.cathode.current=-1"]
        for flags in [["--set=conditions.cathode.potential=0"], floating]:
            self.denkai("run", write_cell(self), "--out=out", *flags)
            [curve] = report_data(self.home / "out/report.html")["curves"]
            np.testing.assert_allclose(curve["solution"], -0.7, rtol=1e-4)
            drops, densities = np.transpose(curve["points"])
            np.testing.assert_allclose(densities, (drops + 0.2) / 0.02, atol=1e-9)

    def test_constant_elements_report_their_condition_number(self):
        job = [write_cell(self), "--set=solve={method: bem, weight: standard, size: 5 mm}"]
        [step] = self.json("run", *job)["steps"]
        self.assertEqual(step["elements"], 56)
        self.assertGreater(step["condition"], 1)
        self.assertRegex(self.denkai("run", *job)[0], r"bem, .* 56 panels, .*condition number \d")
