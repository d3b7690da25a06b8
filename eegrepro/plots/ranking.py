"""Who leads, and by how much."""

import numpy as np
import pandas as pd
from matplotlib.figure import Figure
from matplotlib.ticker import PercentFormatter

from eegrepro.plots.style import DOTTED, PALETTE, RULE, panels, styled


@styled
def leaderboard(ranking: pd.DataFrame) -> Figure:
    """Draw each protocol of ``ranking`` as a row: the methods' accuracies, and how far each lies behind the leader."""
    parts = dict(iter(ranking.groupby("protocol", sort=False)))
    titles = [title for name in parts for title in (name.capitalize(), "Behind the leader, in the same trials")]
    figure, axes = panels(titles, 2, 0.7 + 0.23 * ranking["rank"].max(), sharex="col", width_ratios=[3, 2])
    for level, gap, rows in zip(axes[::2], axes[1::2], parts.values(), strict=True):
        places, shades = np.arange(len(rows)), [PALETTE[1], *[PALETTE[0]] * (len(rows) - 1)]
        level.hlines(places, rows["low"], rows["high"], shades, linewidth=1.2)
        level.scatter(rows["mean"], places, 18, shades, zorder=3, clip_on=False)
        level.axvline(rows["chance"].iloc[0], **DOTTED)
        level.set_yticks(
            places, [f"{name}  {mean:.0%}" for name, mean in zip(rows["method"], rows["mean"], strict=True)]
        )
        behind = 100 * rows[["behind", "behind_low", "behind_high"]].astype(float)
        gap.hlines(places, behind["behind_low"], behind["behind_high"], PALETTE[0], linewidth=1.2)
        gap.scatter(behind["behind"].fillna(0), places, 18, shades, zorder=3)
        gap.axvline(0, **RULE)
        gap.set_yticks(places, [""] * len(rows))
        for ax in (level, gap):
            ax.set_ylim(len(rows) - 0.5, -0.5)
            ax.grid(color="#eeeeee")
            ax.tick_params(labelbottom=True)
    axes[0].set_xlim(max(0, ranking[["low", "mean", "chance"]].min(axis=None) - 0.03), 1)
    axes[0].xaxis.set_major_formatter(PercentFormatter(1, decimals=0))
    axes[-2].set_xlabel("Balanced accuracy, with its 95% interval; dotted: chance")
    axes[-1].set_xlabel("Points, with the 95% interval")
    return figure
