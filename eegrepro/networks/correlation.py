"""Networks of channels whose feature values correlate over trials."""

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from eegrepro.compiled import compiled
from eegrepro.errors import InputError

_GUIDE_STEPS = 2048


def correlations(values: np.ndarray) -> np.ndarray:
    """Return Pearson's r between the columns of ``[..., row, column]``. A constant column has r = 0 with others."""
    centred = values - values.mean(axis=-2, keepdims=True)
    varies = np.ptp(values, axis=-2, keepdims=True) > 1e-12 * np.abs(values).max(axis=-2, keepdims=True)
    unit = centred / np.where(varies, np.linalg.norm(centred, axis=-2, keepdims=True), np.inf)
    matrix = (np.swapaxes(unit, -1, -2) @ unit).clip(-1, 1)
    np.einsum("...ii->...i", matrix)[...] = 1
    return matrix


def feature_correlations(table: pd.DataFrame) -> pd.DataFrame:
    """Return Pearson's r over trials between the features of one channel, averaged over channels, by rhythm.

    ``table`` has the columns of ``feature_columns``. Features are numbered from 1 in ``first`` and ``second``.
    """
    rhythms, n = table.columns.unique("rhythm"), len(table.columns.unique("feature"))
    values = np.moveaxis(table.to_numpy().reshape(len(table), len(rhythms), -1, n), 0, 2)
    index = pd.MultiIndex.from_product([rhythms, *[range(1, n + 1)] * 2], names=["rhythm", "first", "second"])
    return pd.DataFrame({"r": correlations(values).mean(axis=1).ravel()}, index).reset_index()


def clustering_coefficients(matrices: np.ndarray, thresholds: ArrayLike, own_neighbour: bool = False) -> np.ndarray:
    """Return ``[..., threshold, node]`` for the graphs that link nodes whose entry exceeds each threshold.

    A node's coefficient is the share of its neighbours' pairs that are linked; 0 with under two neighbours.
    ``own_neighbour`` leaves the diagonal in the graph: with t triangles and k > 0 other neighbours, the value is
    then (2t + 3k + 1) / (k (k + 1)), which can reach 2.
    """
    levels = np.asarray(thresholds, dtype=float)
    if (np.diff(levels) <= 0).any():
        raise InputError("The thresholds must rise. Sort them and drop repeats.")
    n = matrices.shape[-1]
    firsts, seconds = np.triu_indices(n, 1)
    edges = np.ascontiguousarray(matrices.reshape(-1, n, n)[:, firsts, seconds], dtype=float)
    guide = np.searchsorted(levels, np.arange(-1, 2 * _GUIDE_STEPS) / _GUIDE_STEPS - 1)  # where to start counting
    result = _grow(edges, firsts, seconds, levels, guide, n, own_neighbour)
    return result.reshape(*matrices.shape[:-2], len(levels), n)


@compiled()
def _grow(
    edges: np.ndarray, firsts: np.ndarray, seconds: np.ndarray, levels: np.ndarray, guide: np.ndarray, n: int, own: bool
) -> np.ndarray:
    """Lower the threshold, adding each edge once and counting the triangles that it closes."""
    result = np.zeros((len(edges), len(levels), n))
    latest, earlier, padded = np.empty(len(levels) + 1, np.int64), np.empty(len(firsts), np.int64), -(-n // 64) * 64
    for graph in range(len(edges)):
        linked, degree, triangles = np.zeros((n, padded), np.int32), np.zeros(n), np.zeros(padded, np.int32)
        latest[:] = -1
        for edge, value in enumerate(edges[graph]):  # chain the edges that the same threshold admits
            above = guide[int((value + 1) * _GUIDE_STEPS)] if -1 < value < 1 else 0
            while above < len(levels) and value > levels[above]:
                above += 1
            earlier[edge], latest[above] = latest[above], edge
        for level in range(len(levels) - 1, -1, -1):
            edge = latest[level + 1]
            while edge >= 0:
                a, b, edge = firsts[edge], seconds[edge], earlier[edge]
                shared = 0
                of_a, of_b = linked[a], linked[b]
                for node in range(padded):
                    both = of_a[node] & of_b[node]
                    triangles[node] += both
                    shared += both
                for end, other in ((a, b), (b, a)):
                    triangles[end] += shared
                    degree[end] += 1
                    linked[end, other] = 1
            for node in range(n):
                k, closed = degree[node], 2 * triangles[node]
                if own and k > 0:
                    result[graph, level, node] = (closed + 3 * k + 1) / (k * (k + 1))
                else:
                    result[graph, level, node] = closed / max(k * (k - 1), 1)
    return result
