"""Sends a sweep of small jobs through a daemon with one worker, and through one with two.

Times are those of the client by the wall clock, from its start to the last result: the median of
alternating runs, each with a new daemon. The same sweep with no daemon shows what the cores allow.
"""

import statistics
import sys
from pathlib import Path
from typing import Any

from lab import Lab, temporary_lab
from runs import JOBS, Run, median_wall_seconds, print_head, print_row, set_flags, solve

JOB, COUNT = JOBS / "microstrip.yaml", 200
SWEEP: dict[str, Any] = {"sweep.w": {"from": 0.5, "to": 3, "points": COUNT}}


def run_sweep(lab: Lab, workers: int, served: bool) -> Run:
    if not served:
        return solve(lab.programs / "denkai", JOB, SWEEP, threads=workers)
    with lab.daemon(workers):
        return lab.ask("run", str(JOB), "--json", *set_flags(SWEEP))


def outputs(run: Run) -> list[Any]:
    return [job["outputs"] for job in run.result["runs"]]


def main(programs: Path, repeats: int) -> None:
    print_head("Sweep", "Solve, ms", "Jobs a second, one worker", "Two workers", "Ratio")
    expected = outputs(solve(programs / "denkai", JOB, SWEEP))
    with temporary_lab(programs) as lab:
        for title, served in (("through a daemon", True), ("with no daemon", False)):
            pairs = [[run_sweep(lab, workers, served) for workers in (1, 2)]
                     for _ in range(repeats)]
            if any(outputs(run) != expected for pair in pairs for run in pair):
                sys.exit(f"the sweep's numbers change {title}")
            one, two = (COUNT / median_wall_seconds(runs) for runs in zip(*pairs))
            seconds = statistics.mean(job["seconds"] for run, _ in pairs
                                      for job in run.result["runs"])
            print_row(title, f"{1000 * seconds:.1f}", f"{one:.0f}", f"{two:.0f}",
                      f"{two / one:.2f}")
