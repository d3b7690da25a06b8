"""Figures of the penalties, and of L1/2 against its rivals."""

from collections.abc import Callable, Mapping

import numpy as np
import pandas as pd
from matplotlib.figure import Figure

from eegrepro.claims.ledger import Claims
from eegrepro.evaluation.inference import estimate
from eegrepro.papers.chen2020 import tables
from eegrepro.plots.charts import boxes, curves, draw_points, keep_within_unit
from eegrepro.plots.scalp import scalp_maps
from eegrepro.plots.scores import forest, in_points
from eegrepro.plots.style import DOTTED, RULE, colours, panels, shared_legend, styled

_LEAD = "L1/2's lead (points)"


@styled
def penalty_shapes(penalties: Mapping[str, Callable[[np.ndarray], np.ndarray]]) -> Figure:
    """Draw each penalty, the pairs of weights that cost 1, and the b that minimises ``(b - w)^2 + penalty(b)``."""
    titles = ["The cost of one weight", "Two weights that cost 1 together", "What is left of a weight"]
    figure, (cost, ball, left) = panels(titles, 3, 2.1)
    w, fine, colour = np.linspace(-2, 2, 401), np.linspace(-2, 2, 4001), colours(penalties)
    for name, penalty in penalties.items():
        cost.plot(w, penalty(w), color=colour[name], label=name)
        ball.contour(w, w, penalty(w)[:, None] + penalty(w), [1], colors=[colour[name]], linewidths=1.2)
        left.plot(w[200:], fine[((fine - w[200:, None]) ** 2 + penalty(fine)).argmin(axis=1)], color=colour[name])
    left.plot([0, 2], [0, 2], label="no penalty", **DOTTED)
    cost.set(xlabel="Weight", ylabel="Penalty", ylim=(0, 2))
    ball.set(xlabel="First weight", ylabel="Second weight", xlim=(-1.2, 1.2), ylim=(-1.2, 1.2), aspect="equal")
    left.set(xlabel="Weight without a penalty", ylabel="Weight with the penalty")
    shared_legend(figure)
    return figure


@styled
def weights(coefs: Mapping[str, np.ndarray]) -> Figure:
    """Draw the largest weight that each penalty gives each column of the simulation."""
    sizes, colour = {name: np.abs(coef).max(axis=0) for name, coef in coefs.items()}, colours(coefs)
    titles = [f"{name} keeps {np.count_nonzero(size)} columns" for name, size in sizes.items()]
    figure, axes = panels(titles, 3, 1.9, sharey=True)
    for ax, (name, size) in zip(axes, sizes.items(), strict=True):
        kept = np.flatnonzero(size)
        ax.axvspan(0.8, 7.5, color="#eeeeee", label="the columns that carry the classes")
        ax.vlines(kept + 1, 0, size[kept], color=colour[name], linewidth=1)
        ax.plot(kept + 1, size[kept], ".", color=colour[name], markersize=4)
        ax.set(xscale="log", xlim=(0.8, 1100), xlabel="Column (log scale)")
        ax.set_xticks([1, 7, 100, 1000], ["1", "7", "100", "1000"])
        ax.minorticks_off()
    axes[0].set_ylabel("Largest |weight|")
    shared_legend(figure)
    return figure


@styled
def leads_by_seed(by_seed: pd.DataFrame) -> Figure:
    """Draw L1/2's lead over each rival on each simulated dataset, against how easy that dataset is."""
    colour = colours(by_seed.columns.drop(["seed", "true features"]))
    del colour["L1/2"]
    figure, axes = panels([f"Over {name}" for name in colour], 3, 2.1)
    for ax, name in zip(axes, colour, strict=True):
        lead = 100 * (by_seed["L1/2"] - by_seed[name])
        mean = estimate(lead)
        ax.axhspan(mean["low"], mean["high"], color="#dddddd", label="95% interval of the mean lead")
        ax.axhline(0, **RULE)
        ax.plot(100 * by_seed["true features"], lead, "o", color=colour[name], markersize=3)
        ax.set(xlabel="Accuracy with the true features (%)", ylabel=_LEAD if ax is axes[0] else "")
    shared_legend(figure)
    return figure


def leads(tests: pd.DataFrame, claims: Claims) -> Figure:
    """Draw L1/2's lead over each rival by the paper's protocol, beside the printed one."""
    rows = in_points(tests.query("protocol == 'paper'"))
    names = rows["dataset"] + ", paper protocol: L1/2 against " + rows["second"]
    printed = [100 * float(claims.printed[name]["gain"]) if name in claims else np.nan for name in names]
    return forest(rows.assign(printed=printed), "difference", _LEAD, y="second", panel="dataset")


@styled
def by_budget(penalised: pd.DataFrame) -> Figure:
    """Draw the penalised fits' accuracy at each budget, and under it L1/2's paired lead."""
    scores = penalised.query("protocol == 'paper'").sort_values("budget", kind="stable")
    datasets, budgets, colour = scores["dataset"].unique(), scores["budget"].unique(), colours(scores["method"])
    figure, axes = panels([*datasets, *(f"{name}: the lead" for name in datasets)], len(datasets), 2)
    for place, name in enumerate(datasets):
        rows = scores[scores["dataset"] == name]
        above, below = axes[place :: len(datasets)]
        means = rows.groupby(["method", "budget"], sort=False)["value"].mean().reset_index()
        draw_points(above, means, "budget", "value", "method", colour)
        above.axhline(rows["chance"].iloc[0], label="commonest class", **DOTTED)
        keep_within_unit(above)
        draw_points(below, in_points(tables.leads(rows, "budget")), "budget", "difference", "second", colour)
        below.axhline(0, **RULE)
        for ax in (above, below):
            ax.set_xticks(range(len(budgets)), [f"{each:g}" for each in budgets])
        below.set_xlabel("Features allowed")
    axes[0].set_ylabel("Accuracy")
    axes[len(datasets)].set_ylabel(_LEAD)
    shared_legend(figure)
    return figure


def refits(refit: pd.DataFrame) -> Figure:
    """Draw L1/2's lead at equal sizes, before and after the refit."""
    rows = in_points(refit.query("protocol == 'paper' and fit in ['penalised', 'refitted']"))
    return forest(rows, "difference", _LEAD, y="second", panel="dataset", hue="fit")


def readings(tests: pd.DataFrame) -> Figure:
    """Draw L1/2's leads under each reading, with a column a dataset, and a row a question that has readings."""
    tests = tests[tests.groupby("question")["reading"].transform("nunique") > 1]
    rows = in_points(tests).assign(title=tests["dataset"] + ", " + tests["question"])
    return forest(rows, "difference", _LEAD, panel="title", hue="second", columns=tests["dataset"].nunique())


def electrodes(weights: pd.DataFrame, top: pd.DataFrame) -> Figure:
    """Draw each dataset's weights on the scalp, and name the top electrodes."""
    maps = {name: rows.set_index("electrode")["weight"] for name, rows in weights.groupby("dataset", sort=False)}
    named = top.groupby("dataset")["electrode"].agg(list).to_dict()
    return scalp_maps(maps, "Weight, over the largest", named=named)


def operators(rules: pd.DataFrame) -> Figure:
    """Draw each rule for one weight."""
    lines = rules.melt("w", var_name="rule")
    xlabel, ylabel = "Weight without a penalty, w", "Weight with the penalty, b, at λ = 1"
    return curves(lines, "w", "value", hue="rule", dashed=["brute force"], xlabel=xlabel, ylabel=ylabel)


def ceilings(table: pd.DataFrame) -> Figure:
    """Draw the simulation's ceiling by its design, and the mean recall of L1/2 in the paper's Table 1."""
    rows = table.assign(title=table["label noise"].map("{:.0%} random labels".format))
    return boxes(
        rows, "separation", "value", panel="title", xlabel="Class separation", ylabel="Accuracy", printed=0.993
    )
