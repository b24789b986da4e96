#!/usr/bin/env python3
"""Plots time against n from the CSV of bsda_bench or bsda_bench_mpi.

Example:
  bsda_bench gapped:256 gapped:512 gapped:1024 --csv > times.csv
  plot_times.py times.csv --output times.svg --title 'Definite problems, 2 cores'
"""

from __future__ import annotations

import argparse
import csv
import math
import sys
from itertools import cycle
from pathlib import Path

import matplotlib
from matplotlib.figure import Figure
from matplotlib.ticker import NullLocator, StrMethodFormatter

Curves = dict[str, dict[int, float]]  # solver -> n -> seconds


def read_curves(paths: list[Path]) -> Curves:
    """The best time of each solver at each n. Failed runs and repeated headers are left out."""
    curves: Curves = {}
    problems: dict[int, str] = {}
    for path in paths:
        with path.open(newline="", encoding="utf-8") as file:
            rows = csv.DictReader(file, restval="")
            if not {"problem", "solver", "n", "seconds"} <= set(rows.fieldnames or ()):
                raise ValueError(f"{path} is not the output of --csv")
            for row in rows:
                if row["seconds"] not in ("", "seconds"):
                    curve, n = curves.setdefault(row["solver"], {}), int(row["n"])
                    if problems.setdefault(n, row["problem"]) != row["problem"]:
                        raise ValueError(f"{problems[n]} and {row['problem']} have the same n")
                    curve[n] = min(curve.get(n, math.inf), float(row["seconds"]))
    if not curves:
        raise ValueError("there are no times to plot")
    return curves


def draw(curves: Curves, title: str) -> Figure:
    """BSDA's solvers are solid and the peers dashed. The legend runs from the slowest to the fastest."""

    def time_over_cube(solver: str) -> float:
        n = max(curves[solver])
        return curves[solver][n] / n**3

    figure = Figure(figsize=(8.5, 4.8), layout="constrained")
    axes = figure.subplots()
    for solver, marker in zip(sorted(curves, key=time_over_cube, reverse=True), cycle("osD^vP*X<>h")):
        ours = "BSEV" in solver or "BSDA" in solver
        style = {"linestyle": "-" if ours else "--", "linewidth": 2 if ours else 1.2}
        axes.loglog(*zip(*sorted(curves[solver].items())), marker=marker, markersize=5, label=solver, **style)
    axes.set_xticks(sorted({n for curve in curves.values() for n in curve}))
    axes.xaxis.set_minor_locator(NullLocator())
    for axis in (axes.xaxis, axes.yaxis):
        axis.set_major_formatter(StrMethodFormatter("{x:g}"))
    axes.set(xlabel="n, the order of A and B", ylabel="Time (s)", title=title)
    axes.grid(alpha=0.3)
    axes.legend(loc="upper left", bbox_to_anchor=(1, 1), frameon=False, handlelength=3)
    return figure


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("tables", nargs="+", type=Path, metavar="CSV")
    parser.add_argument("-o", "--output", type=Path, default=Path("times.svg"), help="default: %(default)s")
    parser.add_argument("--title", default="")
    args = parser.parse_args()
    # The same times give the same file.
    matplotlib.rcParams["svg.hashsalt"] = "bsda"
    try:
        draw(read_curves(args.tables), args.title).savefig(args.output, metadata={"Date": None})
    except (OSError, ValueError) as error:
        sys.exit(f"error: {error}")


if __name__ == "__main__":
    main()
