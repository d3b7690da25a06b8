"""Matrices as images, and the steps of a procedure as a flow chart."""

import textwrap
from collections.abc import Mapping, Sequence

import numpy as np
import pandas as pd
from matplotlib.figure import Figure

from eegrepro.plots.style import PALETTE, panels, styled


@styled
def matrices(
    tables: Mapping[str, pd.DataFrame],
    label: str,
    *,
    xlabel: str = "",
    ylabel: str = "",
    limits: tuple[float, float] | None = None,
    annotate: str = "",
    columns: int = 4,
) -> Figure:
    """Draw matrices on one colour scale, diverging if ``limits`` span zero. ``annotate`` formats each cell."""
    low, high = limits or (min(t.min().min() for t in tables.values()), max(t.max().max() for t in tables.values()))
    columns = min(columns, len(tables))
    figure, axes = panels(tables, columns, min(3.2, 6.4 / columns + 0.25))
    for ax, table in zip(axes, tables.values(), strict=True):
        image = ax.imshow(
            table, "RdBu_r" if low < 0 < high else "cividis", vmin=low, vmax=high, aspect="auto", interpolation="none"
        )
        for axis, names in ((ax.xaxis, table.columns), (ax.yaxis, table.index)):
            every = -(-len(names) * columns // 64)
            axis.set_ticks(range(0, len(names), every), [str(name) for name in names[::every]], fontsize=6)
        longest = max(len(str(name)) for name in table.columns)
        if longest > 2 and longest * len(table.columns) * columns > 70:
            ax.tick_params(axis="x", rotation=90)
        for (row, column), value in np.ndenumerate(table.to_numpy()) if annotate else []:
            ink = "black" if value > (low + high) / 2 else "white"
            ax.text(column, row, format(value, annotate), ha="center", va="center", color=ink, fontsize=7)
    figure.supxlabel(xlabel, fontsize=8)
    figure.supylabel(ylabel, fontsize=8)
    figure.colorbar(image, ax=axes, label=label, shrink=0.8, aspect=30)
    return figure


@styled
def flow_chart(steps: Sequence[tuple[str, str]]) -> Figure:
    """Draw titled boxes from left to right."""
    figure, (ax,) = panels([""], 1, 0.6)
    ax.set(xlim=(0, len(steps)), ylim=(0, 1))
    ax.set_axis_off()
    for place, (title, text) in enumerate(steps):
        ax.bar(place + 0.5, 0.96, 0.86, 0.02, color="#eaf3f9", edgecolor=PALETTE[0])
        ax.text(place + 0.5, 0.88, title, ha="center", va="center", weight="bold")
        ax.text(place + 0.5, 0.76, textwrap.fill(text, 105 // len(steps)), ha="center", va="top", fontsize=7)
        if place:
            ax.annotate("", (place + 0.08, 0.5), (place - 0.08, 0.5), arrowprops={"arrowstyle": "->"})
    return figure
