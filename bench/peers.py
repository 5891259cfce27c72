"""Times denkai beside tuned FreeFem++ scripts, and checks both against the exact answers.

Times are the CPU seconds of whole processes on one thread: the median of alternating runs.
"""

import json
import os
import statistics
import subprocess
import sys
import tempfile
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import yaml  # type: ignore[import]

HERE = Path(__file__).resolve().parent
CASES = yaml.safe_load((HERE / "cases.yaml").read_text(encoding="utf-8"))
ENVIRONMENT = os.environ | {
    "OMP_NUM_THREADS": "1",
    "OMP_THREAD_LIMIT": "1",
    "OPENBLAS_NUM_THREADS": "1",
    "FF_INCLUDEPATH": str(HERE / "freefem"),
    "FF_LOADPATH": "/usr/lib/freefem++",  # Debian's own setting names a folder that is not there
}


@dataclass
class Run:
    seconds: float
    mebibytes: float
    printed: str


def measure(command: list[str]) -> Run:
    with tempfile.TemporaryDirectory() as folder:
        child = subprocess.Popen(command, stdout=subprocess.PIPE, env=ENVIRONMENT, cwd=folder,
                                 text=True)
        assert child.stdout is not None
        printed = child.stdout.read()
        _, status, usage = os.wait4(child.pid, 0)
    if status != 0:
        sys.exit(f"{' '.join(command)} failed:\n{printed}")
    return Run(usage.ru_utime + usage.ru_stime, usage.ru_maxrss / 1024, printed)


def flattened(value: Any) -> list[float]:
    return [x for item in value for x in flattened(item)] if isinstance(value, list) else [value]


def worst_error(values: list[float], exact: dict[str, Any]) -> float:
    """Relative to each output's largest component. `values` has all outputs' components."""
    remaining = iter(values)
    return max(
        max(abs(x - next(remaining)) for x in truth) / max(abs(x) for x in truth)
        for truth in map(flattened, exact.values())
    )


def race(denkai: Path, name: str, case: dict[str, Any], repeats: int) -> float:
    """Prints a row of the table, and returns how many times faster denkai was."""
    peer = ["FreeFem++-nw", "-v", "0", f"{HERE}/freefem/{name}.edp", *case["freefem"].split()]
    own = [str(denkai), "run", "--json", "--server", "none", "--threads", "1",
           f"{HERE}/jobs/{name}.yaml"]
    theirs, ours = zip(*((measure(peer), measure(own)) for _ in range(repeats)))

    result = json.loads(ours[0].printed)
    values = flattened([result["outputs"][output]["value"] for output in case["exact"]])
    error = worst_error(values, case["exact"])
    reported = min(step["error"] for step in result["steps"])
    if error > reported:
        sys.exit(f"{name}: the error is {error:.1e}, but denkai reported {reported:.1e}")
    peer_values = [float(word) for word in theirs[0].printed.strip().splitlines()[-1].split()]

    peer_seconds, seconds = (statistics.median(run.seconds for run in runs)
                             for runs in (theirs, ours))
    print(f"| {name} | {1000 * peer_seconds:.0f} | {worst_error(peer_values, case['exact']):.0e} "
          f"| {1000 * seconds:.0f} | {error:.0e} | {reported:.0e} | {result['unknowns']:,} "
          f"| {ours[0].mebibytes:.0f} | {peer_seconds / seconds:.1f} |", flush=True)
    return peer_seconds / seconds


def main(denkai: Path, names: list[str], repeats: int) -> None:
    print("| Case | FreeFem++, ms | Its error | denkai, ms | Its error | Reported | Unknowns | MiB "
          "| Ratio |\n|---" + "|--:" * 8 + "|")
    ratios = [race(denkai, name, CASES[name], repeats) for name in names]
    print(f"\nGeometric mean of the ratios: {statistics.geometric_mean(ratios):.1f}")
