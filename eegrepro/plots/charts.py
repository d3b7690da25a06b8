"""Charts of long tables. Columns named ``low`` and ``high`` are drawn as intervals."""

from collections.abc import Collection, Mapping
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import FuncFormatter, NullFormatter

from eegrepro.plots.style import colours, panels, shared_legend, styled

# One value for every panel, or one by the panel's name.
Label = str | Mapping[str, str]
Level = float | Mapping[str, float] | None


def _groups(table: pd.DataFrame, column: str | None) -> dict[Any, pd.DataFrame]:
    return dict(iter(table.groupby(column, sort=False))) if column else {"": table}


def _of(value: Any, panel: str) -> Any:
    return value.get(panel) if isinstance(value, Mapping) else value


def _finish(figure: Figure, names: Collection[str], xlabel: Label, ylabel: Label, chance: Level) -> Figure:
    for ax, name in zip(figure.axes, names, strict=True):
        first_column = (spec := ax.get_subplotspec()) is not None and spec.is_first_col()
        ax.set(
            xlabel=_of(xlabel, name), ylabel=_of(ylabel, name) if first_column or not isinstance(ylabel, str) else ""
        )
        if (level := _of(chance, name)) is not None:
            ax.axhline(level, color="#555555", linestyle=":", linewidth=1, label="chance")
    shared_legend(figure)
    return figure


def _name_ticks(ax: Axes, names: list[Any], columns: int) -> None:
    texts = [str(name) for name in names]
    crowding = len(texts) * max(map(len, texts)) * columns / 105
    turn: dict[str, Any] = (
        {"rotation": 90} if len(texts) * columns > 40 else {"rotation": 35, "ha": "right", "rotation_mode": "anchor"}
    )
    ax.set_xticks(range(len(texts)), texts, **(turn if crowding > 1 else {}))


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
    parts, colour = _groups(table, panel), colours(_groups(table, hue))
    figure, axes = panels(parts, columns, height, sharey=share_y)
    for ax, (name, rows) in zip(axes, parts.items(), strict=True):
        for level, line in _groups(rows, hue).items():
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
            ax.xaxis.set_major_formatter(FuncFormatter(lambda value, _: f"{value:g}"))
            ax.xaxis.set_minor_formatter(NullFormatter())
    return _finish(figure, parts, xlabel, ylabel, chance)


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
    parts, colour = _groups(table, panel), colours(_groups(table, hue))
    figure, axes = panels(parts, columns, height, sharey=share_y)
    for ax, rows in zip(axes, parts.values(), strict=True):
        names = list(rows[x].unique())
        for level, dots in _groups(rows, hue).items():
            shift = (list(colour).index(level) - (len(colour) - 1) / 2) * 0.65 / len(colour)
            places = np.array([names.index(name) for name in dots[x]]) + shift
            marker = "os^Dv<>P"[list(colour).index(level) % 8]
            ax.plot(places, dots[y], marker, color=colour[level], markersize=3.5, label=str(level))
            if "low" in dots:
                ax.vlines(places, dots["low"], dots["high"], color=colour[level], linewidth=0.8)
        _name_ticks(ax, names, min(columns, len(parts)))
        ax.set_xlim(-0.6, len(names) - 0.4)
        ax.grid(axis="y", color="#e6e6e6")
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
) -> Figure:
    """Draw a box plot of ``y`` for each category of ``x``."""
    parts, colour = _groups(table, panel), colours(_groups(table, x))
    figure, axes = panels(parts, columns, 2.3, sharey=True)
    for ax, rows in zip(axes, parts.values(), strict=True):
        groups = _groups(rows, x)
        for place, (name, group) in enumerate(groups.items()):
            fill = {"facecolor": colour[name], "alpha": 0.6}
            ax.boxplot(
                group[y],
                positions=[place],
                widths=0.6,
                patch_artist=True,
                boxprops=fill,
                medianprops={"color": "black"},
                flierprops={"markersize": 2},
            )
        _name_ticks(ax, list(groups), min(columns, len(parts)))
    return _finish(figure, parts, "", ylabel, chance)


def protocols(summary: pd.DataFrame, x: str, chance: Level, columns: int = 3) -> Figure:
    """Draw accuracy by the paper's protocol beside the strict one, one panel a dataset, from ``summarise``."""
    label = "Accuracy (mean, 95% interval)"
    return points(summary, x, "mean", hue="protocol", panel="dataset", ylabel=label, chance=chance, columns=columns)
