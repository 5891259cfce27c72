"""Draws the benchmarks' curves as SVG."""

from math import log10
from pathlib import Path
from typing import Any

import matplotlib
from matplotlib.figure import Figure
from matplotlib.ticker import FuncFormatter, LogLocator, NullLocator

Point = tuple[float, float]
Curves = dict[str, list[Point]]

# Okabe and Ito's, which the colour-blind can tell apart.
COLOURS = ["#0072b2", "#56b4e9", "#d55e00", "#009e73", "#e69f00", "#cc79a7"]
MARKERS = "o.sD^v"

matplotlib.rcParams.update({"svg.fonttype": "none", "svg.hashsalt": "", "font.size": 9,
                            "font.sans-serif": ["DejaVu Sans"], "axes.titlesize": 10,
                            "axes.spines.top": False, "axes.spines.right": False,
                            "legend.frameon": False})

PLAIN = FuncFormatter(lambda value, _: f"{value:,g}")
POWERS = FuncFormatter(lambda value, _: f"1e{log10(value):.0f}")


def draw(axes: Any, curves: Curves, titles: list[str]) -> dict[str, Any]:
    """Returns the lines by title. A curve's place in `titles` gives its style."""
    lines = {}
    for title, points in curves.items():
        k = titles.index(title)
        lines[title], = axes.loglog(*zip(*points), color=COLOURS[k], marker=MARKERS[k],
                                    markersize=4, linewidth=1.2)
    for axis in (axes.xaxis, axes.yaxis):
        axis.set_major_locator(LogLocator(numticks=8))
        axis.set_minor_locator(NullLocator())
        axis.set_major_formatter(PLAIN)
    axes.grid(color="#e4e4e4", linewidth=0.6)
    return lines


def plot_errors(cases: dict[str, Curves], doubts: dict[str, float], file: Path) -> None:
    """A panel for each case, shaded where its exact answer is in doubt."""
    figure = Figure(figsize=(9.6, 5.4), layout="constrained")
    *panels, key = figure.subplots(2, len(cases) // 2 + 1, sharey=True).flat
    titles = list(dict.fromkeys(title for curves in cases.values() for title in curves))
    lines: dict[str, Any] = {}
    for axes, (name, curves) in zip(panels, cases.items()):
        lines |= draw(axes, curves, titles)
        shade = axes.axhspan(1e-16, doubts[name], color="#ececec", linewidth=0)
        axes.set(title=name, xlim=(2e-3, 20), ylim=(3e-16, 2e-2))
        axes.yaxis.set_major_formatter(POWERS)
    key.axis("off")
    key.legend([*lines.values(), shade], [*lines, "the known answer's doubt"], loc="center",
               fontsize=8).set_in_layout(False)
    figure.supxlabel("CPU time, s", fontsize=10)
    figure.supylabel("Relative error", fontsize=10)
    figure.savefig(file, metadata={"Date": None})


def plot_costs(times: Curves, memories: Curves, file: Path) -> None:
    figure = Figure(figsize=(9.6, 3.8), layout="constrained")
    *panels, key = figure.subplots(1, 3, width_ratios=[5, 5, 3])
    for axes, curves, label in zip(panels, (times, memories), ("CPU time, s", "Memory, MiB")):
        lines = draw(axes, curves, list(times))
        axes.set(xlabel="Unknowns", ylabel=label)
        axes.xaxis.set_major_formatter(POWERS)
    key.axis("off")
    key.legend(lines.values(), lines, loc="center")
    figure.savefig(file, metadata={"Date": None})
