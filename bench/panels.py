"""How the time and memory of 3D boundary elements grow with their number."""

import json
import tempfile
from math import log
from pathlib import Path

from runs import print_head, print_row, solve

# Balls along each side of a block of them. Each has 128 unknowns.
BLOCKS = [(4, 4, 5), (6, 6, 7), (9, 9, 10)]


def block_of_balls(counts: tuple[int, int, int]) -> dict[str, object]:
    rows = [{"name": f"row{i}x{j}", "sphere": {"center": [3 * i, 3 * j, 0], "radius": 1},
             "material": "none", "repeat": {"count": counts[2], "move": [0, 0, 3]}}
            for i in range(counts[0]) for j in range(counts[1])]
    return {"physics": "electrostatic", "space": "3d", "outside": "vacuum", "geometry": rows,
            "conditions": {"all": {"at": [row["name"] for row in rows], "potential": 1}},
            "outputs": {"Q": {"charge": "all"}},
            "solve": {"method": "bem", "tolerance": 1e-3, "steps": 0}}


def main(denkai: Path) -> None:
    print_head("Unknowns", "CPU, s", "MiB", "µs over N ln² N", "bytes over N ln² N", labels=0)
    with tempfile.TemporaryDirectory() as folder:
        job = Path(folder) / "balls.json"
        for counts in BLOCKS:
            job.write_text(json.dumps(block_of_balls(counts)), encoding="utf-8")
            run = solve(denkai, job, statuses=(0, 3))
            unknowns = run.result["unknowns"]
            measure = unknowns * log(unknowns) ** 2
            print_row(f"{unknowns:,}", f"{run.seconds:.1f}", f"{run.mebibytes:.0f}",
                      f"{1e6 * run.seconds / measure:.1f}",
                      f"{2**20 * run.mebibytes / measure:.0f}")
