"""Figures in one style. Each function takes a table or an array and returns a ``Figure``."""

from eegrepro.plots.charts import boxes, curves, points, protocols
from eegrepro.plots.grids import flow_chart, heat_maps, matrices
from eegrepro.plots.scalp import channel_map, class_maps, neighbourhood, scalp_maps, scalp_networks
from eegrepro.plots.scores import accuracy, both_protocols, forest, mean_accuracy
from eegrepro.plots.selection import by_subject, starred_means, sweep
from eegrepro.plots.signals import traces, window_views

__all__ = [
    "accuracy",
    "both_protocols",
    "boxes",
    "by_subject",
    "channel_map",
    "class_maps",
    "curves",
    "flow_chart",
    "forest",
    "heat_maps",
    "matrices",
    "mean_accuracy",
    "neighbourhood",
    "points",
    "protocols",
    "scalp_maps",
    "scalp_networks",
    "starred_means",
    "sweep",
    "traces",
    "window_views",
]
