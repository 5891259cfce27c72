"""How the time and memory of an unfitted grid grow with its size."""

from math import pi, tanh
from pathlib import Path
from typing import Any

from families import grid_of
from runs import JOBS, errors, print_head, print_row, solve

EPS0 = 8.8541878128e-12


def square_energy() -> float:
    """Saint-Venant's series for the torsion of a square bar."""
    series = sum(tanh(n * pi / 2) / n**5 for n in range(1, 2000, 2))
    return EPS0 / 2 * (1 / 12 - 16 / pi**5 * series)


def print_rows(denkai: Path, name: str, sizes: list[int], exact: dict[str, Any]) -> None:
    job = JOBS / f"{name}.yaml"
    idle = solve(denkai, job, grid_of(8)).mebibytes
    for cells in sizes:
        run = solve(denkai, job, grid_of(cells))
        unknowns = run.result["unknowns"]
        error, reported = errors(run.result, exact, doubt=1e-10)
        print_row(name, f"{unknowns:,}", run.result["steps"][0]["iterations"], f"{run.seconds:.2f}",
                  f"{1e6 * run.seconds / unknowns:.1f}",
                  f"{2**20 * (run.mebibytes - idle) / unknowns:.0f}", f"{error:.0e}",
                  f"{reported:.0e}")


def main(denkai: Path) -> None:
    reference = solve(denkai, JOBS / "ellipse.yaml", {"solve.tolerance": 1e-10}).result
    print_head("Job", "Unknowns", "Iterations", "CPU, s", "µs an unknown", "Bytes an unknown",
               "Error", "Reported")
    print_rows(denkai, "ellipse", [316, 1000, 3162], {"P": reference["outputs"]["P"]["value"]})
    print_rows(denkai, "charged-square", [1024], {"W": square_energy()})
    print_rows(denkai, "sphere", [44, 98], {"E": [3 / 1002, 0, 0]})
