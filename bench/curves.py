"""Plots error against time, beside the peers' scripts, and cost against size.

Times are the CPU seconds of whole processes on one thread.
"""

import statistics
import sys
from collections.abc import Iterator
from math import inf, log
from pathlib import Path

from families import block_of_balls, even_mesh, grid_of
from peers import LARGE
from plots import Curves, Point, plot_costs, plot_errors
from runs import JOBS, errors, median_seconds, print_head, print_row, solve
from scripts import CASES, TITLES, run_script

TOLERANCES = [10.0**-digits for digits in range(2, 10)]
# In 3D, a tighter one takes too long.
TIGHTEST = {name: 1e-9 for name in CASES if name not in LARGE} | {"cube": 1e-6}

FAMILIES = {
    "2D finite elements, order 2":
        ("charged-square", [even_mesh(2, size) for size in (0.018, 0.009, 0.0045, 0.00225)]),
    "2D finite elements, order 8": ("coax", [even_mesh(8, size) for size in (16, 8, 4, 2, 1.1)]),
    "3D finite elements, order 3":
        ("cube", [even_mesh(3, size) for size in (0.3, 0.2, 0.148, 0.1, 0.068)]),
    "2D grid": ("ellipse", [grid_of(cells) for cells in (150, 316, 600, 1000, 2000)]),
    "3D grid": ("sphere", [grid_of(cells) for cells in (28, 44, 66, 98)]),
    "3D boundary elements":
        ("balls", [block_of_balls(side, side, side + 1) for side in (2, 3, 4, 6)]),
}


def own_curves(denkai: Path, name: str, repeats: int, understated: list[str]) -> Curves:
    """Prints a row of times, and adds to `understated` the runs that report too small an error.

    An error within the doubt of the exact answer is shown at that.
    """
    doubt = CASES[name].get("doubt", 1e-15)
    true, claimed, cells = [], [], []
    for tolerance in TOLERANCES:
        if tolerance < 0.99 * TIGHTEST[name]:
            cells.append("")
            continue
        runs = [solve(denkai, JOBS / f"{name}.yaml", {"solve.tolerance": tolerance}, weigh=False)
                for _ in range(repeats)]
        by_output = [errors(runs[0].result, {output: truth}, doubt=inf)
                     for output, truth in CASES[name]["exact"].items()]
        understated += [f"{name} at {tolerance:.0e} is off by {error:.1e}, not {reported:.1e}"
                        for error, reported in by_output if error > reported + doubt]
        seconds = median_seconds(runs)
        true.append((seconds, max(doubt, *(error for error, _ in by_output))))
        claimed.append((seconds, max(reported for _, reported in by_output)))
        cells.append(f"{1000 * seconds:,.0f}")
    print_row(name, *cells)
    return {"denkai": true, "denkai, as it reports": claimed}


def peer_points(peer: str, name: str, repeats: int) -> Iterator[Point]:
    for target in CASES[name]["peers"][peer]:
        answers = [run_script(peer, name, target) for _ in range(repeats)]
        yield statistics.median(answer.seconds for answer in answers), answers[0].error


def trace_errors(denkai: Path, repeats: int, file: Path) -> list[str]:
    """Returns the runs that report too small an error."""
    understated: list[str] = []
    print_head("CPU, ms, at a tolerance of", *(f"{tolerance:.0e}" for tolerance in TOLERANCES))
    cases = {name: own_curves(denkai, name, repeats, understated)
             | {TITLES[peer]: list(peer_points(peer, name, repeats))
                for peer in CASES[name]["peers"]}
             for name in TIGHTEST}
    plot_errors(cases, {name: CASES[name].get("doubt", 1e-15) for name in cases}, file)
    return understated


def exponent(points: list[Point]) -> float:
    """Of the power law through the last two."""
    (x0, y0), (x1, y1) = points[-2:]
    return log(y1 / y0) / log(x1 / x0)


def trace_costs(denkai: Path, file: Path) -> None:
    print_head("Method", "Unknowns", "CPU, s", "Grows as N to the", "MiB", "Grows as N to the")
    times, memories = {}, {}
    for title, (job, sizes) in FAMILIES.items():
        runs = [solve(denkai, JOBS / f"{job}.yaml", changes) for changes in sizes]
        times[title] = [(run.result["unknowns"], run.seconds) for run in runs]
        memories[title] = [(run.result["unknowns"], run.mebibytes) for run in runs]
        print_row(title, f"{runs[-1].result['unknowns']:,}", f"{runs[-1].seconds:.1f}",
                  f"{exponent(times[title]):.2f}", f"{runs[-1].mebibytes:,.0f}",
                  f"{exponent(memories[title]):.2f}")
    plot_costs(times, memories, file)


def main(denkai: Path, repeats: int, folder: Path) -> None:
    folder.mkdir(parents=True, exist_ok=True)
    understated = trace_errors(denkai, repeats, folder / "error-against-time.svg")
    print()
    trace_costs(denkai, folder / "cost-against-size.svg")
    print(f"\nThe plots are in {folder}.")
    if understated:
        sys.exit("\n".join(understated))
