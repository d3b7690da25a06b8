"""Correlation graphs and Granger models."""

from eegrepro.legacy import forwards
from eegrepro.networks.granger import GrangerEdges
from eegrepro.networks.mvar import fit_mvar

__all__ = ["GrangerEdges", "fit_mvar"]
__getattr__ = forwards.of(__name__)
