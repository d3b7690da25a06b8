"""Correlation graphs and Granger models."""

from eegrepro.networks.correlation import clustering_coefficients, correlations

__all__ = ["clustering_coefficients", "correlations"]
