"""What the tests of the installed and packaged product share."""

import json
import math
import os
import re
import subprocess
import tempfile
import unittest
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
BUILD = Path(os.environ.get("DENKAI_BUILD_DIR", ROOT / "build"))
PROGRAMS = BUILD / "bin"
EPSILON_0 = 8.8541878128e-12
# It needs Gmsh, which the programs load only then.
RUN_3D_JOB = """denkai run - --json 2>/dev/null <<END
physics: electrostatic
space: 3d
geometry: [{name: gap, box: {from: [0, 0, 0], to: [2, 3, 1]}}]
conditions: {low: {at: gap.zmin, potential: 0}, high: {at: gap.zmax, potential: 1}}
outputs: {C: {capacitance: high}}
solve: {method: fem}
END"""


def run(*command, status=0, **options):
    """Asserts the exit status, and returns standard output and standard error together."""
    done = subprocess.run(command, stdout=subprocess.PIPE, stderr=subprocess.STDOUT, text=True,
                          **options)
    assert done.returncode == status, f"{command} ended with {done.returncode}:\n{done.stdout}"
    return done.stdout


def await_address(daemon):
    """Reads a daemon's log until it listens. Returns the address and the log."""
    log = ""
    for line in daemon.stderr:
        log += line
        if found := re.search(r"listening on ([^\s\"]+)", line):
            return found[1], log
    raise AssertionError(f"denkaid did not start:\n{log}")


def make_secrets(folder):
    """Writes tls.crt and tls.key for loopback, and tokens. Returns a file with the one token."""
    run("openssl", "req", "-x509", "-newkey", "ec", "-pkeyopt", "ec_paramgen_curve:P-256", "-noenc",
        "-subj", "/CN=localhost", "-addext", "subjectAltName=IP:127.0.0.1",
        "-out", folder / "tls.crt", "-keyout", folder / "tls.key")
    token = folder / "student.token"
    token.touch(0o600)
    token.write_bytes(subprocess.check_output(
        [PROGRAMS / "denkaid", "token", "add", "student", "--tokens", folder / "tokens"],
        env={"HOME": str(folder)}))
    return token


class ShippingTest(unittest.TestCase):
    """Each test has an empty folder."""

    def setUp(self):
        self.folder = Path(self.enterContext(tempfile.TemporaryDirectory(prefix="denkai-test-")))

    def start_daemon(self, *flags, variables=None):
        """Returns its address, and keeps its log so far in `self.log`."""
        daemon = self.enterContext(subprocess.Popen(
            [PROGRAMS / "denkaid", "--listen=127.0.0.1:0", f"--data={self.folder}/data", *flags],
            env=variables or {}, stderr=subprocess.PIPE, text=True))
        self.addCleanup(daemon.kill)
        address, self.log = await_address(daemon)
        return address

    def assert_solved_coax_example(self, printed):
        """Takes the JSON of examples/coax.yaml."""
        capacitance = json.loads(printed)["outputs"]["cable.C"]
        exact = 2 * math.pi * 2.1 * EPSILON_0 / math.log(1.5 / 0.45)
        self.assertLessEqual(abs(capacitance["value"] - exact), capacitance["error"])
        self.assertLessEqual(capacitance["error"], 1e-6 * exact)

    def assert_solved_3d_job(self, printed):
        capacitance = json.loads(printed)["outputs"]["C"]["value"]
        self.assertAlmostEqual(capacitance / EPSILON_0, 6, places=6)

    def assert_prints_coax_capacitance(self, printed):
        """That of the examples' line, whose radii are 1 mm and 4 mm."""
        [(value, error)] = re.findall(r"C = (\S+) \+- (\S+) F", printed)
        exact = 2 * math.pi * EPSILON_0 / math.log(4)
        self.assertLessEqual(abs(float(value) - exact), float(error))
        self.assertLessEqual(float(error), 1e-6 * exact)
