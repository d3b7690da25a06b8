"""The dual of the two-class SVM on a given kernel, by sequential minimal optimisation.

This is libsvm's method (second-order pair selection) and stopping rule. It exists for what libsvm lacks:
a warm start, which sweeps and grids profit from, and loops that vectorise.
"""

from typing import Any

import numpy as np
from numba import njit

TOLERANCE = 1e-3  # libsvm's default
# Two solvers that stop at TOLERANCE can disagree on the sign of a decision value this small.
DOUBT = 1e-2

_INDEX = (1 << 20) - 1


@njit(inline="always")
def _key(value: Any, index: int) -> Any:
    """Pack an index under a positive float, so that an integer maximum (which vectorises) is an argmax."""
    return (np.float64(value).view(np.int64) & ~_INDEX) | index


@njit(cache=True, nogil=True, fastmath=True, error_model="numpy")
def _descend(
    kernel: np.ndarray, slope: np.ndarray, dual: np.ndarray, low: np.ndarray, high: np.ndarray, most: int
) -> None:
    """Move pairs of ``dual`` within their bounds until no pair gains, keeping ``slope`` current."""
    n = len(dual)
    diagonal = np.array([kernel[t, t] for t in range(n)])
    lift = 1024.0 + 4 * np.abs(slope).max()  # keeps every key positive
    i = j = 0
    step = 0.0
    for _ in range(most):
        row_i, row_j = kernel[i], kernel[j]
        best = 0
        for t in range(n):
            slope[t] -= step * (np.float64(row_i[t]) - np.float64(row_j[t]))
            best = max(best, _key(slope[t] + lift if dual[t] < high[t] else 0.0, t))
        i = best & _INDEX
        row_i, top, corner = kernel[i], slope[i], diagonal[i]
        best = violated = 0
        for t in range(n):
            gap = np.float32(top - slope[t] if dual[t] > low[t] else 0.0)
            curve = max(corner + diagonal[t] - np.float32(2) * row_i[t], np.float32(1e-12))
            best = max(best, _key(gap * gap / curve if gap > 0 else np.float32(0), t))
            violated += 1 if gap > TOLERANCE else 0
        if violated == 0 or dual[i] >= high[i]:
            return
        j = best & _INDEX
        curve = max(np.float64(corner) + diagonal[j] - 2.0 * row_i[j], 1e-12)
        room_i, room_j = high[i] - dual[i], dual[j] - low[j]
        step = min((top - slope[j]) / curve, room_i, room_j)
        dual[i] = high[i] if step == room_i else dual[i] + step
        dual[j] = low[j] if step == room_j else dual[j] - step


@njit(cache=True, nogil=True, fastmath=True)
def solve_dual(kernel: np.ndarray, signs: np.ndarray, C: float, dual: np.ndarray) -> float:
    """Solve in place for ``dual``, from its feasible start, and return the intercept.

    ``kernel`` is float32, as in libsvm; ``signs`` are +1 and -1. Decisions are ``K @ dual + intercept``.
    """
    n = len(signs)
    low, high = np.minimum(0.0, C * signs), np.maximum(0.0, C * signs)
    slope = signs.copy()
    for i in np.flatnonzero(dual):
        row, weight = kernel[i], dual[i]
        for t in range(n):
            slope[t] -= weight * row[t]
    _descend(kernel, slope, dual, low, high, max(10_000_000, 100 * n))
    free = (dual > low) & (dual < high)
    if free.any():
        return slope[free].mean()
    return (slope[dual < high].max() + slope[dual > low].min()) / 2
