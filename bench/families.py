"""The changes that make a job in jobs/ as large as a benchmark wants it."""

from typing import Any

Changes = dict[str, Any]


def even_mesh(order: int, size: float) -> Changes:
    return {"solve": {"method": "fem", "order": order, "size": size, "steps": 0}}


def grid_of(cells: int) -> Changes:
    return {"solve.cells": cells, "solve.max_unknowns": 2e7}


def perforated(count: int) -> Changes:
    """For bem/holes.yaml, with so many holes along each side."""
    block = {"name": "block", "rectangle": {"from": [0, 0], "to": [count, count]}}
    rows = [{"circle": {"center": [0.5, row + 0.5], "radius": 0.3}, "material": "none",
             "repeat": {"count": count, "move": [1, 0]}} for row in range(count)]
    return {"geometry": [block, *rows]}


def block_of_balls(along_x: int, along_y: int, along_z: int) -> Changes:
    """For balls.yaml."""
    rows = [{"name": f"row{i}x{j}", "sphere": {"center": [3 * i, 3 * j, 0], "radius": 1},
             "material": "none", "repeat": {"count": along_z, "move": [0, 0, 3]}}
            for i in range(along_x) for j in range(along_y)]
    return {"geometry": rows, "conditions.all.at": [row["name"] for row in rows]}
