"""Figures of the penalties."""

from collections.abc import Callable, Mapping

import numpy as np
from matplotlib.figure import Figure

from eegrepro.plots.style import colours, panels, shared_legend, styled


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
