"""Times denkai beside tuned scripts for other programs, and checks both against the exact answers.

Times are the CPU seconds of whole processes on one thread: the median of alternating runs.
"""

import statistics
import sys
from pathlib import Path
from typing import NamedTuple

from runs import JOBS, errors, median_seconds, print_head, print_row, solve
from scripts import CASES, Answer, run_script

# On a fixed mesh, and so compared by the time for each unknown.
THROUGHPUT = "charged-square"
LARGE = ("cube", THROUGHPUT)


class Race(NamedTuple):
    theirs: Answer
    ours: Answer
    reported: float


def race(denkai: Path, name: str, repeats: int) -> Race:
    """Ends the benchmark if either side's answer is not good enough."""
    case, job = CASES[name], JOBS / f"{name}.yaml"
    peer, settings = next(iter(case["peers"].items()))
    target, doubt = min(settings), case.get("doubt", 1e-15)

    first = solve(denkai, job, case.get("set"))
    error, reported = errors(first.result, case["exact"], doubt)
    if error > target + doubt or (name != THROUGHPUT and reported > 1.05 * target):
        sys.exit(f"{name}: denkai is off by {error:.1e} and reports {reported:.1e}, "
                 f"but {target:.0e} was wanted")

    theirs, ours = zip(*((run_script(peer, name, target),
                          solve(denkai, job, case.get("set"), weigh=False))
                         for _ in range(repeats)))
    if name == THROUGHPUT and first.result["unknowns"] < 0.9 * theirs[0].unknowns:
        sys.exit(f"{name}: denkai has only {first.result['unknowns']:,} unknowns")
    theirs[0].seconds = statistics.median(answer.seconds for answer in theirs)
    return Race(theirs[0],
                Answer(median_seconds(ours), first.mebibytes, first.result["unknowns"], error),
                reported)


def race_freefem(denkai: Path, names: list[str], repeats: int) -> None:
    print_head("Case", "FreeFem++, ms", "Its error", "denkai, ms", "Its error", "Reported",
               "Unknowns", "MiB", "Ratio")
    ratios = []
    for name in names:
        theirs, ours, reported = race(denkai, name, repeats)
        ratios.append(theirs.seconds / ours.seconds)
        print_row(name, f"{1000 * theirs.seconds:,.0f}", f"{theirs.error:.0e}",
                  f"{1000 * ours.seconds:.1f}", f"{ours.error:.0e}", f"{reported:.0e}",
                  f"{ours.unknowns:,}", f"{ours.mebibytes:.0f}", f"{ratios[-1]:.1f}")
    print(f"\nThe geometric mean of the ratios is {statistics.geometric_mean(ratios):.1f}, "
          f"and the least is {min(ratios):.1f}.")


def race_getdp(denkai: Path, names: list[str], repeats: int) -> None:
    columns = ("Its error", "Unknowns", "MiB")
    print_head("Case", "Gmsh + GetDP, s", *columns, "denkai, s", *columns, "Reported", "Ratio")
    remark = ""
    for name in names:
        theirs, ours, reported = race(denkai, name, repeats)
        ratio = theirs.seconds / ours.seconds
        if name == THROUGHPUT:
            ratio *= ours.unknowns / theirs.unknowns
            remark = (f"\nThe ratio of {name} is of the time for each unknown. A million take "
                      f"{1e6 * ours.mebibytes / ours.unknowns:.0f} MiB in denkai, and "
                      f"{1e6 * theirs.mebibytes / theirs.unknowns:.0f} MiB in GetDP.\n")
        cells = (cell for side in (theirs, ours) for cell in (
            f"{side.seconds:.2f}", f"{side.error:.0e}", f"{side.unknowns:,}",
            f"{side.mebibytes:.0f}"))
        print_row(name, *cells, f"{reported:.0e}", f"{ratio:.1f}")
    print(remark, end="")


def main(denkai: Path, names: list[str], repeats: int, large_repeats: int) -> None:
    small = [name for name in names if name not in LARGE]
    large = [name for name in names if name in LARGE]
    if small:
        race_freefem(denkai, small, repeats)
    if small and large:
        print()
    if large:
        race_getdp(denkai, large, large_repeats)
