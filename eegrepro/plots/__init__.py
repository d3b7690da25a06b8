"""Figures in one style. Each function takes a table or an array and returns a ``Figure``."""

from eegrepro.plots.charts import boxes, curves, points, protocols
from eegrepro.plots.grids import flow_chart, matrices
from eegrepro.plots.scalp import channel_map, scalp_maps, scalp_networks
from eegrepro.plots.signals import traces

__all__ = [
    "boxes",
    "channel_map",
    "curves",
    "flow_chart",
    "matrices",
    "points",
    "protocols",
    "scalp_maps",
    "scalp_networks",
    "traces",
]
