"""The SVM solution at which libsvm stops, reached by taking its steps in its order, with loops that vectorise.

libsvm stops short of the optimum, so the sign of a small decision value depends on the way that it came. Retracing
that way gives ``SVC``'s answer several times sooner. The rules are those of Chang and Lin (2011), sections 4.1 and 5.1.
"""

from typing import Any

import numpy as np
from sklearn.svm import SVC

from eegrepro.compiled import FINITE, compiled
from eegrepro.models.smo import TOLERANCE, intercept_of, single_kernel

_FAR = 1e300
_ROUNDING = 1e-9  # the sign of a smaller decision value depends on the order of a sum
_LOW_BITS = (1 << 63) - 1


def fit_as_libsvm(
    gram: np.ndarray, signs: np.ndarray, C: float = 1.0, kernel: np.ndarray | None = None
) -> tuple[np.ndarray, float]:
    """Return the signed dual and the intercept of ``SVC(kernel="precomputed", C=C)``, for labels +1 and -1.

    Only the lower triangle of ``gram`` is read, and only as far as there are labels. ``kernel`` is its
    ``single_kernel``, if that is at hand.
    """
    n, order = len(signs), np.argsort(signs, kind="stable")  # libsvm lists the lower label first, as positive
    kernel = single_kernel(gram, n) if kernel is None else kernel
    dual, intercept = _retrace(kernel, gram.diagonal()[:n].copy(), -signs, float(C), order)
    return -dual, -intercept


def decide_as_libsvm(
    gram: np.ndarray, across: np.ndarray, signs: np.ndarray, C: float = 1.0, kernel: np.ndarray | None = None
) -> tuple[np.ndarray, np.ndarray]:
    """Return the dual, and ``SVC``'s decision values for the test rows of a kernel, ``across``."""
    dual, intercept = fit_as_libsvm(gram, signs, C, kernel)
    decisions = across @ dual + intercept
    if np.abs(decisions).min() < _ROUNDING:
        lower = np.tril(gram[: len(signs), : len(signs)])
        decisions = SVC(C=C, kernel="precomputed").fit(lower + np.tril(lower, -1).T, signs).decision_function(across)
    return dual, decisions


@compiled(inline="always")
def _ordered(value: float) -> Any:
    """Return an integer that sorts as the float does, since a maximum of integers vectorises."""
    bits = np.float64(value).view(np.int64)
    return bits ^ ((bits >> 63) & _LOW_BITS)


@compiled()
def _last_place(keys: np.ndarray, key: int, places: np.ndarray) -> int:
    last = 0
    for t in range(len(keys)):
        last = max(last, places[t] & -np.int64(keys[t] == key))
    return last


@compiled(fastmath=FINITE, error_model="numpy")
def _choose(
    kernel: np.ndarray,
    diagonal: np.ndarray,
    slope: np.ndarray,
    barred: np.ndarray,
    order: np.ndarray,
    places: np.ndarray,
    keys: np.ndarray,
) -> tuple[int, int]:
    """Return the trial to raise and the trial to lower, or -1 twice if none gains. A tie goes to the later place."""
    cannot_rise, cannot_fall, best = barred[0], barred[1], _ordered(-_FAR)
    for t in range(len(slope)):
        keys[t] = _ordered(slope[t] - cannot_rise[t] + 0.0)
        best = max(best, keys[t])
    if best == _ordered(-_FAR):
        return -1, -1
    i = order[_last_place(keys, best, places)]
    row, top, corner, best, violated = kernel[i], slope[i], diagonal[i], 0, 0
    for t in range(len(slope)):
        gap, curve = top - (slope[t] + cannot_fall[t]), corner + diagonal[t] - 2.0 * row[t]
        violated += gap >= TOLERANCE
        gap, curve = gap if gap > 0 else 0.0, curve if curve > 0 else 1e-12
        keys[t] = np.float64(gap * gap / curve).view(np.int64)
        best = max(best, keys[t])
    return (i, order[_last_place(keys, best, places)]) if violated else (-1, -1)


@compiled()
def _bar(barred: np.ndarray, t: int, dual: np.ndarray, low: np.ndarray, high: np.ndarray) -> None:
    barred[0, t], barred[1, t] = _FAR * (dual[t] >= high[t]), _FAR * (dual[t] <= low[t])


@compiled()
def _extremes_in_play(slope: np.ndarray, barred: np.ndarray) -> tuple[float, float]:
    top, bottom = -_FAR, _FAR
    for t in range(len(slope)):
        top, bottom = max(top, slope[t] - barred[0, t]), min(bottom, slope[t] + barred[1, t])
    return top, bottom


@compiled()
def _set_aside(
    slope: np.ndarray, barred: np.ndarray, order: np.ndarray, places: np.ndarray, top: float, bottom: float
) -> None:
    """Bar both ways the trials that press against a bound. Those in play from the end take their places."""
    size = 0
    for t in range(len(slope)):
        size += not (barred[0, t] and barred[1, t])
        if (barred[0, t] and slope[t] > top) or (barred[1, t] and slope[t] < bottom):
            barred[0, t] = barred[1, t] = _FAR
    for place in range(size):
        while size > place and barred[0, order[place]] and barred[1, order[place]]:
            size -= 1
            if not (barred[0, order[size]] and barred[1, order[size]]):
                order[place], order[size] = order[size], order[place]
                places[order[place]], places[order[size]] = place, size


@compiled(error_model="numpy")
def _retrace(
    kernel: np.ndarray, diagonal: np.ndarray, signs: np.ndarray, C: float, order: np.ndarray
) -> tuple[np.ndarray, float]:
    n = len(signs)
    dual, slope, low, high = np.zeros(n), signs.copy(), np.empty(n), np.empty(n)
    barred, places, keys = np.empty((2, n)), np.empty(n, np.int64), np.empty(n, np.int64)
    for t in range(n):
        low[t], high[t], places[order[t]] = min(0.0, C * signs[t]), max(0.0, C * signs[t]), t
        _bar(barred, t, dual, low, high)
    countdown, recalled = min(n, 1000) + 1, False
    for _ in range(max(10_000_000, 100 * n)):
        countdown -= 1
        if countdown == 0:
            countdown, (top, bottom) = min(n, 1000), _extremes_in_play(slope, barred)
            if not recalled and top - bottom <= 10 * TOLERANCE:  # near the end, all trials come back once
                recalled = True
                for t in range(n):
                    _bar(barred, t, dual, low, high)
            _set_aside(slope, barred, order, places, top, bottom)
        i, j = _choose(kernel, diagonal, slope, barred, order, places, keys)
        if i < 0:
            for t in range(n):
                _bar(barred, t, dual, low, high)
            countdown, (i, j) = 1, _choose(kernel, diagonal, slope, barred, order, places, keys)
            if i < 0:
                break
        row_i, row_j, total = kernel[i], kernel[j], dual[i] + dual[j]
        curve = diagonal[i] + diagonal[j] - 2.0 * row_i[j]
        step = (slope[i] - slope[j]) / (curve if curve > 0 else 1e-12)
        risen, fallen = dual[i] + step, dual[j] - step
        if risen > high[i]:
            risen, fallen = high[i], total - high[i]
        if fallen < low[j]:
            risen, fallen = total - low[j], low[j]
        rise, fall, dual[i], dual[j] = risen - dual[i], fallen - dual[j], risen, fallen
        _bar(barred, i, dual, low, high)
        _bar(barred, j, dual, low, high)
        for t in range(n):
            slope[t] -= row_i[t] * rise + row_j[t] * fall
    return dual, intercept_of(slope, dual, low, high)
