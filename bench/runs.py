"""What the benchmarks share: timed runs, true errors, and tables in Markdown."""

import json
import math
import os
import resource
import statistics
import subprocess
import sys
import tempfile
import time
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import yaml  # type: ignore[import]

HERE = Path(__file__).resolve().parent
JOBS = HERE / "jobs"
THREAD_LIMITS = ("OMP_NUM_THREADS", "OMP_THREAD_LIMIT", "OPENBLAS_NUM_THREADS")


@dataclass
class Run:
    """Of a whole process."""

    seconds: float  # of CPU
    wall_seconds: float
    mebibytes: float
    printed: str

    @property
    def result(self) -> Any:
        return json.loads(self.printed)


def read_cases(name: str) -> Any:
    return yaml.safe_load((HERE / name).read_text(encoding="utf-8"))


def children_seconds() -> float:
    usage = resource.getrusage(resource.RUSAGE_CHILDREN)
    return usage.ru_utime + usage.ru_stime


def measure(command: list[str], variables: dict[str, str] | None = None, threads: int = 1,
            statuses: Sequence[int] = (0,), weigh: bool = True) -> Run:
    """Ends the benchmark if the command's exit status is not among `statuses`.

    To `weigh` its memory adds about a millisecond to its time.
    """
    # A child of Python starts with Python's own peak of memory. One of GNU time does not.
    scales = ["time", "--format=%M"] if weigh else []
    environment = os.environ | dict.fromkeys(THREAD_LIMITS, str(threads)) | (variables or {})
    with tempfile.TemporaryDirectory() as folder:
        spent, start = children_seconds(), time.perf_counter()
        done = subprocess.run([*scales, *command], capture_output=True, env=environment,
                              cwd=folder, text=True, check=False)
        seconds, wall_seconds = children_seconds() - spent, time.perf_counter() - start
    if done.returncode not in statuses:
        sys.exit(f"{' '.join(command)} failed:\n{done.stdout}{done.stderr}")
    mebibytes = int(done.stderr.split()[-1]) / 1024 if weigh else math.nan
    return Run(seconds, wall_seconds, mebibytes, done.stdout)


def set_flags(changes: dict[str, Any]) -> list[str]:
    return [f"--set={key}={json.dumps(value)}" for key, value in changes.items()]


def solve(denkai: Path, job: Path, changes: dict[str, Any] | None = None, threads: int = 1,
          statuses: Sequence[int] = (0,), weigh: bool = True) -> Run:
    """`changes` has the keys and values of --set."""
    command = [str(denkai), "run", str(job), "--json", "--server", "none", f"--threads={threads}"]
    return measure(command + set_flags(changes or {}), None, threads, statuses, weigh)


def median_seconds(runs: Sequence[Run]) -> float:
    return statistics.median(run.seconds for run in runs)


def median_wall_seconds(runs: Sequence[Run]) -> float:
    return statistics.median(run.wall_seconds for run in runs)


def quickest(runs: Sequence[Run]) -> Run:
    """By the wall clock, which other work on the machine can only slow."""
    return min(runs, key=lambda run: run.wall_seconds)


def flattened(value: Any) -> list[float]:
    return [x for item in value for x in flattened(item)] if isinstance(value, list) else [value]


def worst_error(values: list[float], exact: dict[str, Any]) -> float:
    """Relative to each output's largest component. `values` has all outputs' components."""
    remaining = iter(values)
    return max(
        max(abs(x - next(remaining)) for x in truth) / max(abs(x) for x in truth)
        for truth in map(flattened, exact.values())
    )


def errors(result: Any, exact: dict[str, Any], doubt: float = 1e-15) -> tuple[float, float]:
    """The worst true and reported relative errors of the outputs in `exact`.

    Ends the benchmark if one is further off than it reports, by more than the relative `doubt`.
    """
    worst = claimed = 0.0
    for name, truth in exact.items():
        output = result["outputs"][name]
        error = worst_error(flattened(output["value"]), {name: truth})
        reported = output["error"] / max(abs(x) for x in flattened(truth))
        if error > reported + doubt:
            sys.exit(f"{result['title']}: {name} is off by {error:.1e}, "
                     f"but {result['method']} reported {reported:.1e}")
        worst, claimed = max(worst, error), max(claimed, reported)
    return worst, claimed


def print_row(*cells: object) -> None:
    print("|", " | ".join(map(str, cells)), "|", flush=True)


def print_head(*titles: str, labels: int = 1) -> None:
    """The first `labels` columns hold words, and the rest numbers."""
    print_row(*titles)
    print("|---" * labels + "|--:" * (len(titles) - labels) + "|")
