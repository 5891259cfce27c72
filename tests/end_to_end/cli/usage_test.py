"""The command line, with jobs solved in the same process."""

import signal

from harness import COAX, EXAMPLES, SLOW_JOB, CliTest, read_until


class Usage(CliTest):
    def test_help_and_version(self):
        self.assertIn("denkai run job.yaml", self.denkai("--help")[0])
        self.assertIn("--tolerance T", self.denkai("run", "--help")[0])
        self.assertEqual(self.denkai("help", "run"), self.denkai("run", "-h"))
        self.assertRegex(self.denkai("--version")[0], r"^denkai \d+\.\d+\.\d+\n$")

    def test_bad_usage_names_its_cause(self):
        cases: list[tuple[list, str]] = [
            ([], "a command is missing"),
            (["rnu"], 'Did you mean "run"?'),
            (["job.yaml"], "denkai run job.yaml"),
            (["run"], "JOB is required"),
            (["run", "absent.yaml"], "absent.yaml: error: cannot read the file: No such file"),
            (["run", "."], "Is a directory"),
            (["run", "/dev/zero"], "over the limit of 4 MiB"),
            (["run", COAX, "other.yaml"], 'unexpected argument "other.yaml"'),
            (["run", COAX, "--tolerence=1"], 'Did you mean "--tolerance"?'),
            (["run", COAX, "--tolerance", "fine"], '--tolerance: error: unknown name "fine"'),
            (["run", COAX, "--tolerance", "-1"], "--tolerance: error: "),
            (["run", COAX, "--threads", "0"], "--threads: error: expected a whole number"),
            (["run", COAX, "--server", "nowhere"], '--server: error: "nowhere" is not an address'),
            (["run", COAX, "--output", "V={potential: [9, 9]}"], '--output "V='),
            (["list"], "needs a server"),
            (["example", "caox"], 'Did you mean "coax"?'),
            (["convert", "motor.yaml"], "expected a FEMM model"),
            (["list", "--ca", "ca.pem"], "--ca: error: no server is named"),
            (["list", "--token-file", "token"], "--token-file: error: no server is named"),
            (["list", "--state", "runing"], 'Did you mean "running"?'),
            (["list", "--limit", "0"], "--limit: error: expected a whole number"),
        ]
        for words, cause in cases:
            with self.subTest(words):
                self.assertIn(cause, self.refusal(*words))

    def test_the_table_gives_units_and_errors(self):
        out, err = self.denkai("run", "-", stdin=COAX.read_text())
        self.assertRegex(out, r"\n  cable.Z0 +49\.81\d+ Ω +± 0\.0+\d+ Ω\n")
        self.assertRegex(out, r"\nWithin tolerance: fem, [\d,]+ unknowns")
        self.assertEqual(err, "")

    def test_flags_change_the_job(self):
        result = self.json("run", "--set", "a=0.375", COAX, "--tolerance", "1e-8", "--threads", "1",
                           "--set", "conditions.core.potential=8", "--output",
                           "V={potential: [2*a, 0]}")
        self.assertAlmostEqual(result["outputs"]["V"]["value"], 4, delta=4e-8)

    def test_a_mistake_that_the_solver_finds_has_its_place(self):
        job = self.write("job.yaml", COAX.read_text().replace("material: insulation",
                                                              "material: insulaton"))
        for command in ["check", "run"]:
            message, *_, line, pointer = self.refusal(command, job, "--json").splitlines()
            self.assertRegex(message, '^job.yaml:12:67: error: .*"insulaton"')
            self.assertTrue(line[pointer.index("^"):].startswith("insulaton"))

    def test_warnings_go_to_standard_error_and_into_json(self):
        job = self.write("job.yaml", COAX.read_text().replace(
            "conditions:", "  - {name: idle, polyline: [[0, 0.7], [0, 1]]}\nconditions:"))
        for command in ["check", "run"]:
            self.assertRegex(self.denkai(command, job)[1], "^warning: .*idle")
            self.assertIn("idle", self.json(command, job)["warnings"][0])

    def test_a_guessed_encoding_is_owned_up_to(self):
        (self.home / "job.yaml").write_bytes(b"# 3 \xb5m\r\n" + COAX.read_bytes())
        self.assertRegex(self.denkai("check", "job.yaml")[1], "job.yaml:1:5: .*Windows-1252")

    def test_a_limit_gives_a_result_and_status_3(self):
        result = self.json("run", *SLOW_JOB, "--set", "solve.max_unknowns=20000", status=3)
        self.assertEqual((result["state"], result["converged"], result["stop_reason"]),
                         ("succeeded", False, "unknowns_limit"))
        self.assertGreater(result["outputs"]["C"]["error"], 0)

    def test_a_job_may_raise_the_limit_on_its_own_machine(self):
        large = ["check", COAX, "--set=solve.cells=3000"]
        self.assertIn("the limit is 4000000 unknowns", self.denkai(*large, status=2)[1])
        self.denkai(*large, "--set=solve.max_unknowns=1e7")

    def test_fixed_steps_give_status_0(self):
        result = self.json("run", EXAMPLES / "microstrip.yaml", "--set", "solve.order=1",
                           "--set", "solve.steps=1")
        self.assertEqual((result["stop_reason"], len(result["steps"])), ("steps_done", 2))

    def test_a_terminal_shows_progress_and_ctrl_c_ends_the_job(self):
        process, screen = self.start_on_terminal("run", *SLOW_JOB, until="step 1")
        self.assertRegex(read_until(screen, "unknowns"), r"\r\x1b\[K.*step \d+: [\d,]+ unknowns")
        process.send_signal(signal.SIGINT)
        self.assertEqual((process.wait(), process.stdout.read()), (-signal.SIGINT, ""))

    def test_a_full_disk_is_a_failure(self):
        with open("/dev/full", "w") as full:
            process = self.start("run", COAX, stdout=full)
        self.assertIn("cannot write to standard output", process.stderr.read())
        self.assertEqual(process.wait(), 1)
