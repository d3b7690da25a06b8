"""Pictures of an idea, drawn from formulas or from a small simulation."""

from collections.abc import Callable, Mapping

import numpy as np
from matplotlib.figure import Figure

from eegrepro.plots.style import PALETTE, colours, panels, shared_legend, styled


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
    left.plot([0, 2], [0, 2], color="#555555", linestyle=":", linewidth=1, label="no penalty")
    cost.set(xlabel="Weight", ylabel="Penalty", ylim=(0, 2))
    ball.set(xlabel="First weight", ylabel="Second weight", xlim=(-1.2, 1.2), ylim=(-1.2, 1.2), aspect="equal")
    left.set(xlabel="Weight without a penalty", ylabel="Weight with it")
    shared_legend(figure)
    return figure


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
