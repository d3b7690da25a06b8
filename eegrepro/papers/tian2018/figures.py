"""Figures of the ERPs, the behaviour and the planted effect."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
import pandas as pd
import scipy.stats
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from eegrepro.evaluation.inference import LEVEL, summarise
from eegrepro.papers.tian2018.erp_group import ErpGroup
from eegrepro.plots.charts import groups, keep_within_unit
from eegrepro.plots.erp import axes_through_zero
from eegrepro.plots.style import PALETTE, colours, panels, shared_legend, styled


def _band(ax: Axes, times: np.ndarray, rows: np.ndarray, colour: str, label: str) -> np.ndarray:
    """Draw the mean of ``[unit, time]`` with its 95% interval, and return where that excludes zero."""
    mean, reach = rows.mean(axis=0), scipy.stats.t.ppf(1 - LEVEL / 2, len(rows) - 1) * scipy.stats.sem(rows)
    ax.plot(times, mean, color=colour, linewidth=0.9, label=label)
    ax.fill_between(times, mean - reach, mean + reach, color=colour, alpha=0.18, linewidth=0)
    return np.abs(mean) > reach


@styled
def waveforms(group: ErpGroup) -> Figure:
    """Draw both conditions and their difference at each site, with the left hemisphere on the left."""
    side = {site: np.sign(round(group.positions[site][0], 2)) for site in group.sites}
    halves = {
        name: [site for site in group.sites if side[site] == sign]
        for name, sign in (("Left", -1), ("Midline", 0), ("Right", 1))
    }
    halves = {name: sites for name, sites in halves.items() if sites}
    rows = max(map(len, halves.values()))
    grid = [(name, sites[row] if row < len(sites) else "") for row in range(rows) for name, sites in halves.items()]
    figure, axes = panels([f"{name}: {site}" for name, site in grid], len(halves), 1.2, sharex=True, sharey=True)
    first, second = group.conditions
    waves = {first: group.at_sites(first), second: group.at_sites(second)}
    colour = colours([first, second, "difference"])
    for ax, (_, site) in zip(axes, grid, strict=True):
        if not site:
            ax.set_visible(False)
            continue
        own = {name: each[:, group.sites.index(site)] for name, each in waves.items()}
        for name, each in own.items():
            _band(ax, group.times, each, colour[name], name)
        marked = group.times[
            _band(ax, group.times, own[first] - own[second], colour["difference"], f"{first} minus {second}")
        ]
        ax.plot(
            marked,
            [0.04] * len(marked),
            "k|",
            markersize=3,
            transform=ax.get_xaxis_transform(),
            label="p < 0.05, uncorrected",
        )
        axes_through_zero(ax)
        ax.set_ymargin(0.12)
    for ax in axes[:: len(halves)]:
        ax.set_ylabel("µV")
    for ax in axes[-len(halves) :]:
        ax.set_xlabel("Time from the picture's onset (ms)")
    shared_legend(figure)
    figure.set_label(group.data)
    return figure


@styled
def subject_waveforms(cleaned: Mapping[str, dict[str, Any]], sites: Sequence[str], windows: pd.DataFrame) -> Figure:
    """Draw each subject's conditions at some sites, over trials, and shade the window that its features come from."""
    spans = windows.groupby("subject")[["start_ms", "end_ms"]].median()
    grid = [(subject, site) for subject in spans.index for site in sites]
    figure, axes = panels(
        [f"Subject {subject}, {site}" for subject, site in grid], len(sites), 1.3, sharex=True, sharey="row"
    )
    for ax, (subject, site) in zip(axes, grid, strict=True):
        own = cleaned[subject]
        for name, colour in colours(own["events"]).items():
            _band(
                ax,
                own["times"] * 1000,
                own["signals"][own["conditions"] == name, own["ch_names"].index(site)],
                colour,
                name,
            )
        ax.axvspan(*spans.loc[subject], color="#cccccc", alpha=0.6, linewidth=0, zorder=0, label="the window chosen")
        ax.axvline(170, color="black", linestyle=":", linewidth=0.8, label="170 ms")
        axes_through_zero(ax)
    for ax in axes[:: len(sites)]:
        ax.set_ylabel("µV")
    for ax in axes[-len(sites) :]:
        ax.set_xlabel("Time from the marker (ms)")
    shared_legend(figure)
    return figure


@styled
def trials_and_average(cleaned: dict[str, Any], site: str) -> Figure:
    """Draw one channel's single trials as an image, and their average."""
    times, trials = cleaned["times"] * 1000, cleaned["signals"][:, cleaned["ch_names"].index(site)]
    figure, (image, average) = panels(
        [f"{len(trials)} single trials at {site}", "Their average, with its 95% interval"], 2, 2.2
    )
    reach = np.percentile(np.abs(trials), 98)
    drawn = image.imshow(
        trials,
        "RdBu_r",
        aspect="auto",
        vmin=-reach,
        vmax=reach,
        interpolation="nearest",
        extent=(times[0], times[-1], len(trials), 0),
    )
    figure.colorbar(drawn, ax=image, label="µV")
    image.axvline(0, color="black", linewidth=0.6)
    _band(average, times, trials, PALETTE[0], "")
    axes_through_zero(average)
    image.set(xlabel="Time from the event (ms)", ylabel="Trial")
    average.set(xlabel="Time from the event (ms)", ylabel="µV")
    return figure


@styled
def behaviour(by_subject: pd.DataFrame, tests: pd.DataFrame) -> Figure:
    """Draw each measure's mean and SD by condition, with a starred bracket over each pair that differs."""
    parts = {
        (name, measure): own
        for name, rows in groups(by_subject, "dataset").items()
        for measure, own in groups(rows, "measure").items()
    }
    figure, axes = panels([f"{name}: {measure}" for name, measure in parts], 2, 2.1)
    for ax, ((name, measure), rows) in zip(axes, parts.items(), strict=True):
        table = summarise(rows, ["condition"])
        names = table["condition"].tolist()
        for place, (row, colour) in enumerate(zip(table.itertuples(), colours(names).values(), strict=True)):
            ax.errorbar(place, row.mean, row.sd, fmt="o", color=colour, markersize=4, capsize=3, linewidth=1)
        top, step = (table["mean"] + table["sd"]).max(), 0.1 * np.ptp(ax.get_ylim())
        differing = tests[(tests["dataset"] == name) & (tests["measure"] == measure) & (tests["p"] < LEVEL)]
        for level, row in enumerate(differing.itertuples(), 1):
            ends, height = sorted([names.index(row.first), names.index(row.second)]), top + 1.3 * level * step
            ax.plot(np.repeat(ends, 2), height - np.array([0.3, 0, 0, 0.3]) * step, color="black", linewidth=0.6)
            ax.text(
                np.mean(ends),
                height - 0.35 * step,
                "*" * sum(row.p < each for each in (0.05, 0.01, 0.001)),
                ha="center",
                va="bottom",
            )
        ax.set_xticks(range(len(names)), names)
        ax.set(xlim=(-0.5, len(names) - 0.5), ylabel=f"{'RT (ms)' if measure == 'RT' else measure}, mean ± SD")
        if measure == "Accuracy":  # the brackets may rise above 1, but the scale does not
            ax.set_yticks([tick for tick in ax.get_yticks() if ax.get_ylim()[0] <= tick <= 1])
            ax.spines["left"].set_bounds(ax.get_ylim()[0], min(1, ax.get_ylim()[1]))
    return figure


@styled
def effect_curves(table: pd.DataFrame, real: pd.Series, printed: float) -> Figure:
    """Draw accuracy against the ``measured`` effect for each dataset, over the sizes of ``real`` subjects' effects."""
    parts, colour = groups(table, "dataset"), colours(table["classifier"])
    figure, axes = panels(parts, 2, 2.6, sharex=True, sharey=True)
    for ax, rows in zip(axes, parts.values(), strict=True):
        for name, line in groups(rows, "classifier").items():
            ax.plot(line["measured"], line["mean"], ".-", color=colour[name], linewidth=0.9, label=name)
            ax.fill_between(line["measured"], line["low"], line["high"], color=colour[name], alpha=0.1, linewidth=0)
        ax.axhline(printed, color="black", linestyle="--", linewidth=0.8, label="printed")
        ax.axhline(0.5, color="#555555", linestyle=":", linewidth=1, label="chance")
        ax.plot(
            real,
            [0.04] * len(real),
            "|",
            color="black",
            transform=ax.get_xaxis_transform(),
            label="real subjects, faces against cars",
        )
        ax.set(xlabel="Difference in the N170's amplitude (µV)", ylim=(0.4, 1))
        keep_within_unit(ax)
    axes[0].set_ylabel("Accuracy (mean, 95% interval)")
    shared_legend(figure)
    return figure
