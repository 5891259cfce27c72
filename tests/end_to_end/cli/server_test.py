"""The command line against a real daemon."""

import json
import signal
import subprocess

from electrodes_test import write_cell
from harness import COAX, SLOW_JOB, CliTest, read_until, report_data
from layers import LAYERS
from magnetics_test import SHIELD

NOBODY = "unix:absent.socket"


class Server(CliTest):
    def setUp(self):
        super().setUp()
        self.address = self.variables["DENKAI_SERVER"] = f"unix:{self.home}/socket"
        daemon = self.daemon = self.start("--listen", self.address, "--data", "data", "--workers",
                                          "1", program="denkaid", stderr=subprocess.STDOUT)
        self.addCleanup(daemon.communicate)
        self.addCleanup(daemon.terminate)
        self.assertTrue(any("listening on" in line for line in daemon.stdout))

    def submit(self, *job):
        out, _ = self.denkai("submit", *job)
        self.assertRegex(out, r"^\S+\n$")
        return out.strip()

    def test_a_job_gives_the_same_numbers_and_files_there_as_here(self):
        here = self.json("run", COAX, "--server", "none", "--out", "here")
        self.assertEqual(self.json("list"), [])
        there = self.json("run", COAX, "--out", "there")
        self.assertEqual(there["outputs"], here["outputs"])
        self.assertEqual(self.json("list"), [there])
        for name in ["contours.json", "field.png", "field.svg", "field.vtu", "mesh.msh",
                     "radial.csv"]:
            self.assertTrue((self.home / "here" / name).read_bytes()
                            == (self.home / "there" / name).read_bytes(), name)

    def test_a_volume_comes_back_whole(self):
        job = self.write("job.yaml", LAYERS)
        here = self.json("run", job, "--server", "none", "--out", "here")
        there = self.json("watch", self.submit(job), "--out", "there")
        self.assertEqual(there["outputs"], here["outputs"])
        for name in ["field.png", "field.vtu", "mesh.msh"]:
            self.assertTrue((self.home / "here" / name).read_bytes()
                            == (self.home / "there" / name).read_bytes(), name)

    def test_tables_reach_the_server_and_panels_come_back(self):
        job = [write_cell(self), "--set=solve.method=bem"]
        here = self.json("run", *job, "--server", "none", "--out", "here")
        there = self.json("watch", self.submit(*job), "--out", "there")
        self.assertEqual((there["method"], there["outputs"]), ("bem", here["outputs"]))
        self.assertIn("iterations", there["steps"][0])
        ticks = [[layer["field"]["ticks"] for layer in report_data(path)["layers"]]
                 for path in [self.home / "here/report.html", self.home / "there/report.html"]]
        self.assertEqual(ticks[0], ticks[1])
        self.assertTrue(all(ticks[1]))

    def test_a_fetched_eddy_job_is_labelled_as_one_that_ran_here(self):
        job = self.submit(SHIELD)
        self.assertIn("time average", self.denkai("watch", job)[0])
        here = self.json("run", SHIELD, "--server", "none")
        self.assertEqual(self.json("status", job)["outputs"], here["outputs"])

    def test_a_job_from_submission_to_deletion(self):
        job = self.submit(COAX)
        table, progress = self.denkai("watch", job)
        self.assertIn("cable.Z0", table)
        self.assertRegex(progress, r"(?s)^queued\nrunning\nstep 1: .*succeeded\n$")
        self.assertEqual(self.denkai("fetch", job, "--out", "out")[0], table)
        self.assertTrue((self.home / "out/field.vtu").exists())
        steps = range(len(self.json("status", job)["steps"]))
        layers = report_data(self.home / "out/report.html")["layers"]
        self.assertEqual([layer["step"] for layer in layers], list(steps))
        self.assertEqual(self.json("status", job), self.json("fetch", job))
        self.assertRegex(self.denkai("status", job)[0], r"\nstate +succeeded\n")
        self.assertRegex(self.denkai("list")[0], rf"\n{job} +succeeded .* Coaxial cable")
        self.refusal("cancel", job)
        self.denkai("delete", job)
        self.assertIn(job, self.refusal("status", job))

    def test_watch_and_fetch_trace_the_plot_that_was_submitted(self):
        job = self.submit(COAX, "--set", "plot.levels=[250, 0.5 kV]")
        for command in ["watch", "fetch"]:
            self.denkai(command, job, "--out", command)
            lines = json.loads((self.home / command / "contours.json").read_text())
            self.assertEqual([line["level"] for line in lines], [250, 500])

    def test_a_job_without_a_field_leaves_no_earlier_field_behind(self):
        self.denkai("run", COAX, "--out", "out")
        job = self.json("run", COAX)["id"]
        self.assertIn("kept no field", self.denkai("fetch", job, "--out", "out")[1])
        for name in ["field.vtu", "field.png", "field.svg", "report.html"]:
            self.assertFalse((self.home / "out" / name).exists(), name)

    def test_a_mistake_has_its_place_and_queues_nothing(self):
        job = self.write("job.yaml", COAX.read_text().replace("radius: a", "radius: -a"))
        for command in ["run", "submit"]:
            self.assertRegex(self.refusal(command, job), "^job.yaml:13:51: error: .*radius")
        self.assertEqual(self.json("list"), [])

    def test_watch_and_fetch_end_as_run_does(self):
        job = self.submit(*SLOW_JOB, "--set", "solve.max_unknowns=20000")
        self.assertIn("NOT within tolerance", self.denkai("watch", job, status=3)[0])
        self.assertFalse(self.json("fetch", job, status=3)["converged"])

    def test_ctrl_c_cancels_a_run(self):
        process, _ = self.start_on_terminal("run", *SLOW_JOB, until="step 1")
        process.send_signal(signal.SIGINT)
        self.assertEqual(process.wait(), -signal.SIGINT)
        self.assertEqual([job["state"] for job in self.json("list")], ["cancelled"])

    def test_a_run_that_cannot_cancel_names_the_job_it_leaves(self):
        process, screen = self.start_on_terminal("run", *SLOW_JOB, until="step 1")
        job = self.json("list")[0]["id"]
        self.daemon.kill()  # a drain might let the job finish
        self.daemon.wait()
        read_until(screen, "trying to reconnect")
        process.send_signal(signal.SIGINT)
        self.assertIn(job, read_until(screen, "to watch or to cancel"))

    def test_ctrl_c_leaves_a_watched_job_running(self):
        job = self.submit(*SLOW_JOB)
        process, _ = self.start_on_terminal("watch", job, until="step 1")
        process.send_signal(signal.SIGINT)
        self.assertEqual(process.wait(), -signal.SIGINT)
        self.assertIn("still running", self.refusal("fetch", job))
        self.assertEqual(self.json("cancel", job)["state"], "cancelled")
        self.assertEqual(self.json("watch", job, status=1)["state"], "cancelled")

    def test_the_flag_beats_the_variable_and_that_the_configuration(self):
        self.assertIn("absent.socket", self.refusal("--server", NOBODY, "list", status=4))
        config = self.write(".config/denkai/config.yaml", f"server: {NOBODY}\n")
        self.denkai("list")
        del self.variables["DENKAI_SERVER"]
        self.refusal("run", COAX, status=4)
        self.write(config, f"server: {self.address}\n")
        self.denkai("list")
        self.write(config, f"sever: {self.address}\n")
        self.assertRegex(self.refusal("list"), '(?s)config.yaml:1:1: .*Did you mean "server"')
