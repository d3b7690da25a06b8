"""The dual of the two-class SVM on a given kernel, by sequential minimal optimisation.

This is libsvm's method (second-order pair selection) and stopping rule. It exists for what libsvm lacks:
a warm start, which sweeps and grids profit from, and loops that vectorise.
"""

from typing import Any

import numpy as np

from eegrepro.compiled import FINITE, compiled

TOLERANCE = 1e-3  # libsvm's default
# Two solvers that stop at TOLERANCE can disagree on the sign of a decision value this small. libsvm's own error,
# which no tighter tolerance here can remove, reaches half of it on DEAP.
DOUBT = 1e-2

_INDEX = (1 << 20) - 1


@compiled(inline="always")
def _key(value: Any, index: int) -> Any:
    """Pack an index under a positive float, so that an integer maximum (which vectorises) is an argmax."""
    return (np.float64(value).view(np.int64) & ~_INDEX) | index


@compiled(fastmath=FINITE, error_model="numpy")
def _descend(kernel: np.ndarray, slope: np.ndarray, dual: np.ndarray, low: np.ndarray, high: np.ndarray) -> None:
    """Move pairs of ``dual`` within their bounds until no pair gains, keeping ``slope`` current."""
    n = len(dual)
    diagonal, lift = np.empty(n, np.float32), 1024.0  # the lift keeps every key positive
    for t in range(n):
        diagonal[t], lift = kernel[t, t], max(lift, 1024 + 4 * abs(slope[t]))
    i = j = 0
    step = 0.0
    for _ in range(max(10_000_000, 100 * n)):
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


@compiled(fastmath=FINITE)
def solve_dual(kernel: np.ndarray, signs: np.ndarray, C: float, dual: np.ndarray) -> float:
    """Solve in place for ``dual``, from its feasible start, and return the intercept.

    ``kernel`` is float32, as in libsvm; ``signs`` are +1 and -1. Decisions are ``K @ dual + intercept``.
    """
    n = len(signs)
    low, high, slope = np.empty(n), np.empty(n), signs.copy()
    for i in range(n):
        low[i], high[i], row, weight = min(0.0, C * signs[i]), max(0.0, C * signs[i]), kernel[i], dual[i]
        for t in range(n if weight else 0):
            slope[t] -= weight * row[t]
    _descend(kernel, slope, dual, low, high)
    return intercept_of(slope, dual, low, high)


@compiled(fastmath=FINITE)
def intercept_of(slope: np.ndarray, dual: np.ndarray, low: np.ndarray, high: np.ndarray) -> float:
    """Return the mean slope of the free trials or, without any, the middle of what the bounded ones allow."""
    total, n_free, rising, falling = 0.0, 0, -1e300, 1e300
    for t in range(len(dual)):
        if low[t] < dual[t] < high[t]:
            total, n_free = total + slope[t], n_free + 1
        rising = max(rising, slope[t]) if dual[t] < high[t] else rising
        falling = min(falling, slope[t]) if dual[t] > low[t] else falling
    return total / n_free if n_free else (rising + falling) / 2
