"""The notebook's figures. Differences in accuracy are drawn in points."""

from collections.abc import Mapping

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from eegrepro.evaluation.inference import summarise
from eegrepro.papers.jiang2020 import tables
from eegrepro.plots.charts import groups, keep_within_unit
from eegrepro.plots.scores import forest, in_points
from eegrepro.plots.signals import traces
from eegrepro.plots.style import DOTTED, PALETTE, RULE, colours, panels, shared_legend, styled
from eegrepro.study import Study


def examples(study: Study) -> Figure:
    """Draw the first channel of each class's first segment."""
    names, unit = (tables.RECORDED, "ADC units") if study.name == "Bonn" else ({}, "µV")
    firsts = {names.get(name, name): study.X[list(study.labels).index(name)][0] for name in study.classes}
    return traces(firsts, study.X.sfreq, [unit] * len(firsts))


def _by_feature(ax: Axes, rows: pd.DataFrame, hertz: np.ndarray | None) -> None:
    """Draw values from 0 to 1 along the features, or along frequency as the mean over channels."""
    rows = rows.T.groupby(np.arange(1, rows.shape[1] + 1) if hertz is None else hertz).mean().T
    ax.pcolormesh(rows.columns, np.arange(len(rows)), rows, cmap="Blues", vmin=0, vmax=1, rasterized=True)
    ax.set_yticks(range(len(rows)), rows.index)
    ax.set(ylim=(len(rows) - 0.5, -0.5))
    if hertz is not None and hertz.max() > 50:
        ax.plot(50, 1, "v", color=PALETTE[1], transform=ax.get_xaxis_transform(), clip_on=False, label="50 Hz mains")


def _strips(parts: Mapping[str, pd.DataFrame], hertz: np.ndarray | None, label: str, ylabel: str = "") -> Figure:
    figure, axes = panels(parts, 1, 0.4 + 0.15 * max(map(len, parts.values())), sharex=True)
    for ax, rows in zip(axes, parts.values(), strict=True):
        _by_feature(ax, rows, hertz)
        ax.set_ylabel(ylabel)
    axes[-1].set_xlabel("Feature" if hertz is None else "Frequency (Hz)")
    shared_legend(figure)
    figure.colorbar(axes[0].collections[0], ax=axes, label=label, shrink=0.8, aspect=30)
    return figure


@styled
def weights(fits: Mapping[str, np.ndarray], task: Study, hertz: np.ndarray | None) -> Figure:
    """Draw each ``W[feature, class]`` on its side."""
    sizes = {name: np.sqrt(np.abs(W.T) / (np.abs(W).max() or 1)) for name, W in fits.items()}
    parts = {name: pd.DataFrame(each, task.classes) for name, each in sizes.items()}
    return _strips(parts, hertz, "√(|weight| / the largest)", "Class")


@styled
def selections(table: pd.DataFrame, hertz: np.ndarray | None) -> Figure:
    """Draw how often each selector keeps each feature, with one panel a task."""
    by_task = groups(table.query("method != 'random features'"), "dataset")
    parts = {name: pd.DataFrame(list(rows["shares"]), rows["method"]) for name, rows in by_task.items()}
    return _strips(parts, hertz, "Share of splits that keep the feature")


@styled
def curves(scores: pd.DataFrame) -> Figure:
    """Draw each task's accuracy by the number of features, and beside it SDE-JS's mean lead over each method."""
    parts, colour = groups(scores, "dataset"), colours(scores["method"])
    figure, axes = panels([title for name in parts for title in (name, f"{name}: SDE-JS minus each")], 2, 1.8)
    for left, right, rows in zip(axes[::2], axes[1::2], parts.values(), strict=True):
        for name, line in groups(summarise(rows, ["method", "features"]), "method").items():
            ours = name == "SDE-JS"
            left.plot(line["features"], line["mean"], color=colour[name], label=name, lw=0.9 + ours, zorder=2 + ours)
        used = rows.query("method == 'SDE-JS'")["nonzero"].median()
        if rows["features"].min() <= used <= rows["features"].max():
            left.axvline(used, label="SDE-JS's zeros begin", **DOTTED)
        left.set(xlabel="Features kept", ylabel="Accuracy")
        keep_within_unit(left)
        leads = in_points(tables.against(rows, [name for name in colour if name != "SDE-JS"]))
        shades = list(leads["second"].map(colour))
        right.scatter(leads["difference"], leads["second"], 12, shades)
        right.hlines(leads["second"], leads["low"], leads["high"], shades)
        right.axvline(0, **RULE)
        right.set(xlabel="Points over the whole curve (95% interval)", ylim=(len(leads) - 0.5, -0.5))
    shared_legend(figure)
    return figure


@styled
def settings(grid: pd.DataFrame) -> Figure:
    """Draw what each theta and each depth gains over the smallest, averaged over the other, with its interval."""
    parts = groups(grid, "dataset")
    titles = [f"{name}: {what}" for name in parts for what in ("θ", "layers")]
    figure, axes = panels(titles, 2, 1.8 if len(parts) > 1 else 2.2, sharey=True)
    sides = {"theta": ("θ", tables.ADVISED_THETA), "layers": ("Layers", tables.ADVISED_LAYERS)}
    for ax, (rows, setting) in zip(axes, ((rows, each) for rows in parts.values() for each in sides), strict=True):
        values, (label, advised) = np.unique(rows[setting]), sides[setting]
        line = in_points(tables.paired(rows.assign(method=rows[setting]), [], [(each, values[0]) for each in values]))
        ax.axvspan(*advised, color="#eeeeee", label="the paper's advice")
        ax.axhline(0, **RULE)
        reach = line["high"] - line["difference"]
        ax.errorbar(values, line["difference"], reach, marker=".", color=PALETTE[1], label="mean and 95% interval")
        ax.set(xlabel=label, ylabel=f"Points over {f'θ = {values[0]:g}' if setting == 'theta' else 'one layer'}")
        if setting == "theta":
            ax.set_xscale("log")
            ax.xaxis.set_major_formatter("{x:g}")
        else:
            ax.set_xticks(values)
    shared_legend(figure)
    return figure


def simulated_gains(table: pd.DataFrame) -> Figure:
    """Draw each stack's gain over its single layer."""
    stacks = in_points(table.query("second != 'random features'"))
    return forest(stacks, "difference", "Points over E-JS at the same θ (95% interval)", y="first")


@styled
def shortcuts(table: pd.DataFrame) -> Figure:
    """Draw the balanced accuracy of the selectors and of the simple sets of powers."""
    figure = forest(table, "balanced", "Balanced accuracy (95% interval)", y="method", panel="dataset")
    for ax, own in zip(figure.axes, groups(table, "dataset").values(), strict=True):
        ax.axvline(own["chance"].iloc[0], label="chance", **DOTTED)
        ax.set_xlim(0, 1.02)
    shared_legend(figure)
    return figure


def readings(table: pd.DataFrame) -> Figure:
    """Draw SDE-JS's lead under each reading: over the usual selectors, and over E-JS."""
    rows = in_points(table.query("first == 'SDE-JS'"))
    titles = np.where(rows["second"] == "E-JS", "SDE-JS minus E-JS", "SDE-JS minus the usual selectors")
    return forest(rows.assign(title=titles), "difference", "Points (95% interval)", panel="title", hue="second")
