"""Figures in one style. Each function takes a table or an array and returns a ``Figure``."""

from eegrepro.plots.charts import boxes, curves, points, protocols
from eegrepro.plots.erp import (
    averages_before_after,
    behaviour,
    components,
    effect_curves,
    subject_waveforms,
    trials_and_average,
    waveforms,
)
from eegrepro.plots.grids import confusions, flow_chart, heat_maps, matrices
from eegrepro.plots.intuition import granger_pair, penalty_shapes
from eegrepro.plots.scalp import channel_map, class_maps, neighbourhood, scalp_maps, scalp_networks
from eegrepro.plots.scores import accuracy, both_protocols, curves_and_leads, forest, mean_accuracy
from eegrepro.plots.selection import by_subject, starred_means, sweep
from eegrepro.plots.signals import traces, window_views

__all__ = [
    "accuracy",
    "averages_before_after",
    "behaviour",
    "both_protocols",
    "boxes",
    "by_subject",
    "channel_map",
    "class_maps",
    "components",
    "confusions",
    "curves",
    "curves_and_leads",
    "effect_curves",
    "flow_chart",
    "forest",
    "granger_pair",
    "heat_maps",
    "matrices",
    "mean_accuracy",
    "neighbourhood",
    "penalty_shapes",
    "points",
    "protocols",
    "scalp_maps",
    "scalp_networks",
    "starred_means",
    "subject_waveforms",
    "sweep",
    "traces",
    "trials_and_average",
    "waveforms",
    "window_views",
]
