"""Charts of long tables. Columns named ``low`` and ``high`` are drawn as intervals."""

from collections.abc import Collection, Iterable, Mapping
from typing import Any

import numpy as np
import pandas as pd
import seaborn as sns
from matplotlib.axes import Axes
from matplotlib.collections import PathCollection
from matplotlib.figure import Figure
from matplotlib.ticker import FormatStrFormatter, NullFormatter

from eegrepro.evaluation.estimators import seeded
from eegrepro.plots.style import DOTTED, colours, panels, shared_legend, spelled_out, styled

# One value for every panel, or one by the panel's name.
Label = str | Mapping[str, str]
Level = float | Mapping[str, float] | None


def groups(table: pd.DataFrame, column: str | None, levels: Iterable[Any] = ()) -> dict[Any, pd.DataFrame]:
    """Split a table by a column, or not at all. ``levels`` come first, in their order, even without rows."""
    found = dict(iter(table.groupby(column, sort=False))) if column else {"": table}
    return dict.fromkeys(levels, table[:0]) | found


def _of(value: Any, panel: str) -> Any:
    return value.get(panel) if isinstance(value, Mapping) else value


def keep_within_unit(ax: Axes) -> None:
    """End the vertical axis at 0 and 1. An interval that runs past them is cut; a marker on them is drawn whole."""
    low, high = ax.get_ylim()
    ax.set_ylim(max(low, 0), min(high, 1))
    for marks in [*ax.lines, *(each for each in ax.collections if isinstance(each, PathCollection))]:
        marks.set_clip_on(False)
        marks.set_in_layout(False)


def _finish(figure: Figure, names: Collection[str], xlabel: Label, ylabel: Label, chance: Level) -> Figure:
    for ax, name in zip(figure.axes, names, strict=True):
        first_column = (spec := ax.get_subplotspec()) is not None and spec.is_first_col()
        ax.set(
            xlabel=_of(xlabel, name), ylabel=_of(ylabel, name) if first_column or not isinstance(ylabel, str) else ""
        )
        if (level := _of(chance, name)) is not None:
            ax.axhline(level, label="chance", **DOTTED)
    for ax, name in zip(figure.axes, names, strict=True):  # after every chance line, since panels may share an axis
        if _of(ylabel, name).startswith(("Accuracy", "AUC", "Mean accuracy")):
            keep_within_unit(ax)
    shared_legend(figure)
    return figure


def name_ticks(ax: Axes, names: list[Any], columns: int) -> None:
    texts = [spelled_out(name) for name in names]
    crowding = len(texts) * max(map(len, texts)) * columns / 105
    turn: dict[str, Any] = (
        {"rotation": 90} if len(texts) * columns > 24 else {"rotation": 35, "ha": "right", "rotation_mode": "anchor"}
    )
    ax.set_xticks(range(len(texts)), texts, **(turn if crowding > 1 else {}))


def strip(**options: Any) -> None:
    """Draw single values as a strip. seaborn jitters from NumPy's global generator, which is lent and restored."""
    plain = {} if "palette" in options else {"color": "#444444"}
    with seeded(0):
        sns.stripplot(**{"size": 2.5, "alpha": 0.55, "legend": False, "zorder": 2} | plain | options)


@styled
def curves(
    table: pd.DataFrame,
    x: str,
    y: str,
    *,
    hue: str | None = None,
    panel: str | None = None,
    xlabel: Label,
    ylabel: Label,
    chance: Level = None,
    log_x: Collection[str] | bool = False,
    mark: str | None = None,
    dashed: Collection[str] = (),
    columns: int = 3,
    height: float = 2.2,
    share_y: bool = True,
) -> Figure:
    """Draw lines. ``log_x`` may name panels; rows where the column ``mark`` is true get a tick along the bottom."""
    parts, colour = groups(table, panel), colours(groups(table, hue))
    figure, axes = panels(parts, columns, height, sharey=share_y)
    for ax, (name, rows) in zip(axes, parts.items(), strict=True):
        for level, line in groups(rows, hue).items():
            ax.plot(
                line[x],
                line[y],
                color=colour[level],
                label=str(level),
                marker="." if len(line) < 25 else "",
                markersize=4,
                linestyle=(0, (3, 3)) if level in dashed else "-",
            )
            if "low" in line:
                ax.fill_between(line[x], line["low"], line["high"], color=colour[level], alpha=0.12, linewidth=0)
        if mark and len(marked := rows.loc[rows[mark], x].unique()):
            ax.plot(marked, [0.03] * len(marked), "k|", markersize=4, transform=ax.get_xaxis_transform(), label=mark)
        if mark:
            ax.set_ymargin(0.14)
        if log_x is True or (log_x and name in log_x):
            ax.set_xscale("log")
            ax.xaxis.set_major_formatter(FormatStrFormatter("%g"))
            ax.xaxis.set_minor_formatter(NullFormatter())
    return _finish(figure, parts, xlabel, ylabel, chance)


def draw_points(ax: Axes, rows: pd.DataFrame, x: str, y: str, hue: str | None, colour: Mapping[Any, str]) -> None:
    names = list(rows[x].unique())
    for place, (level, dots) in enumerate(groups(rows, hue, colour).items()):
        places = np.array([names.index(name) for name in dots[x]]) + (place - (len(colour) - 1) / 2) * 0.65 / len(
            colour
        )
        ax.plot(places, dots[y], "os^Dv<>P"[place % 8], color=colour[level], markersize=3.5, label=str(level), zorder=4)
        if "low" in dots:
            ax.vlines(places, dots["low"], dots["high"], color=colour[level], linewidth=0.9, zorder=3)
    ax.set_xlim(-0.6, len(names) - 0.4)
    ax.grid(axis="y", color="#e6e6e6")


@styled
def points(
    table: pd.DataFrame,
    x: str,
    y: str,
    *,
    hue: str | None = None,
    panel: str | None = None,
    xlabel: Label = "",
    ylabel: Label,
    chance: Level = None,
    columns: int = 3,
    height: float = 2.4,
    share_y: bool = True,
) -> Figure:
    """Draw one estimate a category of ``x``, side by side for each ``hue``."""
    parts, colour = groups(table, panel), colours(groups(table, hue))
    figure, axes = panels(parts, columns, height, sharey=share_y)
    for ax, rows in zip(axes, parts.values(), strict=True):
        draw_points(ax, rows, x, y, hue, colour)
        name_ticks(ax, list(rows[x].unique()), min(columns, len(parts)))
    return _finish(figure, parts, xlabel, ylabel, chance)


@styled
def boxes(
    table: pd.DataFrame,
    x: str,
    y: str,
    *,
    panel: str | None = None,
    ylabel: Label,
    chance: Level = None,
    columns: int = 3,
    xlabel: Label = "",
    printed: float | None = None,
) -> Figure:
    """Draw a box plot of ``y`` for each category of ``x``, over its values, and a line at a ``printed`` value."""
    parts, colour = groups(table, panel), colours(groups(table, x))
    figure, axes = panels(parts, columns, 2.3, sharey=True)
    for ax, rows in zip(axes, parts.values(), strict=True):
        common = {"data": rows.reset_index(drop=True), "x": x, "y": y, "ax": ax}
        sns.boxplot(**common, hue=x, palette=colour, legend=False, width=0.6, showfliers=False, boxprops={"alpha": 0.6})
        strip(**common)
        if printed is not None:
            ax.axhline(printed, color="black", linestyle="--", linewidth=0.8, label="printed")
        name_ticks(ax, list(rows[x].unique()), min(columns, len(parts)))
    return _finish(figure, parts, xlabel, ylabel, chance)
