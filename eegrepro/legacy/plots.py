"""A figure of a summary, where today's take the long table."""

from typing import Any

import pandas as pd
from matplotlib.figure import Figure

from eegrepro.plots.charts import Level, points


def protocols(summary: pd.DataFrame, x: str, chance: Level, columns: int = 3) -> Figure:
    """Draw accuracy by the paper's protocol beside the strict one, one panel a dataset, from ``summarise``."""
    label = "Accuracy (mean, 95% interval)"
    style: dict[str, Any] = {"ylabel": label, "chance": chance, "columns": columns, "share_y": False}
    return points(summary, x, "mean", hue="protocol", panel="dataset", **style)
