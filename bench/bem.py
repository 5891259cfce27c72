"""Solves jobs with thin plates and polarised electrodes by boundary and by finite elements.

Times are those of whole processes: the median of runs that alternate between the methods.
"""

import sys
from pathlib import Path
from typing import Any

from families import perforated
from runs import (JOBS, Run, errors, median_seconds, median_wall_seconds, print_head, print_row,
                  read_cases, solve)

CASES = read_cases("bem-cases.yaml")
METHODS = ("bem", "fem")
TANK, TANK_REPEATS = "plating-line", 3
MOST_SECONDS, MOST_MEBIBYTES, MOST_TANK_MEBIBYTES = 5, 1024, 2048
# The holes along a side of the block, and its charge from one cell by finite elements at 1e-10.
HOLES, HOLES_EXACT, HOLES_DOUBT = (11, 22, 44), {"Q": 4.944934497755e-12}, 1e-11


def solve_case(denkai: Path, name: str, method: str, threads: int = 1) -> Run:
    case = CASES[name]
    job = JOBS / f"{case.get('job', f'bem/{name}')}.yaml"
    return solve(denkai, job, case.get("set", {}) | {"solve.method": method}, threads)


def alternate(denkai: Path, name: str, repeats: int, threads: int = 1) -> dict[str, list[Run]]:
    runs: dict[str, list[Run]] = {method: [] for method in METHODS}
    for method in METHODS * (min(repeats, TANK_REPEATS) if name == TANK else repeats):
        runs[method].append(solve_case(denkai, name, method, threads))
    return runs


def describe(case: dict[str, Any], runs: list[Run]) -> list[str]:
    """An error within the doubt of the exact answer is shown as less than that."""
    doubt = case.get("doubt", 1e-15)
    error, reported = errors(runs[0].result, case["exact"], doubt)
    return [f"{1000 * median_seconds(runs):,.0f}", f"{runs[0].mebibytes:.0f}",
            f"{runs[0].result['unknowns']:,}",
            f"{error:.0e}" if error > doubt else f"< {doubt:.0e}", f"{reported:.0e}"]


def over_budget(name: str, runs: list[Run]) -> bool:
    mebibytes = max(run.mebibytes for run in runs)
    if name == TANK:
        return mebibytes > MOST_TANK_MEBIBYTES
    return mebibytes > MOST_MEBIBYTES or median_seconds(runs) > MOST_SECONDS


def compare_methods(denkai: Path, repeats: int) -> list[str]:
    """Returns the runs that took more time or memory than they may."""
    columns = ("MiB", "Unknowns", "Error", "Reported")
    print_head("Case", "`auto`", "BEM, ms", *columns, "FEM, ms", *columns, labels=2)
    failures = []
    for name, case in CASES.items():
        runs = alternate(denkai, name, repeats)
        print_row(name, solve_case(denkai, name, "auto").result["method"].upper(),
                  *describe(case, runs["bem"]), *describe(case, runs["fem"]))
        failures += [f"{name} by {method}" for method in runs if over_budget(name, runs[method])]
    return failures


def compare_threads(denkai: Path, repeats: int) -> None:
    print_head("Threads", "BEM, wall ms", "FEM, wall ms", labels=0)
    for threads in (1, 2):
        print_row(threads, *(f"{1000 * median_wall_seconds(runs):,.0f}"
                             for runs in alternate(denkai, TANK, repeats, threads).values()))


def compare_sizes(denkai: Path) -> None:
    columns = ("MiB", "Unknowns", "Error", "Reported")
    print_head("Holes", "BEM, ms", *columns, "FEM, ms", *columns, labels=0)
    case = {"exact": HOLES_EXACT, "doubt": HOLES_DOUBT}
    for count in HOLES:
        runs = [solve(denkai, JOBS / "bem/holes.yaml", perforated(count) | {"solve.method": method})
                for method in METHODS]
        print_row(f"{count * count:,}", *(cell for run in runs for cell in describe(case, [run])))


def main(denkai: Path, repeats: int) -> None:
    failures = compare_methods(denkai, repeats)
    print()
    compare_threads(denkai, repeats)
    print()
    compare_sizes(denkai)
    if failures:
        sys.exit(f"too slow or too large: {', '.join(failures)}")
