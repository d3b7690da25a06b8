"""Mutual information between each continuous column and a class label."""

import numpy as np
from numba import njit
from numpy.typing import ArrayLike
from scipy.special import digamma
from sklearn.utils import check_random_state, check_X_y


def mutual_information(X: ArrayLike, y: ArrayLike, n_neighbors: int = 3, random_state: int | None = 0) -> np.ndarray:
    """Return Ross's nearest-neighbour estimate in nats, as ``mutual_info_classif`` does.

    In one dimension the neighbours of a point lie beside it once the column is sorted, so no tree is needed.
    Ties are broken by noise of relative size 1e-10. Classes of one trial are ignored.
    """
    values, labels = check_X_y(X, y, dtype=np.float64)
    values = values / np.where((spread := values.std(axis=0)) > 0, spread, 1)
    noise = check_random_state(random_state).standard_normal(values.shape)
    values += 1e-10 * np.maximum(1, np.abs(values).mean(axis=0)) * noise
    _, codes, sizes = np.unique(labels, return_inverse=True, return_counts=True)
    columns, codes = np.ascontiguousarray(values[sizes[codes] > 1].T), codes[sizes[codes] > 1]
    if not len(codes):
        return np.zeros(len(columns))
    ranks = np.minimum(n_neighbors, sizes - 1)
    within = _mean_digamma(columns, np.argsort(columns), codes, ranks, digamma(np.arange(len(codes) + 1)))
    return (digamma(len(codes)) + np.mean(digamma(ranks[codes]) - digamma(sizes[codes])) - within).clip(0)


@njit(cache=True, nogil=True)
def _mean_digamma(
    columns: np.ndarray, orders: np.ndarray, codes: np.ndarray, ranks: np.ndarray, table: np.ndarray
) -> np.ndarray:
    """Average the digamma of how many points lie closer than each point's k-th neighbour of its own class."""
    n = len(codes)
    totals = np.zeros(len(columns))
    for column in range(len(columns)):
        x, classes = columns[column][orders[column]], codes[orders[column]]
        for i in range(n):
            left, right, met, closer, radius = i - 1, i + 1, 0, 1, 0.0
            while met < ranks[classes[i]]:  # walk outwards, nearest first
                to_left = x[i] - x[left] if left >= 0 else np.inf
                to_right = x[right] - x[i] if right < n else np.inf
                if min(to_left, to_right) > radius:
                    closer, radius = right - left - 1, min(to_left, to_right)
                leftwards = to_left <= to_right
                met += classes[left if leftwards else right] == classes[i]
                left, right = left - leftwards, right + 1 - leftwards
            totals[column] += table[closer]
    return totals / n
