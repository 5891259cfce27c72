"""How the time and memory of 3D finite elements grow with their number."""

from pathlib import Path

from families import even_mesh
from runs import JOBS, print_head, print_row, solve

# Of the first mesh's edges, for about 1e5 and 1e6 unknowns of order 3.
SIZES = [0.148, 0.068]


def main(denkai: Path) -> None:
    print_head("Unknowns", "Iterations", "CPU, s", "µs an unknown", "MiB", labels=0)
    for size in SIZES:
        run = solve(denkai, JOBS / "cube.yaml", even_mesh(3, size))
        unknowns = run.result["unknowns"]
        print_row(f"{unknowns:,}", run.result["steps"][0]["iterations"], f"{run.seconds:.1f}",
                  f"{1e6 * run.seconds / unknowns:.0f}", f"{run.mebibytes:.0f}")
