"""Correlation graphs and Granger models."""

from eegrepro.networks.correlation import clustering_coefficients, correlations, feature_correlations
from eegrepro.networks.granger import GrangerEdges, GrangerPath, edge_strengths
from eegrepro.networks.mvar import METHODS, fit_mvar, mvar_path, select_order

__all__ = [
    "METHODS",
    "GrangerEdges",
    "GrangerPath",
    "clustering_coefficients",
    "correlations",
    "edge_strengths",
    "feature_correlations",
    "fit_mvar",
    "mvar_path",
    "select_order",
]
