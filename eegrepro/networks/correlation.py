"""Networks of channels whose feature values correlate over trials."""

from collections.abc import Sequence

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from eegrepro.compiled import compiled, tally_bits
from eegrepro.errors import InputError

_GUIDE_STEPS = 2048


def correlations(values: np.ndarray) -> np.ndarray:
    """Return Pearson's r between the columns of ``[..., row, column]``. A constant column has r = 0 with others."""
    centred = values - values.mean(axis=-2, keepdims=True)
    varies = np.ptp(values, axis=-2, keepdims=True) > 1e-12 * np.abs(values).max(axis=-2, keepdims=True)
    unit = centred / np.where(varies, np.linalg.norm(centred, axis=-2, keepdims=True), np.inf)
    matrix = np.swapaxes(unit, -1, -2).copy() @ unit  # without the copy, NumPy takes a route that is slow for few rows
    matrix.clip(-1, 1, out=matrix)
    np.einsum("...ii->...i", matrix)[...] = 1
    return matrix


def correlations_within(values: np.ndarray, members: Sequence[Sequence[np.ndarray]]) -> np.ndarray:
    """Return ``correlations`` for each set of rows in a table of them, such as ``[class][subject]``."""
    if len({len(rows) for side in members for rows in side}) == 1:  # all in one call
        return correlations(values[np.array(members)])
    return np.array([[correlations(values[rows]) for rows in side] for side in members])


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
    graphs = np.ascontiguousarray(matrices, dtype=float).reshape(-1, *matrices.shape[-2:])
    return _grow(graphs, levels, own_neighbour).reshape(*matrices.shape[:-2], len(levels), matrices.shape[-1])


@compiled()
def _grow(graphs: np.ndarray, levels: np.ndarray, own: bool) -> np.ndarray:
    """Lower the threshold, adding each edge once and counting the triangles that it closes."""
    n, guide, above = graphs.shape[1], np.empty(2 * _GUIDE_STEPS + 1, np.int64), 0
    for step in range(len(guide)):  # where to start counting the thresholds below a value
        while above < len(levels) and levels[above] < (step - 1) / _GUIDE_STEPS - 1:
            above += 1
        guide[step] = above
    result, words = np.empty((len(graphs), len(levels), n)), -(-n // 64)
    latest, earlier = np.empty(len(levels) + 1, np.int64), np.empty((n * n, 3), np.int32)
    for graph in range(len(graphs)):
        # A node's triangles: those that an edge opposite it closed, and those that one of its own did.
        opposite, beside, degree = np.zeros(64 * words, np.int32), np.zeros(n, np.int32), np.zeros(n, np.int32)
        linked, edge = np.zeros((n, words), np.int64), 0  # a bit for each neighbour
        for level in range(len(latest)):
            latest[level] = -1
        for a in range(n):  # chain the edges that the same threshold admits
            row = graphs[graph, a]
            for b in range(np.uint64(a + 1), np.uint64(n)):
                value = row[b]
                above = guide[np.uint64(np.int64((value + 1) * _GUIDE_STEPS))] if -1 < value < 1 else 0
                while above < len(levels) and value > levels[np.uint64(above)]:
                    above += 1
                at = np.uint64(edge)
                earlier[at, 0], earlier[at, 1], earlier[at, 2] = a, b, latest[np.uint64(above)]
                latest[np.uint64(above)], edge = edge, edge + 1
        for level in range(len(levels) - 1, -1, -1):
            edge = latest[level + 1]
            while edge >= 0:
                first, second, edge = np.uint32(earlier[edge, 0]), np.uint32(earlier[edge, 1]), earlier[edge, 2]
                shared = 0
                for word in range(words):
                    shared += tally_bits(opposite, word, linked[first, word] & linked[second, word])
                for end, other in ((first, second), (second, first)):
                    beside[end] += shared
                    degree[end] += 1
                    linked[end, other >> 6] |= 1 << (other & 63)
            for node in range(n):
                k, closed = np.float64(degree[node]), 2.0 * (opposite[node] + beside[node])
                looped = own & (k > 0)
                pairs = k * (k + 1) if looped else max(k * (k - 1), 1.0)
                result[graph, level, node] = (closed + 3 * k + 1 if looped else closed) / pairs
    return result
