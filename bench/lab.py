"""A real daemon on loopback, with TLS and tokens."""

import contextlib
import re
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator
from pathlib import Path

from runs import Run, measure


class Lab:
    """A daemon's files, in a folder."""

    def __init__(self, programs: Path, folder: Path, users: int) -> None:
        self.programs, self.folder = programs, folder
        self.address = ""
        self.certificate = folder / "certificate.pem"
        subprocess.run(["openssl", "req", "-x509", "-newkey", "ec", "-pkeyopt",
                        "ec_paramgen_curve:P-256", "-nodes", "-subj", "/CN=bench", "-addext",
                        "subjectAltName=IP:127.0.0.1", "-keyout", folder / "key.pem", "-out",
                        self.certificate], check=True, capture_output=True)
        self.admin = self.add_user("admin", "--admin")
        self.tokens = [self.add_user(f"user{i}") for i in range(users)]

    def add_user(self, *words: str) -> str:
        return subprocess.check_output(
            [self.programs / "denkaid", "token", "add", *words, "--tokens", self.folder / "tokens"],
            text=True, stderr=subprocess.DEVNULL).strip()

    @contextlib.contextmanager
    def daemon(self, workers: int = 2) -> Iterator[int]:
        """Yields its process id."""
        log = self.folder / "log"
        with log.open("w") as stream, subprocess.Popen(
                [self.programs / "denkaid", "--listen=127.0.0.1:0", "--data=data",
                 f"--workers={workers}", "--job-threads=1", "--tokens=tokens",
                 f"--tls-cert={self.certificate}", "--tls-key=key.pem"],
                cwd=self.folder, stderr=stream) as process:
            try:
                while not (ready := re.search(r"listening on (\S+)\n", log.read_text())):
                    if process.poll() is not None:
                        sys.exit(log.read_text())
                    time.sleep(0.002)
                self.address = ready[1]
                yield process.pid
            finally:
                process.terminate()

    def ask(self, *words: str) -> Run:
        """Runs a command as an admin."""
        return measure([str(self.programs / "denkai"), *words, "--server", self.address, "--ca",
                        str(self.certificate)], {"DENKAI_TOKEN": self.admin})


@contextlib.contextmanager
def temporary_lab(programs: Path, users: int = 0) -> Iterator[Lab]:
    with tempfile.TemporaryDirectory(dir=programs.parent) as folder:  # /tmp may be in memory
        yield Lab(programs, Path(folder), users)
