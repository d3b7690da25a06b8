"""Figures that the released notebooks draw."""

from typing import Any

import numpy as np
import pandas as pd
from matplotlib.figure import Figure

from eegrepro.evaluation.inference import contrasts, summarise
from eegrepro.plots.charts import Level, groups, keep_within_unit, points
from eegrepro.plots.scores import titled
from eegrepro.plots.style import RULE, colours, panels, shared_legend, styled


def protocols(summary: pd.DataFrame, x: str, chance: Level, columns: int = 3) -> Figure:
    """Draw accuracy by the paper's protocol beside the strict one, one panel a dataset, from ``summarise``."""
    label = "Accuracy (mean, 95% interval)"
    style: dict[str, Any] = {"ylabel": label, "chance": chance, "columns": columns, "share_y": False}
    return points(summary, x, "mean", hue="protocol", panel="dataset", **style)


@styled
def curves_and_leads(scores: pd.DataFrame, x: str, first: str, xlabel: str, log_x: bool = False) -> Figure:
    """Draw mean accuracy against ``x`` for each dataset and protocol, and beside it ``first`` minus each other method.

    The curves overlap, so only the differences carry intervals; those are paired, and much narrower.
    """
    parts, colour = groups(titled(scores, ["dataset", "protocol"]), "title"), colours(scores["method"])
    titles = [title for name in parts for title in (name, f"{first} minus each")]
    figure, axes = panels(titles, 2 if len(parts) <= 4 else 4, 1.7)
    others = [name for name in colour if name != first]
    for plain, lead, rows in zip(axes[::2], axes[1::2], parts.values(), strict=True):
        for name, line in groups(summarise(rows, ["method", x]), "method").items():
            plain.plot(
                line[x],
                line["mean"],
                color=colour[name],
                label=name,
                linewidth=1.8 if name == first else 0.9,
                zorder=3 if name == first else 2,
            )
        for name, line in groups(contrasts(rows, [x], [(first, other) for other in others]), "second").items():
            lead.plot(line[x], line["difference"], color=colour[name], linewidth=0.9)
            lead.fill_between(line[x], line["low"], line["high"], color=colour[name], alpha=0.1, linewidth=0)
        reach = 1.5 * max(0.005, *(np.abs(line.get_ydata()).max() for line in lead.lines))
        lead.set_ylim(-reach, reach)  # the widest band would flatten the lines
        lead.axhline(0, **RULE)
        keep_within_unit(plain)
        for ax, label in ((plain, "Accuracy"), (lead, "Difference")):
            ax.set(xlabel=xlabel, ylabel=label, xscale="log" if log_x else "linear")
            if log_x:
                ticks = sorted(rows[x].unique()) if rows[x].nunique() <= 8 else [5, 10, 20, 50, 100]
                ax.set_xticks(ticks, map(str, ticks))
                ax.minorticks_off()
    shared_legend(figure)
    return figure


@styled
def starred_means(means: pd.DataFrame, tests: pd.DataFrame) -> Figure:
    """Draw each class's mean correlation by feature and rhythm, with stars for the test across subjects."""
    table = means.merge(tests[["rhythm", "number", "p_subjects"]])
    stars = (table["p_subjects"].to_numpy()[:, None] < np.array([0.05, 0.01, 0.001])).sum(axis=1)
    table["feature"] = [f"{number}\n{'*' * count}" for number, count in zip(table["number"], stars, strict=True)]
    labels = {"xlabel": "Feature (number in Table 1)", "ylabel": "Mean r (95% interval)"}
    return points(table, "feature", "mean", hue="class", panel="rhythm", columns=1, height=1.6, **labels)  # type: ignore[arg-type]
