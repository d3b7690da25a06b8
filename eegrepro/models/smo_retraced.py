"""The SVM solution at which libsvm stops, reached by taking its steps in its order, with loops that vectorise.

libsvm stops short of the optimum, so the sign of a small decision value depends on the way that it came. Retracing
that way gives ``SVC``'s answer several times sooner. The rules are those of Chang and Lin (2011), sections 4.1 and 5.1.
"""

from typing import Any

import numpy as np
from sklearn.svm import SVC

from eegrepro.compiled import FINITE, compiled
from eegrepro.models.smo import TOLERANCE, WORTH_A_COPY, block_of, intercept_of, single_kernel

_FAR = 1e300
ROUNDING = 1e-9  # the sign of a smaller decision value depends on the order of a sum
_LOW_BITS = (1 << 63) - 1
# The rows of a state, whose columns are trials. The last is the part of the slope that is due to duals of size C.
_SLOPE, _NO_RISE, _NO_FALL, _DUAL, _LOW, _HIGH, _DIAGONAL, _OF_FULL = range(8)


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
    if np.abs(decisions).min() < ROUNDING:
        lower = np.tril(gram[: len(signs), : len(signs)])
        decisions = SVC(C=C, kernel="precomputed").fit(lower + np.tril(lower, -1).T, signs).decision_function(across)
    return dual, decisions


@compiled(inline="always")
def _ordered(value: float) -> Any:
    """Return an integer that sorts as the float does, since a maximum of integers vectorises."""
    bits = np.float64(value).view(np.int64)
    return -(bits & _LOW_BITS) if bits < 0 else bits


@compiled(allocates=False)
def _last_with(keys: np.ndarray, key: int, labels: np.ndarray) -> int:
    """Return the trial with that key whose place is the last. A label is a place above a trial's 32 bits."""
    last = 0
    for t in range(len(keys)):
        last = max(last, labels[t] & -np.int64(keys[t] == key))
    return last & 0xFFFFFFFF


@compiled(inline="always")
def _bars(dual: float, low: float, high: float) -> tuple[float, float]:
    """Return ``_FAR`` or 0: for a trial that cannot rise, and for one that cannot fall."""
    return _FAR * (dual >= high), _FAR * (dual <= low)


@compiled(allocates=False)
def _subtract(total: np.ndarray, weight: float, row: np.ndarray) -> None:
    for t in range(len(total) if weight else 0):
        total[t] -= weight * row[t]


@compiled(inline="always")
def _if_full(dual: float, low: float, high: float) -> float:
    """Return a dual that has reached C in size, or else 0."""
    return dual if abs(dual) >= high - low else 0.0


@compiled(fastmath=FINITE)
def _take_steps(
    whole: np.ndarray, kernel: np.ndarray, state: np.ndarray, members: np.ndarray, places: np.ndarray, most: int
) -> int:
    """Move up to ``most`` pairs among the ``members``, and return how many gained.

    ``kernel`` is their part of the ``whole``. Each step raises one trial and lowers another. A tie goes to the later
    place.
    """
    size = len(members)
    own, keys, labels = np.empty((_OF_FULL, size)), np.empty(size, np.int64), np.empty(size, np.int64)
    for t in range(size):
        labels[t] = places[members[t]] << 32 | t
        for kind in range(len(own)):
            own[kind, t] = state[kind, members[t]]
    slope, cannot_rise, cannot_fall, dual = own[_SLOPE], own[_NO_RISE], own[_NO_FALL], own[_DUAL]
    low, high, diagonal = own[_LOW], own[_HIGH], own[_DIAGONAL]
    i = j = taken = 0
    rise = fall = 0.0
    while True:
        best = _ordered(-_FAR)
        for t in range(size):
            slope[t] -= kernel[i, t] * rise + kernel[j, t] * fall
            keys[t] = _ordered(slope[t] - cannot_rise[t])
            best = max(best, keys[t])
        if taken == most or best == _ordered(-_FAR):
            break
        i = _last_with(keys, best, labels)
        top, corner, best, violated = slope[i], diagonal[i], 0, 0
        for t in range(size):
            gap, curve = top - (slope[t] + cannot_fall[t]), corner + diagonal[t] - 2.0 * kernel[i, t]
            violated += gap >= TOLERANCE
            gap, curve = gap if gap > 0 else 0.0, curve if curve > 0 else 1e-12
            keys[t] = np.float64(gap * gap / curve).view(np.int64)
            best = max(best, keys[t])
        if not violated:
            break
        j, taken = _last_with(keys, best, labels), taken + 1
        curve, total = corner + diagonal[j] - 2.0 * kernel[i, j], dual[i] + dual[j]
        step = (top - slope[j]) / (curve if curve > 0 else 1e-12)
        risen, fallen = dual[i] + step, dual[j] - step
        if risen > high[i]:
            risen, fallen = high[i], total - high[i]
        if fallen < low[j]:
            risen, fallen = total - low[j], low[j]
        for t, moved in ((i, risen), (j, fallen)):
            change = _if_full(moved, low[t], high[t]) - _if_full(dual[t], low[t], high[t])
            _subtract(state[_OF_FULL], change, whole[members[t]])
        rise, fall, dual[i], dual[j] = risen - dual[i], fallen - dual[j], risen, fallen
        cannot_rise[i], cannot_fall[i] = _bars(risen, low[i], high[i])
        cannot_rise[j], cannot_fall[j] = _bars(fallen, low[j], high[j])
    for t in range(size):
        for kind in range(len(own)):
            state[kind, members[t]] = own[kind, t]
    return taken


@compiled()
def _recall(kernel: np.ndarray, state: np.ndarray, signs: np.ndarray, order: np.ndarray) -> None:
    """Bring every trial back into play. The slopes of those set aside are stale, and are made anew.

    They are summed in libsvm's order. A step leaves two slopes all but equal, so their last bits choose later steps.
    """
    n, n_aside = len(signs), 0
    slope = np.empty(n)
    for t in range(n):
        slope[t], n_aside = state[_OF_FULL, t] + signs[t], n_aside + (min(state[_NO_RISE, t], state[_NO_FALL, t]) > 0)
    for i in order[: n if n_aside else 0]:
        if not _if_full(state[_DUAL, i], state[_LOW, i], state[_HIGH, i]):
            _subtract(slope, state[_DUAL, i], kernel[i])
    for t in range(n):
        if state[_NO_RISE, t] and state[_NO_FALL, t]:
            state[_SLOPE, t] = slope[t]
        state[_NO_RISE, t], state[_NO_FALL, t] = _bars(state[_DUAL, t], state[_LOW, t], state[_HIGH, t])


@compiled(allocates=False)
def _extremes_in_play(slope: np.ndarray, barred: np.ndarray) -> tuple[float, float]:
    top, bottom = -_FAR, _FAR
    for t in range(len(slope)):
        top, bottom = max(top, slope[t] - barred[0, t]), min(bottom, slope[t] + barred[1, t])
    return top, bottom


@compiled(allocates=False)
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


@compiled()
def _retrace(
    kernel: np.ndarray, diagonal: np.ndarray, signs: np.ndarray, C: float, order: np.ndarray
) -> tuple[np.ndarray, float]:
    n = len(signs)
    state, places, everyone = np.zeros((_OF_FULL + 1, n)), np.empty(n, np.int64), np.empty(n, np.int64)
    for t in range(n):
        state[_SLOPE, t], state[_DIAGONAL, t], places[order[t]], everyone[t] = signs[t], diagonal[t], t, t
        state[_LOW, t], state[_HIGH, t] = min(0.0, C * signs[t]), max(0.0, C * signs[t])
    _recall(kernel, state, signs, order)
    slope, barred, period = state[_SLOPE], state[_NO_RISE : _NO_FALL + 1], min(n, 1000)
    part, members, recalled, left = kernel, everyone, False, max(10_000_000, 100 * n)
    while left > 0:
        taken = _take_steps(kernel, part, state, members, places, period)
        left -= taken + 1
        if taken < period:
            _recall(kernel, state, signs, order)
            part, members = kernel, everyone
            if not _take_steps(kernel, part, state, members, places, 1):
                break
        top, bottom = _extremes_in_play(slope, barred)
        if not recalled and top - bottom <= 10 * TOLERANCE:  # near the end, all trials come back once
            _recall(kernel, state, signs, order)
            part, members, recalled = kernel, everyone, True
        _set_aside(slope, barred, order, places, top, bottom)
        playing, size = np.empty(n, np.int64), 0
        for trial in members:
            playing[size], size = trial, size + (0 if barred[0, trial] and barred[1, trial] else 1)
        if 0 < size < WORTH_A_COPY * len(members):
            members = playing[:size]
            part = block_of(kernel, members)
    _recall(kernel, state, signs, order)
    return state[_DUAL], intercept_of(slope, state[_DUAL], state[_LOW], state[_HIGH])
