"""Sends a sweep of small jobs through a daemon with one worker, and through one with two.

Times are those of the client by the wall clock, from its start to the last result: the least of
alternating runs, each with a new daemon. The same sweep with no daemon shows what the cores allow.
"""

import statistics
import sys
from pathlib import Path
from typing import Any

from lab import Lab, temporary_lab
from runs import JOBS, Run, print_head, print_row, quickest, set_flags, solve

JOB, COUNT = JOBS / "microstrip.yaml", 200
SWEEP: dict[str, Any] = {"sweep.w": {"from": 0.5, "to": 3, "points": COUNT}}
TOLERANCES = (1e-6, 1e-9)


def run_sweep(lab: Lab, changes: dict[str, Any], workers: int, served: bool) -> Run:
    if not served:
        return solve(lab.programs / "denkai", JOB, changes, threads=workers)
    with lab.daemon(workers):
        return lab.ask("run", str(JOB), "--json", *set_flags(changes))


def outputs(run: Run) -> list[Any]:
    return [job["outputs"] for job in run.result["runs"]]


def compare(lab: Lab, tolerance: float, repeats: int) -> None:
    changes = SWEEP | {"solve.tolerance": tolerance}
    expected = outputs(solve(lab.programs / "denkai", JOB, changes, threads=2))
    for title, served in (("through a daemon", True), ("with no daemon", False)):
        pairs = [[run_sweep(lab, changes, workers, served) for workers in (1, 2)]
                 for _ in range(repeats)]
        if any(outputs(run) != expected for pair in pairs for run in pair):
            sys.exit(f"the sweep's numbers change {title}")
        one, two = (COUNT / quickest(runs).wall_seconds for runs in zip(*pairs))
        seconds = statistics.mean(job["seconds"] for run, _ in pairs for job in run.result["runs"])
        print_row(title, f"{tolerance:.0e}", f"{1000 * seconds:.1f}", f"{one:.0f}", f"{two:.0f}",
                  f"{two / one:.2f}")


def main(programs: Path, repeats: int) -> None:
    print_head("Sweep", "Tolerance", "Solve, ms", "Jobs a second, one worker", "Two workers",
               "Ratio")
    with temporary_lab(programs) as lab:
        for tolerance in TOLERANCES:
            compare(lab, tolerance, repeats)
