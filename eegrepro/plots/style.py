"""One style: journal width, colour-blind-safe colours, the same colour for a method throughout."""

import math
import textwrap
from collections.abc import Callable, Iterable
from functools import wraps
from pathlib import Path
from typing import Any, ParamSpec

import matplotlib as mpl
from matplotlib.axes import Axes
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure

P = ParamSpec("P")

WIDTH = 7.2  # inches: two journal columns
# Okabe and Ito's colours, then a grey.
PALETTE = ("#0072B2", "#D55E00", "#009E73", "#E69F00", "#CC79A7", "#56B4E9", "#222222", "#8C8C8C")
_BY_COLOUR = (
    ("paper", "negative", "chi-squared", "ridge", "LDA", "E-JS", "least squares"),
    ("strict", "positive", "L1/2", "SDE-JS", "LAPPS"),
    ("difference", "L1", "L1LR", "LASSO", "mRMR"),
    ("mutual information", "elastic net", "ReliefF", "SC-SGA"),
    ("RFE", "SVM-RFE", "RBF-SVM"),
    ("ANOVA F",),
    ("no selection", "all features", "true features"),
    ("random features", "unprocessed", "neutral"),
)
_FIXED = {name: colour for colour, names in zip(PALETTE, _BY_COLOUR, strict=True) for name in names}

_RC: dict[Any, Any] = {
    "font.size": 8,
    "axes.titlesize": 8,
    "legend.fontsize": 7.5,
    "xtick.labelsize": 7,
    "ytick.labelsize": 7,
    "axes.spines.top": False,
    "axes.spines.right": False,
    "legend.frameon": False,
    "lines.linewidth": 1.2,
    "figure.facecolor": "white",
    "pdf.fonttype": 42,
    "text.parse_math": False,  # a $ in a user's label is a $
}


def styled(plot: Callable[P, Figure]) -> Callable[P, Figure]:
    """Draw in the project's style without changing the user's matplotlib settings."""

    @wraps(plot)
    def wrapper(*args: P.args, **kwargs: P.kwargs) -> Figure:
        with mpl.rc_context(_RC):
            return plot(*args, **kwargs)

    return wrapper


def colours(names: Iterable[Any]) -> dict[Any, str]:
    """Give each name its fixed colour, or else one that the others do not use."""
    chosen = {name: _FIXED.get(name, "") for name in names}
    free = [colour for colour in PALETTE if colour not in chosen.values()] or list(PALETTE)
    others = [name for name, colour in chosen.items() if not colour]
    return chosen | {name: free[place % len(free)] for place, name in enumerate(others)}


def panels(titles: Iterable[Any], columns: int, height: float, **sharing: Any) -> tuple[Figure, list[Axes]]:
    """Return a figure with one titled panel a title, each ``height`` inches tall."""
    names = [str(title) for title in titles]
    columns = min(columns, len(names))
    rows = math.ceil(len(names) / columns)
    figure = Figure((WIDTH, rows * height + 0.5), layout="constrained")
    FigureCanvasAgg(figure)
    axes = list(figure.subplots(rows, columns, squeeze=False, **sharing).flat)
    for spare in axes[len(names) :]:
        spare.remove()
    for ax, name in zip(axes, names, strict=False):
        ax.set_title("\n".join(textwrap.fill(line, 105 // columns) for line in name.splitlines()))
    return figure, axes[: len(names)]


def shared_legend(figure: Figure) -> None:
    """Put one legend for all panels below them."""
    entries = {artist.get_label(): artist for ax in figure.axes for artist in ax.get_legend_handles_labels()[0]}
    if entries:
        columns = min(len(entries), max(1, 110 // (max(len(str(label)) for label in entries) + 7)))
        figure.legend(entries.values(), map(str, entries), loc="outside lower center", ncols=columns)


def save(figure: Figure, stem: Path, stamp: str) -> None:
    """Write ``stem.png`` and ``stem.pdf``, with ``stamp`` above the top right corner."""
    with mpl.rc_context(_RC):
        figure.text(0.995, 1.0, stamp, ha="right", va="bottom", fontsize=7, color="#555555", style="italic")
        figure.savefig(f"{stem}.png", dpi=200, bbox_inches="tight")
        figure.savefig(f"{stem}.pdf", dpi=200, bbox_inches="tight", metadata={"CreationDate": None})
