"""Figures of Granger networks."""

from collections.abc import Collection, Mapping, Sequence

import numpy as np
import pandas as pd
from matplotlib.figure import Figure

from eegrepro.plots.scalp import draw_head, projected
from eegrepro.plots.style import PALETTE, panels, shared_legend, styled


@styled
def granger_pair(x: np.ndarray, y: np.ndarray) -> Figure:
    """Draw two series, and what each one's last sample says about the other once its own past is used up."""
    figure, (both, forward, backward) = panels(
        ["Two channels", "Does x help to predict y?", "Does y help to predict x?"], 3, 2.0
    )
    for name, series, colour in (("x", x, PALETTE[0]), ("y", y, PALETTE[1])):
        both.plot(series[:40], color=colour, label=name, linewidth=0.9)
    both.set(xlabel="Sample", ylabel="Value")
    for ax, source, target, names in ((forward, x, y, "xy"), (backward, y, x, "yx")):
        surprise = target[1:] - np.polyval(np.polyfit(target[:-1], target[1:], 1), target[:-1])
        ax.plot(source[:-1], surprise, ".", color=PALETTE[-1], markersize=2)
        ends = np.array([source.min(), source.max()])
        ax.plot(ends, np.polyval(np.polyfit(source[:-1], surprise, 1), ends), color=PALETTE[2])
        ax.set(xlabel=f"{names[0]}, one sample earlier", ylabel=f"What {names[1]}'s own past misses")
    shared_legend(figure)
    return figure


@styled
def channel_map(names: Sequence[str], chosen: Collection[str]) -> Figure:
    """Draw every channel as a dot, and name the chosen ones."""
    figure, (ax,) = panels([f"{len(chosen)} of {len(names)} channels"], 1, 3.0)
    draw_head(ax, projected(names), chosen, 8)
    figure.set_figwidth(3.5)
    return figure


@styled
def scalp_networks(networks: Mapping[str, pd.DataFrame], n_edges: int = 20, columns: int = 4) -> Figure:
    """Draw the strongest edges of ``[target, source]`` matrices as arrows, with widths relative to the strongest."""
    figure, axes = panels(networks, columns, min(3.0, 7.6 / min(columns, len(networks))))
    places = projected(list(next(iter(networks.values())).index))
    edges = [network.loc[places.index, places.index].stack() for network in networks.values()]
    edges = [each[[a != b for a, b in each.index]].nlargest(n_edges) for each in edges]
    for ax, strengths in zip(axes, edges, strict=True):
        draw_head(ax, places, places.index, 5)
        strongest = strengths.max()
        ax.set_title(f"{ax.get_title()}\nstrongest edge {strongest:.2g}")
        for (target, source), strength in strengths[strengths > 0].items():
            arrow = {"arrowstyle": "-|>", "color": PALETTE[0], "linewidth": 2.5 * strength / strongest, "alpha": 0.75}
            arrow |= {"connectionstyle": "arc3,rad=0.2", "shrinkA": 5, "shrinkB": 6, "mutation_scale": 7}
            ax.annotate("", tuple(places.loc[target]), tuple(places.loc[source]), arrowprops=arrow)
    figure.supxlabel("Arrows run from source to target, with widths in proportion to strength", fontsize=7.5)
    return figure
