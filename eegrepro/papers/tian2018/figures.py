"""Figures of the experiment, the ERPs, the behaviour and the classifiers."""

from collections.abc import Mapping, Sequence
from typing import Any

import mne
import numpy as np
import pandas as pd
import scipy.stats
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from eegrepro.evaluation.inference import LEVEL, summarise
from eegrepro.papers.tian2018.erp_group import ErpGroup
from eegrepro.plots.charts import boxes, groups, keep_within_unit, strip
from eegrepro.plots.erp import axes_through_zero
from eegrepro.plots.scalp import scalp_maps
from eegrepro.plots.scores import forest, in_points
from eegrepro.plots.signals import traces
from eegrepro.plots.style import DOTTED, PALETTE, colours, panels, shared_legend, styled

_SHADE: dict[str, Any] = {"color": "#cccccc", "alpha": 0.6, "linewidth": 0, "zorder": 0}


@styled
def trial_sequence() -> Figure:
    """Draw one trial of the experiment, as the paper's text gives it."""
    figure, (ax,) = panels([""], 1, 1.3)
    spans = [(0, -500, 0, "fixation cross"), (0, 0, 500, "a face"), (2, -200, 280, "epoch")]
    spans.append((1, 0, 1200, "key 1: positive, 2: neutral, 3: negative"))
    for (row, start, end, text), colour in zip(spans, PALETTE, strict=False):
        ax.barh(row, end - start, 0.75, start, color=colour, alpha=0.3)
        ax.text(start + 15, row, text, va="center")
    ax.plot(170, 2, "kv", markersize=4)
    ax.text(150, 2, "N170", ha="right", va="center")
    ax.set_yticks(range(3), ["Screen", "Response", "EEG"])
    ax.set(xlabel="Time from the face's onset (ms)", ylim=(2.6, -0.6), xticks=[-500, -200, 0, 170, 280, 500, 1200])
    return figure


def largest_blink(stages: Mapping[str, mne.io.BaseRaw]) -> Figure:
    """Draw six seconds at Fpz around the second stage's largest blink, at each stage of cleaning."""
    filtered = list(stages.values())[1]
    rate = round(filtered.info["sfreq"])
    start = max(0, filtered.get_data("Fpz").argmax() - 3 * rate)
    signals = {name: each.get_data("Fpz", start, start + 6 * rate, units="uV")[0] for name, each in stages.items()}
    return traces(signals, rate, ["µV"] * len(stages), share_y=True)


def p_map(group: ErpGroup, measure: str) -> Figure:
    """Draw the p of the conditions' difference over the head, with that difference's sign."""
    title, label = " minus ".join(group.conditions), "−log10 p, signed (±1.3 is p = 0.05)"
    signed = -np.log10(group.p_values(measure)) * np.sign(group.differences(measure).mean())
    figure = scalp_maps({title: signed}, label, named={title: group.sites}, positions=group.positions)
    figure.set_label(group.data)
    return figure


def amplitude_differences(tests: pd.DataFrame) -> Figure:
    """Draw each pair of conditions under each measure."""
    rows = tests.assign(pair=tests["dataset"] + ": " + tests["first"] + " − " + tests["second"])
    return forest(rows, "difference", "Difference in amplitude (µV), with its 95% interval", y="pair", hue="measure")


def accuracy_differences(tests: pd.DataFrame) -> Figure:
    """Draw each pair of classifiers under each reading, in points."""
    rows = in_points(tests).assign(pair=tests["first"] + " − " + tests["second"])
    return forest(rows, "difference", "Difference in accuracy (points), with its 95% interval", y="pair", hue="reading")


def accuracy_by_subject(table: pd.DataFrame, printed: float) -> Figure:
    """Draw each subject's balanced accuracy for each classifier, between chance and the ``printed`` accuracy."""
    label = "Balanced accuracy, one dot a subject"
    return boxes(table, "classifier", "value", panel="dataset", ylabel=label, chance=0.5, printed=printed)


@styled
def seconds(timings: pd.DataFrame) -> Figure:
    """Draw each subject's computing time for each classifier and ``comparison``."""
    parts = groups(timings, "comparison")
    figure, axes = panels(parts, 2, 0.4 + 0.3 * timings["classifier"].nunique(), sharex=True, sharey=True)
    for ax, rows in zip(axes, parts.values(), strict=True):
        palette = colours(rows["classifier"])
        strip(data=rows, x="CT", y="classifier", hue="classifier", palette=palette, size=5, alpha=0.8, ax=ax)
        ax.set(xscale="log", xlabel="Seconds a fold, one dot a subject", ylabel="")
        ax.xaxis.set_major_formatter("{x:g}")
    return figure


@styled
def one_trial(times: np.ndarray, waves: np.ndarray, labels: np.ndarray, window: np.ndarray, odds: np.ndarray) -> Figure:
    """Draw the first of ``waves`` against the others' averages, and its log odds among theirs."""
    figure, (wave, scores) = panels(["The best electrode", "The classifier's verdict"], 2, 2.2)
    for name, colour in colours(np.unique(labels)).items():
        others = np.flatnonzero(labels[1:] == name) + 1
        wave.plot(times, waves[others].mean(axis=0), color=colour, label=f"training trials: {name}")
        scores.hist(odds[others], 20, range=(odds.min(), odds.max()), color=colour, alpha=0.5)
    wave.plot(times, waves[0], color="black", linewidth=0.8, label=f"the test trial: {labels[0]}")
    wave.axvspan(*times[window[[0, -1]]], label="the window chosen", **_SHADE)
    scores.axvline(odds[0], color="black", linewidth=0.8)
    scores.axvline(0, label="the boundary", **DOTTED)
    wave.set(xlabel="Time from the event (ms)", ylabel="µV")
    scores.set(xlabel=f"Log odds of {np.unique(labels)[1]}", ylabel="Training trials")
    shared_legend(figure)
    return figure


def _band(ax: Axes, times: np.ndarray, rows: np.ndarray, colour: str, label: str) -> np.ndarray:
    """Draw the mean of ``[unit, time]`` with its 95% interval, and return where that excludes zero."""
    mean, reach = rows.mean(axis=0), scipy.stats.t.ppf(1 - LEVEL / 2, len(rows) - 1) * scipy.stats.sem(rows)
    ax.plot(times, mean, color=colour, linewidth=0.9, label=label)
    ax.fill_between(times, mean - reach, mean + reach, color=colour, alpha=0.18, linewidth=0)
    return np.abs(mean) > reach


@styled
def waveforms(group: ErpGroup, measure: str | None = None) -> Figure:
    """Draw both conditions and their difference at each site, and shade the samples that a ``measure`` reads."""
    side = {site: np.sign(round(group.positions[site][0], 2)) for site in group.sites}
    halves = {
        name: [site for site in group.sites if side[site] == sign]
        for name, sign in (("Left", -1), ("Midline", 0), ("Right", 1))
    }
    halves = {name: sites for name, sites in halves.items() if sites}
    rows = max(map(len, halves.values()))
    grid = [(name, sites[row] if row < len(sites) else "") for row in range(rows) for name, sites in halves.items()]
    figure, axes = panels([f"{name}: {site}" for name, site in grid], len(halves), 1.35, sharex=True, sharey=True)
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
        if measure:
            span = np.median([group.times[each][[0, -1]] for each in group.window(measure)], axis=0)
            ax.axvspan(*span, label="the median subject's window", **_SHADE)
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
        ax.axvspan(*spans.loc[subject], label="the window chosen", **_SHADE)
        ax.axvline(170, color="black", linestyle=":", linewidth=0.8, label="170 ms")
        axes_through_zero(ax)
    for ax in axes[:: len(sites)]:
        ax.set_ylabel("µV")
    for ax in axes[-len(sites) :]:
        ax.set_xlabel("Time from the marker (ms)")
    shared_legend(figure)
    return figure


@styled
def trials_and_average(cleaned: dict[str, Any], site: str, condition: str | None = None) -> Figure:
    """Draw one channel's single trials as an image, and their average; of one ``condition``, if it is given."""
    times, trials = cleaned["times"] * 1000, cleaned["signals"][:, cleaned["ch_names"].index(site)]
    trials = trials[cleaned["conditions"] == condition] if condition else trials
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
            reach = [[row.sd], [min(row.sd, 1 - row.mean) if measure == "Accuracy" else row.sd]]
            ax.errorbar(place, row.mean, reach, fmt="o", color=colour, markersize=4, capsize=3, linewidth=1)
        top, step = (table["mean"] + table["sd"]).max(), 0.1 * np.ptp(ax.get_ylim())
        differing = tests[(tests["dataset"] == name) & (tests["measure"] == measure) & (tests["p"] < LEVEL)]
        for level, row in enumerate(differing.itertuples(), 1):
            ends, height = sorted([names.index(row.first), names.index(row.second)]), top + 1.5 * level * step
            ax.plot(np.repeat(ends, 2), height - np.array([0.3, 0, 0, 0.3]) * step, color="black", linewidth=0.6)
            ax.text(
                np.mean(ends),
                height - 0.2 * step,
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
        ax.axhline(0.5, label="chance", **DOTTED)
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
