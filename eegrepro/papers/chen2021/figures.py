"""Figures of Granger networks, and of their tests."""

from collections.abc import Collection, Mapping, Sequence

import numpy as np
import pandas as pd
from matplotlib.figure import Figure

from eegrepro.claims.published import published_table
from eegrepro.evaluation.metrics import confusion_matrix
from eegrepro.networks.granger import edge_strengths
from eegrepro.papers.chen2021.recovery import AUC, BEST
from eegrepro.plots.charts import points
from eegrepro.plots.grids import matrices
from eegrepro.plots.scalp import draw_head, projected
from eegrepro.plots.scores import forest, in_points
from eegrepro.plots.style import PALETTE, panels, shared_legend, styled
from eegrepro.study import Study

_ENDS = ["difference", "low", "high"]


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


def mean_networks(described: Sequence[Study], sites: Sequence[str], candidate: int) -> Figure:
    """Draw the mean network of each class (down) and method (across), in the last dataset and its last band."""
    between, means = ~np.eye(len(sites), dtype=bool), {}
    networks = [each for each in described if each.name == described[-1].name and each.X.ndim == 3]
    for side in described[-1].classes:
        for each in networks:
            matrix = np.zeros(between.shape)
            matrix[between] = each.X[each.labels == side, min(candidate, each.X.shape[1] - 1), -between.sum() :].mean(0)
            means[f"{each.tags['method']}, {side}"] = pd.DataFrame(matrix, sites, sites)
    return scalp_networks(means, columns=len(networks))


def graphs(coefs: Mapping[str, np.ndarray]) -> Figure:
    """Draw the strengths of the arrows between different channels."""
    tables = {name: pd.DataFrame(edge_strengths(coef) * (1 - np.eye(coef.shape[1]))) for name, coef in coefs.items()}
    figure = matrices(tables, "Strength", xlabel="Source", ylabel="Target", limits=(0, 0.5), columns=5, height=1.2)
    for ax in figure.axes[: len(tables)]:
        ax.set(xticks=[], yticks=[], aspect="equal")
    return figure


def recovery(means: pd.DataFrame) -> Figure:
    """Draw each method's error at its best alpha."""
    rows = means[(means["metric"] == BEST) & (means["method"] != "true prior")]
    return points(rows, "noise", "mean", hue="method", xlabel="Design", ylabel="Relative error (95% interval)")


def prior_effects(tests: pd.DataFrame) -> Figure:
    """Draw what each prior changes in LAPPS's error and AUC."""
    errors, areas = (tests[tests["metric"] == metric].copy() for metric in (BEST, AUC))
    errors[_ENDS] = 100 * np.expm1(errors[_ENDS])
    rows = pd.concat([errors, areas]).replace({"first": {"SC-SGA": "correlation prior (SC-SGA)"}})
    figure = forest(rows, "difference", "", y="noise", panel="metric", hue="first")
    figure.axes[0].set_xlabel("Change from LAPPS (%); left is better")
    figure.axes[1].set_xlabel("Change from LAPPS; right is better")
    return figure


def next_segment(tests: pd.DataFrame) -> Figure:
    """Draw the changes in the error of prediction."""
    rows = tests.assign(pair=tests["first"] + " against " + tests["second"])
    figure = forest(rows, "difference", "Change in error (%, 95% interval over subjects); left is better", y="pair")
    figure.axes[0].locator_params(axis="x", nbins=8)
    return figure


def confusions(scores: pd.DataFrame) -> Figure:
    """Draw each method's confusion matrix."""
    shares = {method: confusion_matrix(rows) for method, rows in scores.groupby("method", sort=False)}
    return matrices(shares, "Share of the true class", xlabel="Predicted", ylabel="True", limits=(0, 1), annotate=".2f")


def leads(tests: pd.DataFrame, y: str = "second", panel: str = "dataset") -> Figure:
    """Draw SC-SGA's leads by ridge under both protocols, in points, beside the printed gains."""
    gains = published_table("chen2021").set_index("claim")["gain"]
    rows = in_points(tests.query("classifier == 'ridge'"))
    printed = ("SC-SGA against " + rows["second"] + ", by ridge, paper protocol").map(gains)
    rows["printed"] = 100 * printed.where(rows["protocol"] == "paper")
    figure = forest(rows, "difference", "SC-SGA's lead (points)", y=y, panel=panel, hue="protocol")
    figure.axes[0].locator_params(axis="x", nbins=8 if len(figure.axes) == 1 else 4)
    return figure
