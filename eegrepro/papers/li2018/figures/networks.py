"""Figures of the networks of channels."""

from collections.abc import Mapping
from itertools import combinations

import numpy as np
import pandas as pd
import seaborn as sns
from matplotlib.collections import LineCollection
from matplotlib.figure import Figure

from eegrepro.plots.charts import points
from eegrepro.plots.grids import heat_maps, matrices
from eegrepro.plots.scalp import draw_head, paint, projected
from eegrepro.plots.style import PALETTE, RULE, panels, shared_legend, styled

_NUMBER = "Feature (number in Table 1)"


def between_features(table: pd.DataFrame) -> Figure:
    """Draw ``feature_correlations`` for each rhythm."""
    labels = {"xlabel": _NUMBER, "ylabel": _NUMBER}
    return heat_maps(table, "first", "second", "r", "rhythm", "Pearson r", limits=(-1, 1), columns=2, **labels)


def between_channels(tables: Mapping[str, pd.DataFrame]) -> Figure:
    """Draw the channels' mean correlation matrices."""
    return matrices(tables, "Mean Pearson r", xlabel="Channel", ylabel="Channel", limits=(-1, 1))


@styled
def class_differences(tests: pd.DataFrame) -> Figure:
    """Draw the classes' paired difference in mean correlation, by feature and rhythm."""
    label = f"Mean r, {tests['first'].iloc[0]} minus {tests['second'].iloc[0]}\n(95% interval across subjects)"
    figure = points(tests, "number", "difference", hue="rhythm", xlabel=_NUMBER, ylabel=label)
    figure.axes[0].axhline(0, **RULE)
    return figure


@styled
def class_maps(table: pd.DataFrame, label: str) -> Figure:
    """Map ``value`` by ``channel`` for two classes at each ``threshold``, and below them the first minus the second."""
    wide = table.pivot(index="channel", columns=["class", "threshold"], values="value")
    (first, second), levels = table["class"].unique(), table["threshold"].unique()
    maps = {f"{name}\nr > {level:g}": wide[name, level] for name in (first, second) for level in levels}
    gaps = {f"{first} − {second}\nr > {level:g}": wide[first, level] - wide[second, level] for level in levels}
    figure, axes = panels(maps | gaps, len(levels), 1.7)
    paint(figure, axes[: len(maps)], maps, label)
    reach = max(1e-9, *(gap.abs().max() for gap in gaps.values()))
    paint(figure, axes[len(maps) :], gaps, "Difference", limits=(-reach, reach))
    return figure


@styled
def neighbourhood(matrix: pd.DataFrame, threshold: float, channel: str) -> Figure:
    """Draw a correlation matrix, the graph of its entries above ``threshold``, and one channel's neighbourhood."""
    linked = (matrix > threshold) & ~np.eye(len(matrix), dtype=bool)
    near = list(matrix.index[linked[channel]])
    titles = ["Correlation over trials", f"Links where r > {threshold:g}", f"{channel} and its {len(near)} neighbours"]
    figure, (grid, whole, local) = panels(titles, 3, 2.5)
    every = -(-len(matrix) // 16)
    bar = {"label": "Pearson r", "shrink": 0.7}
    sns.heatmap(
        matrix,
        ax=grid,
        cmap="RdBu_r",
        vmin=-1,
        vmax=1,
        square=True,
        cbar_kws=bar,
        rasterized=True,
        xticklabels=every,
        yticklabels=every,
    )
    grid.tick_params(labelsize=5.5, length=2)
    grid.set(xlabel="", ylabel="")
    places = projected(list(matrix.index))
    links = [(a, b) for a, b in combinations(places.index, 2) if linked.loc[a, b]]
    whole.add_collection(LineCollection([places.loc[list(link)] for link in links], colors=PALETTE[-1], linewidths=0.3))
    draw_head(whole, places, [channel])
    turns = np.linspace(0, 2 * np.pi, len(near), endpoint=False)
    ring = dict(zip(near, zip(np.sin(turns), np.cos(turns), strict=True), strict=True))
    spokes = [[(0, 0), place] for place in ring.values()]
    rims = [[ring[a], ring[b]] for a, b in combinations(near, 2) if linked.loc[a, b]]
    local.add_collection(LineCollection(spokes, colors=PALETTE[0], label=f"links of {channel}: k = {len(spokes)}"))
    local.add_collection(LineCollection(rims, colors=PALETTE[1], label=f"links among its neighbours: t = {len(rims)}"))
    for name, (x, y) in (ring | {channel: (0, 0)}).items():
        local.text(x, y, name, ha="center", va="center", fontsize=6, bbox={"boxstyle": "round", "facecolor": "white"})
    local.set(xlim=(-1.2, 1.2), ylim=(-1.2, 1.2), aspect="equal")
    local.set_axis_off()
    shared_legend(figure)
    return figure
