"""Values and connections on the head, seen from above with the nose up."""

from collections.abc import Collection, Mapping, Sequence
from itertools import combinations

import matplotlib as mpl
import mne
import numpy as np
import pandas as pd
import seaborn as sns
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from matplotlib.figure import Figure

from eegrepro.electrodes import template_positions
from eegrepro.errors import listed, log
from eegrepro.plots.style import PALETTE, panels, shared_legend, styled

_CENTRE = np.array([0.0, 0.018, 0.04])  # of the template head, in metres
_RIM = 1.78  # radians from the vertex; just below the outer ring of the 10-10 system


def _places(names: Sequence[str], known: Mapping[str, np.ndarray] | None = None) -> pd.DataFrame:
    """Project the channels that have a position onto the unit disc, and log the others."""
    placed = {name: known[name] for name in names} if known else template_positions(names)
    if len(placed) < len(names):
        log.warning(f"No known position, so not on the scalp plot: {listed(n for n in names if n not in placed)}.")
    x, y, z = (np.reshape(list(placed.values()), (-1, 3)) - _CENTRE).T
    reach = np.minimum(np.arctan2(np.hypot(x, y), z) / _RIM, 0.98) / np.hypot(x, y)
    return pd.DataFrame({"x": x * reach, "y": y * reach}, list(placed))


def _head(ax: Axes, places: pd.DataFrame, named: Collection[str], size: float = 6) -> None:
    turn = np.linspace(0, 2 * np.pi, 100)
    ax.plot(np.cos(turn), np.sin(turn), "k", [-0.13, 0, 0.13], [0.99, 1.12, 0.99], "k", linewidth=0.8)
    ax.plot(places["x"], places["y"], "k.", markersize=1.5)
    frame = {"boxstyle": "round,pad=0.15", "facecolor": "white", "edgecolor": "#555555", "linewidth": 0.4}
    for name, place in places[places.index.isin(named)].iterrows():
        ax.text(place["x"], place["y"], name, ha="center", va="center", fontsize=size, bbox=frame, zorder=5)
    ax.set(xlim=(-1.12, 1.12), ylim=(-1.08, 1.15), aspect="equal")
    ax.set_axis_off()


@styled
def scalp_maps(
    maps: Mapping[str, pd.Series],
    label: str,
    *,
    named: Mapping[str, Collection[str]] | None = None,
    limits: tuple[float, float] | None = None,
    columns: int = 4,
    positions: Mapping[str, np.ndarray] | None = None,
) -> Figure:
    """Interpolate values by channel on one colour scale, diverging if it spans zero. ``named`` get labels."""
    figure, axes = panels(maps, columns, min(3.0, 6.4 / min(columns, len(maps))))
    _paint(figure, axes, maps, label, named, limits, positions)
    return figure


def _paint(
    figure: Figure,
    axes: list[Axes],
    maps: Mapping[str, pd.Series],
    label: str,
    named: Mapping[str, Collection[str]] | None = None,
    limits: tuple[float, float] | None = None,
    positions: Mapping[str, np.ndarray] | None = None,
) -> None:
    low, high = limits or (min(each.min() for each in maps.values()), max(each.max() for each in maps.values()))
    if low < 0 < high:
        low, high = -max(-low, high), max(-low, high)
    cmap, norm = "RdBu_r" if low < 0 < high else "cividis", mpl.colors.Normalize(low, max(high, low + 1e-12))
    everywhere = _places(list(dict.fromkeys(name for values in maps.values() for name in values.index)), positions)
    for ax, (title, values) in zip(axes, maps.items(), strict=True):
        places = everywhere[everywhere.index.isin(values.index)]
        if len(places) >= 8:
            image, _ = mne.viz.plot_topomap(
                values[places.index].to_numpy(),
                places.to_numpy(),
                axes=ax,
                sphere=1.0,
                outlines=None,
                sensors=False,
                contours=0,
                cmap=cmap,
                cnorm=norm,
                extrapolate="head",
                res=96,
                show=False,
            )
            image.set_clip_path(mpl.patches.Circle((0, 0), 1, transform=ax.transData))
        else:  # too few to interpolate
            ax.scatter(places["x"], places["y"], 500, values[places.index], cmap=cmap, norm=norm)
        labelled = (named or {}).get(title, ())
        _head(ax, places, labelled, 6 if len(labelled) <= 10 else 5)
    figure.colorbar(mpl.cm.ScalarMappable(norm, cmap), ax=axes, label=label, shrink=0.8, aspect=20)


@styled
def class_maps(table: pd.DataFrame, label: str) -> Figure:
    """Map ``value`` by ``channel`` for two classes at each ``threshold``, and below them the first minus the second."""
    wide = table.pivot(index="channel", columns=["class", "threshold"], values="value")
    (first, second), levels = table["class"].unique(), table["threshold"].unique()
    maps = {f"{name}\nr > {level:g}": wide[name, level] for name in (first, second) for level in levels}
    gaps = {f"{first} − {second}\nr > {level:g}": wide[first, level] - wide[second, level] for level in levels}
    figure, axes = panels(maps | gaps, len(levels), 1.7)
    _paint(figure, axes[: len(maps)], maps, label)
    reach = max(1e-9, *(gap.abs().max() for gap in gaps.values()))
    _paint(figure, axes[len(maps) :], gaps, "Difference", limits=(-reach, reach))
    return figure


@styled
def neighbourhood(matrix: pd.DataFrame, threshold: float, channel: str) -> Figure:
    """Draw a correlation matrix, the graph of its entries above ``threshold``, and one channel's neighbourhood."""
    linked = (matrix > threshold) & ~np.eye(len(matrix), dtype=bool)
    near = list(matrix.index[linked[channel]])
    titles = ["Correlation over trials", f"Links where r > {threshold:g}", f"{channel} and its {len(near)} neighbours"]
    figure, (grid, whole, local) = panels(titles, 3, 2.2)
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
    places = _places(list(matrix.index))
    links = [(a, b) for a, b in combinations(places.index, 2) if linked.loc[a, b]]
    whole.add_collection(LineCollection([places.loc[list(link)] for link in links], colors=PALETTE[-1], linewidths=0.3))
    _head(whole, places, [channel])
    turns = np.linspace(0, 2 * np.pi, len(near), endpoint=False)
    ring = dict(zip(near, zip(np.sin(turns), np.cos(turns), strict=True), strict=True))
    spokes = [[(0, 0), place] for place in ring.values()]
    rims = [[ring[a], ring[b]] for a, b in combinations(near, 2) if linked.loc[a, b]]
    local.add_collection(LineCollection(spokes, colors=PALETTE[0], label=f"k = {len(spokes)} links of {channel}"))
    local.add_collection(LineCollection(rims, colors=PALETTE[1], label=f"t = {len(rims)} links between its neighbours"))
    for name, (x, y) in (ring | {channel: (0, 0)}).items():
        local.text(x, y, name, ha="center", va="center", fontsize=6, bbox={"boxstyle": "round", "facecolor": "white"})
    local.set(xlim=(-1.2, 1.2), ylim=(-1.2, 1.2), aspect="equal")
    local.set_axis_off()
    shared_legend(figure)
    return figure


@styled
def channel_map(names: Sequence[str], chosen: Collection[str]) -> Figure:
    """Draw every channel as a dot, and name the chosen ones."""
    figure, (ax,) = panels([f"{len(chosen)} of {len(names)} channels"], 1, 3.0)
    _head(ax, _places(names), chosen, 8)
    figure.set_figwidth(3.5)
    return figure


@styled
def scalp_networks(networks: Mapping[str, pd.DataFrame], n_edges: int = 20, columns: int = 4) -> Figure:
    """Draw the strongest edges of ``[target, source]`` matrices as arrows, with widths relative to the strongest."""
    figure, axes = panels(networks, columns, min(3.0, 7.6 / min(columns, len(networks))))
    places = _places(list(next(iter(networks.values())).index))
    edges = [network.loc[places.index, places.index].stack() for network in networks.values()]
    edges = [each[[a != b for a, b in each.index]].nlargest(n_edges) for each in edges]
    for ax, strengths in zip(axes, edges, strict=True):
        _head(ax, places, places.index, 5)
        strongest = strengths.max()
        ax.set_title(f"{ax.get_title()}\nstrongest edge {strongest:.2g}")
        for (target, source), strength in strengths[strengths > 0].items():
            arrow = {"arrowstyle": "-|>", "color": PALETTE[0], "linewidth": 2.5 * strength / strongest, "alpha": 0.75}
            arrow |= {"connectionstyle": "arc3,rad=0.2", "shrinkA": 5, "shrinkB": 6, "mutation_scale": 7}
            ax.annotate("", tuple(places.loc[target]), tuple(places.loc[source]), arrowprops=arrow)
    figure.supxlabel("Arrows run from source to target, with widths in proportion to strength", fontsize=7.5)
    return figure
