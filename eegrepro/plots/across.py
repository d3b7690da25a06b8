"""The headline accuracies of several papers in one figure."""

import numpy as np
import pandas as pd
from matplotlib.figure import Figure

from eegrepro.plots.style import colours, panels, shared_legend, styled

_NOT_ORIGINAL = "#F6EFD9"


@styled
def across_papers(table: pd.DataFrame) -> Figure:
    """Draw one row a headline: ``printed``, ``paper``, ``strict`` and ``chance``. Other data is shaded and named."""
    figure, (ax,) = panels([""], 1, 0.33 * len(table) + 0.4)
    places, colour = np.arange(len(table)), colours(["paper", "strict"])
    other = (table["data"] != "original").to_numpy()
    for place in places[other]:
        ax.axhspan(place - 0.5, place + 0.5, color=_NOT_ORIGINAL, linewidth=0)
    for place in places[1:][table["name"].to_numpy()[1:] != table["name"].to_numpy()[:-1]]:
        ax.axhline(place - 0.5, color="#BBBBBB", linewidth=0.6)
    ax.hlines(places, table["chance"], table[["paper", "strict"]].max(axis=1), "#BBBBBB", linewidth=1)
    ax.plot(table["paper"], places, "o", color=colour["paper"], markersize=7, label="ours, paper's protocol")
    ax.plot(table["strict"], places, "s", color=colour["strict"], markersize=4.5, label="ours, strict protocol")
    ax.plot(table["chance"], places, "|", color="black", markersize=13, markeredgewidth=1.2, label="chance")
    printed = table["printed"].notna().to_numpy()
    for label, rows, fill in (("printed", ~other, "black"), ("printed, for other data", other, "none")):
        if (shown := rows & printed).any():
            ax.plot(table["printed"][shown], places[shown] - 0.27, "v", color="black", mfc=fill, mew=0.8, label=label)
    for place, row in enumerate(table.to_dict("records")):
        if row["printed for"]:
            ax.text(row["printed"] + 0.012, place - 0.27, row["printed for"], size=6, va="center", color="#555555")
    notes = [f"\n{label.replace('simulated', 'SIMULATED')} data" * (label != "original") for label in table["data"]]
    names = [f"{row.name}, {row.dataset}{note}" for row, note in zip(table.itertuples(), notes, strict=True)]
    ax.set_yticks(places, names)
    lowest = table[["paper", "strict", "chance"]].to_numpy().min()
    ax.set(xlabel="Accuracy", xlim=(max(0, lowest - 0.03), 1), ylim=(len(table) - 0.5, -0.5))
    for line in ax.lines:
        line.set_clip_on(False)
    shared_legend(figure)
    return figure
