"""Runs the built programs, found in $PROGRAMS, apart from the settings of whoever tests."""

import json
import os
import pty
import re
import signal
import tempfile
import unittest
from pathlib import Path
from subprocess import PIPE, Popen

import numpy as np

ROOT = Path(__file__).resolve().parents[3]
EXAMPLES = ROOT / "examples"
COAX = EXAMPLES / "coax.yaml"
PROGRAMS = Path(os.environ.get("PROGRAMS", ROOT / "build" / "bin"))

# A job that reports a step at once, and then goes on for far longer than a test waits.
SLOW_JOB = [EXAMPLES / "bus.yaml", "--threads=1", "--set",
            "solve={refinement: uniform, order: 2, tolerance: 1e-12}"]


def read_until(screen, text):
    """Returns what a terminal shows next, once that includes the text."""
    shown = b""
    while text.encode() not in shown:
        shown += os.read(screen, 4096)  # raises once the process has gone
    return shown.decode(errors="replace")


def report_data(path):
    """Returns what a report's script draws from."""
    return json.loads(re.findall(r'"application/json">(.*)</script>', path.read_text("utf-8"))[0])


class CliTest(unittest.TestCase):
    """Each test has an empty folder as its home and working directory."""

    def setUp(self):
        self.home = Path(self.enterContext(tempfile.TemporaryDirectory(prefix="denkai-test-")))
        self.variables = {"HOME": str(self.home), "TERM": "xterm"}

    def start(self, *words, program="denkai", stdout=PIPE, stderr=PIPE):
        process = self.enterContext(Popen(
            [PROGRAMS / program, *words], cwd=self.home, env=self.variables, encoding="utf-8",
            stdin=PIPE, stdout=stdout, stderr=stderr,
            preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL)))
        self.addCleanup(process.kill)
        return process

    def denkai(self, *words, status=0, stdin=""):
        """Asserts the exit status, and returns standard output and standard error."""
        process = self.start(*words)
        out, err = process.communicate(stdin)
        self.assertEqual(process.returncode, status, err)
        return out, err

    def json(self, *words, status=0):
        return json.loads(self.denkai(*words, "--json", status=status)[0])

    def refusal(self, *words, status=2):
        out, err = self.denkai(*words, status=status)
        self.assertEqual(out, "")
        return err

    def write(self, name, text):
        path = self.home / name
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_text(text, encoding="utf-8")
        return name

    def start_on_terminal(self, *words, until):
        """Returns the process, and the screen of its terminal, once that has shown `until`."""
        screen, terminal = pty.openpty()
        self.addCleanup(os.close, screen)
        process = self.start(*words, stderr=terminal)
        os.close(terminal)
        read_until(screen, until)
        return process, screen

    def solve(self, job, *words):
        """Returns the result of a job, given as a dict or as a file's name."""
        name = job if isinstance(job, str) else self.write("job.json", json.dumps(job))
        return self.json("run", name, *words)

    def refuse(self, job, *words):
        return self.refusal("check", self.write("job.json", json.dumps(job)), *words)

    def assert_covers(self, result, truths, slack=1e-12):
        """Each output named is within its own error of the truth, and within the slack more."""
        for name, truth in truths.items():
            output = result["outputs"][name]
            value = np.array(output["value"]) + 1j * np.array(output.get("imag", 0))
            self.assertLessEqual(np.max(np.abs(value - truth)),
                                 output["error"] + slack * np.max(np.abs(truth)),
                                 f"{name} is {value}, not {truth}")
