"""Mutual information between each continuous column and a class label."""

from functools import lru_cache

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import digamma
from sklearn.utils import check_random_state, check_X_y

from eegrepro.compiled import FINITE, compiled

_NEAR = 10  # points on each side that are compared at once


@lru_cache(maxsize=1)  # folds of one size draw the same
def _noise(random_state: int | None, shape: tuple[int, ...]) -> np.ndarray:
    return check_random_state(random_state).standard_normal(shape)


def mutual_information(X: ArrayLike, y: ArrayLike, n_neighbors: int = 3, random_state: int | None = 0) -> np.ndarray:
    """Return Ross's nearest-neighbour estimate in nats, as ``mutual_info_classif`` does.

    In one dimension the neighbours of a point lie beside it once the column is sorted, so no tree is needed.
    Ties are broken by noise of relative size 1e-10. Classes of one trial are ignored.
    """
    values, labels = check_X_y(X, y, dtype=np.float64)
    values = values / np.where((spread := values.std(axis=0)) > 0, spread, 1)
    noise = (_noise if isinstance(random_state, int) else _noise.__wrapped__)(random_state, values.shape)
    values += 1e-10 * np.maximum(1, np.abs(values).mean(axis=0)) * noise
    _, codes, sizes = np.unique(labels, return_inverse=True, return_counts=True)
    columns, codes = np.ascontiguousarray(values[sizes[codes] > 1].T), codes[sizes[codes] > 1]
    if not len(codes):
        return np.zeros(len(columns))
    ranks = np.minimum(n_neighbors, sizes - 1)
    within = _mean_digamma(columns, np.argsort(columns), codes, ranks, digamma(np.arange(len(codes) + 1)))
    return (digamma(len(codes)) + np.mean(digamma(ranks[codes]) - digamma(sizes[codes])) - within).clip(0)


@compiled(fastmath=FINITE)
def _mean_digamma(
    columns: np.ndarray, orders: np.ndarray, codes: np.ndarray, ranks: np.ndarray, table: np.ndarray
) -> np.ndarray:
    """Average the digamma of how many points lie closer than each point's k-th neighbour of its own class."""
    n, pad, far = len(codes), max(_NEAR, ranks.max()), 1e300
    totals, radii = np.zeros(len(columns)), np.empty(n)
    x, own, places, reach = np.full(n + 2 * pad, far), np.full(n + 2 * pad, -far), np.empty(n, np.int64), np.empty(n)
    x[:pad], middle, closer = -far, x[pad : pad + n], np.empty(n, np.int64)
    for column in range(len(columns)):
        order = orders[column]
        for i in range(n):
            middle[i] = columns[column, order[i]]
        for label, k in enumerate(ranks):
            count = 0
            for i in range(n):  # written so that it needs no branch
                own[pad + count], places[min(count, n - 1)] = middle[i], i
                count += codes[order[i]] == label
            own[pad + count :], reach[:count], here = far, far, own[pad:]
            for left in range(k + 1):  # the k nearest are some on the left and the rest on the right
                below, above = own[pad - left :], own[pad + k - left :]
                for i in range(count):
                    reach[i] = min(reach[i], max(here[i] - below[i], above[i] - here[i]))
            for i in range(count):
                radii[places[i]] = reach[i]
        closer[:] = 1
        for lag in range(1, _NEAR + 1):
            below, above = x[pad - lag :], x[pad + lag :]
            for i in range(n):
                closer[i] += (middle[i] - below[i] < radii[i]) + (above[i] - middle[i] < radii[i])
        for i in range(n):
            for way in (-1, 1):
                beyond = pad + i + way * _NEAR
                while abs(x[beyond] - middle[i]) < radii[i]:  # seldom
                    beyond += way
                    closer[i] += abs(x[beyond] - middle[i]) < radii[i]
            totals[column] += table[closer[i]]
    return totals / n
