"""Times large jobs on one thread and on two, and compares their numbers digit for digit.

Times are those of whole processes by the wall clock: the least of alternating runs.
"""

import sys
from pathlib import Path
from typing import Any

from families import block_of_balls, even_mesh, grid_of, perforated
from runs import JOBS, Run, print_head, print_row, quickest, solve

LARGE_JOBS = [
    ("2D finite elements, order 8", "coax", even_mesh(8, 1.1)),
    ("2D finite elements, adaptive", "bem/holes",
     perforated(44) | {"solve": {"method": "fem", "tolerance": 1e-5}}),
    ("3D finite elements, order 3", "cube", even_mesh(3, 0.1)),
    ("2D boundary elements", "bem/holes", perforated(22) | {"solve.method": "bem"}),
    ("3D boundary elements", "balls", block_of_balls(4, 5, 6)),
    ("2D grid", "ellipse", grid_of(1800)),
    ("3D grid", "sphere", grid_of(98)),
]


def numbers(run: Run) -> Any:
    return run.result["unknowns"], run.result["outputs"]


def agree(runs: list[Run]) -> bool:
    return all(numbers(run) == numbers(runs[0]) for run in runs)


def main(denkai: Path, repeats: int) -> None:
    print_head("Job", "Unknowns", "One thread, s", "Two, s", "Ratio", "Cores busy",
               "Same each run", "Same as on one")
    unsteady = []
    for title, job, changes in LARGE_JOBS:
        runs: dict[int, list[Run]] = {1: [], 2: []}
        # It takes two runs to see a difference.
        for threads in [1, 2] * repeats if repeats > 1 else [2, 1, 2]:
            runs[threads].append(solve(denkai, JOBS / f"{job}.yaml", changes, threads))
        one, two = quickest(runs[1]).wall_seconds, quickest(runs[2]).wall_seconds
        steady = agree(runs[1]) and agree(runs[2])
        print_row(title, f"{runs[1][0].result['unknowns']:,}", f"{one:.2f}", f"{two:.2f}",
                  f"{one / two:.2f}", f"{quickest(runs[2]).seconds / two:.2f}",
                  "yes" if steady else "no", "yes" if agree(runs[1] + runs[2]) else "no")
        if not steady:
            unsteady.append(title)
    if unsteady:
        sys.exit(f"the numbers change from run to run: {'; '.join(unsteady)}")
