#!/usr/bin/python3
"""Draws the recording head's field beside Karlqvist's: head_figure.py WHOLE.csv HALF.csv > SVG."""

import csv
import math
import sys
from collections.abc import Iterable

GAP, SPACING = 0.5, 0.15  # µm
DEEP_FIELD = 180.3  # kA/m in the gap: 90.1 % of the ampere-turns
COLOURS = {"x": "#0072b2", "y": "#d55e00", "z": "#009e73"}

Point = tuple[float, float]


def karlqvist(x: float) -> dict[str, float]:
    ahead, behind = GAP / 2 + x, GAP / 2 - x
    spread = math.log((ahead**2 + SPACING**2) / (behind**2 + SPACING**2))
    return {"x": DEEP_FIELD / math.pi * (math.atan(ahead / SPACING) + math.atan(behind / SPACING)),
            "y": DEEP_FIELD / (2 * math.pi) * spread}


def read(path: str, axis: str) -> list[Point]:
    with open(path, encoding="utf-8") as file:
        rows = [{name.split()[0]: float(value) for name, value in row.items()}
                for row in csv.DictReader(file)]
    return [(1e6 * row["x"], row[f"field_{axis}"] / 1e3) for row in rows]


def place(x: float, field: float) -> Point:
    return round(370 + 290 * x, 1), round(225 - 1.6 * field, 1)


def line(points: Iterable[Point], colour: str, style: str) -> str:
    path = " ".join("{},{}".format(*place(*point)) for point in points)
    return f'<polyline points="{path}" fill="none" stroke="{colour}" {style}/>'


def text(at: Point, words: str, anchor: str = "middle", colour: str = "black") -> str:
    return f'<text x="{at[0]}" y="{at[1]}" text-anchor="{anchor}" fill="{colour}">{words}</text>'


def main(whole: str, half: str) -> None:
    print('<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 690 430" font-size="13" '
          'font-family="sans-serif"><rect width="690" height="430" fill="white"/>')
    for field in range(-80, 121, 40):
        print(line([(-1, field), (1, field)], "#ddd", ""))
        print(text((72, place(0, field)[1] + 4), str(field), "end"))
    for x in (-1, -0.5, 0, 0.5, 1):
        print(line([(x, -95), (x, 125)], "#ddd", ""), text((place(x, 0)[0], 394), str(x)))
    print(text((370, 418), "x, µm"), text((40, 16), "kA/m"))
    for row, (axis, colour) in enumerate(COLOURS.items()):
        points = read(whole, axis)
        print(line(points, colour, 'stroke-width="2"'))
        if axis != "z":
            print(line([(x, karlqvist(x)[axis]) for x, _ in points], colour,
                       'stroke-dasharray="5 4"'))
        for point in read(half, axis)[::4]:
            print('<circle cx="{}" cy="{}" r="3" fill="{}"/>'.format(*place(*point), colour))
        print(text((95, 52 + 18 * row), f"H{axis}", "start", colour))
    for row, words in enumerate(["line: whole", "dots: half", "dashes: Karlqvist"]):
        print(text((530, 52 + 18 * row), words, "start"))
    print("</svg>")


if __name__ == "__main__":
    main(*sys.argv[1:])
