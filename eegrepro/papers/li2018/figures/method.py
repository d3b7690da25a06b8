"""Figures of the procedure, and of one window."""

import textwrap
from collections.abc import Sequence
from typing import Any

import numpy as np
import pandas as pd
import scipy.signal
import seaborn as sns
from matplotlib.figure import Figure

from eegrepro.plots.style import PALETTE, panels, styled


@styled
def window_views(window: np.ndarray, sfreq: float) -> Figure:
    """Draw one window as each family of Li's features sees it."""
    titles = ["Size (features 1-4)", "Slope (5, 6)", "Spectrum (7-9, 11, 18)", "Phase space (10, 12-14, 16)"]
    figure, (size, slope, spectrum, space, patterns, spread) = panels(
        [*titles, "Order (15)", "Amplitudes (17)"], 3, 1.8
    )
    times = np.arange(len(window)) / sfreq
    line: dict[str, Any] = {"color": PALETTE[0], "linewidth": 0.6}
    size.plot(times, window, **line)
    size.hlines([window.min(), window.max()], 0, times[-1], PALETTE[1], "dashed", linewidth=0.8)
    size.set(xlabel="Time (s); dashes: peak to peak", ylabel="x (µV)")
    brief = slice(round(sfreq / 2))
    slope.plot(times[brief], window[brief], **line)
    slope.plot(times[1:][brief], np.diff(window)[brief], color=PALETTE[1], linewidth=0.8)
    slope.set(xlabel="Time (s)", ylabel="x (blue), its steps (red) (µV)")
    frequencies, density = scipy.signal.periodogram(window, sfreq)
    shown = frequencies <= 2 * frequencies[np.searchsorted(density.cumsum(), 0.9 * density.sum())]
    spectrum.plot(frequencies[shown], density[shown], **line)
    spectrum.plot(frequencies[density.argmax()], density.max(), "o", color=PALETTE[1], markersize=3)
    spectrum.set(xlabel="Frequency (Hz); dot: the peak", ylabel="Density (µV²/Hz)")
    space.plot(window[:-2], window[2:], color=PALETTE[0], linewidth=0.25)
    space.set(xlabel="x now (µV)", ylabel="x two samples later (µV)")
    ranks = np.lib.stride_tricks.sliding_window_view(window, 3).argsort().argsort() + 1
    shares = pd.Series(ranks @ [100, 10, 1]).value_counts(normalize=True).sort_index()
    patterns.bar(shares.index.astype(str), shares, color=PALETTE[0])
    patterns.set(xlabel="Ranks of three samples in a row", ylabel="Share")
    sns.histplot(window, bins=16, stat="probability", color=PALETTE[0], alpha=1, ax=spread)
    spread.set(xlabel="x (µV)", ylabel="Share")
    return figure


@styled
def flow_chart(steps: Sequence[tuple[str, str]]) -> Figure:
    """Draw titled boxes from left to right."""
    figure, (ax,) = panels([""], 1, 0.6)
    ax.set(xlim=(0, len(steps)), ylim=(0, 1))
    ax.set_axis_off()
    for place, (title, text) in enumerate(steps):
        ax.bar(place + 0.5, 0.96, 0.86, 0.02, color="#eaf3f9", edgecolor=PALETTE[0])
        ax.text(place + 0.5, 0.88, title, ha="center", va="center", weight="bold")
        ax.text(place + 0.5, 0.76, textwrap.fill(text, 105 // len(steps)), ha="center", va="top", fontsize=7)
        if place:
            ax.annotate("", (place + 0.08, 0.5), (place - 0.08, 0.5), arrowprops={"arrowstyle": "->"})
    return figure
