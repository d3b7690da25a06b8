"""Figures of the long table. Means carry our corrected intervals, never seaborn's bootstrap."""

from typing import Any

import numpy as np
import pandas as pd
from matplotlib.figure import Figure

from eegrepro.evaluation.inference import protocol_gap, summarise
from eegrepro.plots.charts import boxes, draw_points, groups, keep_within_unit, name_ticks, points, strip
from eegrepro.plots.style import DOTTED, PALETTE, RULE, colours, panels, shared_legend, styled

_ACCURACY = "Accuracy (mean, 95% interval)"


def in_points(tests: pd.DataFrame) -> pd.DataFrame:
    """Return differences in accuracy, and their intervals, in points."""
    return tests.assign(**100 * tests[["difference", "low", "high"]])


def titled(scores: pd.DataFrame, columns: list[str]) -> pd.DataFrame:
    """Add the column ``title``, from those of ``columns`` that vary."""
    varying = [name for name in columns if scores[name].nunique() > 1] or columns[:1]
    return scores.assign(title=scores[varying].astype(str).agg(", ".join, axis=1))


@styled
def accuracy(
    scores: pd.DataFrame, x: str = "method", by: tuple[str, ...] = ("dataset", "protocol"), columns: int = 4
) -> Figure:
    """Draw each split's accuracy as boxes over strips, with one panel for each group of ``by``."""
    scores = titled(scores, list(by))
    chance = dict(zip(scores["title"], scores["chance"], strict=True))
    return boxes(scores, x, "value", panel="title", ylabel="Accuracy, one dot a split", chance=chance, columns=columns)


@styled
def mean_accuracy(
    scores: pd.DataFrame,
    x: str,
    xlabel: str = "",
    *,
    hue: str | None = None,
    panel: str | None = None,
    ranked: bool = False,
) -> Figure:
    """Draw mean accuracy with its interval for each category of ``x``; ``ranked`` puts the best first."""
    table = summarise(scores, [name for name in (panel, x, hue) if name])
    table = table.sort_values("mean", ascending=False, kind="stable") if ranked else table
    chance = scores.groupby(panel)["chance"].first().to_dict() if panel else scores["chance"].iloc[0]
    return points(table, x, "mean", hue=hue, panel=panel, xlabel=xlabel, ylabel=_ACCURACY, chance=chance)


@styled
def both_protocols(scores: pd.DataFrame) -> Figure:
    """Draw accuracy by both protocols for each dataset, and under it strict minus paper with its interval.

    Where the protocols test the same subjects, each subject's change is a dot.
    """
    parts = groups(scores, "dataset")
    figure, axes = panels([*parts, *(f"{name}: the change" for name in parts)], len(parts), 2.2)
    for above, below, rows in zip(axes, axes[len(parts) :], parts.values(), strict=False):
        draw_points(
            above, summarise(rows, ["method", "protocol"]), "method", "mean", "protocol", colours(["paper", "strict"])
        )
        if (chance := rows["chance"].iloc[0]) > above.get_ylim()[0] - 0.2:
            above.axhline(chance, label="chance", **DOTTED)
        else:  # so far below, its line would only flatten the rest
            above.set_title(f"{above.get_title()}\nchance is {chance:.2f}")
        keep_within_unit(above)
        if not rows["overlap"].any():
            wide = rows.pivot_table("value", ["method", "split"], "protocol", sort=False)
            strip(
                data=(wide["strict"] - wide["paper"]).reset_index(name="change"),
                x="method",
                y="change",
                ax=below,
                alpha=0.25,
            )
        draw_points(below, protocol_gap(rows), "method", "difference", None, {"": PALETTE[2]})
        below.axhline(0, **RULE)
        for ax in (above, below):
            name_ticks(ax, list(rows["method"].unique()), len(parts))
            ax.set(xlabel="", ylabel="")
    axes[0].set_ylabel(_ACCURACY)
    axes[len(parts)].set_ylabel("Strict minus paper's protocol")
    shared_legend(figure)
    return figure


@styled
def forest(
    table: pd.DataFrame,
    x: str,
    xlabel: str,
    *,
    y: str = "reading",
    panel: str | None = None,
    hue: str | None = None,
    columns: int = 3,
) -> Figure:
    """Draw one row a reading, with its estimate ``x`` and the interval ``low`` to ``high``.

    A column ``printed`` is marked with a star. Differences get a line at zero.
    """
    parts, colour, names = groups(table, panel), colours(groups(table, hue)), list(table[y].unique())
    height = 0.55 + len(names) * max(0.24, 0.11 * len(colour))
    figure, axes = panels(parts, columns, height, sharey=True)
    for ax, rows in zip(axes, parts.values(), strict=True):
        levels = groups(rows, hue)
        for place, (level, own) in enumerate(levels.items()):
            at = np.array([names.index(name) for name in own[y]]) + (place - (len(levels) - 1) / 2) * 0.7 / len(levels)
            ax.hlines(at, own["low"], own["high"], color=colour[level], linewidth=1)
            ax.plot(
                own[x],
                at,
                "os^Dv<>P"[list(colour).index(level) % 8],
                color=colour[level],
                markersize=3.5,
                label=str(level),
            )
            if "printed" in own and own["printed"].notna().any():
                star: dict[str, Any] = {"markersize": 7, "markerfacecolor": "none", "markeredgewidth": 0.6}
                ax.plot(own["printed"], at, "k*", markeredgecolor="black", label="printed", **star)
        if x == "difference":
            ax.axvline(0, **RULE)
        ax.set_yticks(range(len(names)), map(str, names))
        ax.set(ylim=(len(names) - 0.5, -0.5), xlabel=xlabel)
        ax.locator_params(axis="x", nbins=4)
        ax.grid(axis="x", color="#eeeeee")
    shared_legend(figure)
    return figure
