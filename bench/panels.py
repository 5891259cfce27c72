"""How the time and memory of 3D boundary elements grow with their number."""

from math import log
from pathlib import Path

from families import block_of_balls
from runs import JOBS, print_head, print_row, solve

# Balls along each side of a block of them. Each has 128 unknowns.
BLOCKS = [(4, 4, 5), (6, 6, 7), (9, 9, 10)]


def main(denkai: Path) -> None:
    print_head("Unknowns", "CPU, s", "MiB", "µs over N ln² N", "bytes over N ln² N", labels=0)
    for counts in BLOCKS:
        run = solve(denkai, JOBS / "balls.yaml", block_of_balls(*counts), statuses=(0, 3))
        unknowns = run.result["unknowns"]
        measure = unknowns * log(unknowns) ** 2
        print_row(f"{unknowns:,}", f"{run.seconds:.1f}", f"{run.mebibytes:.0f}",
                  f"{1e6 * run.seconds / measure:.1f}", f"{2**20 * run.mebibytes / measure:.0f}")
