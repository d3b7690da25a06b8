"""Penalised weighted least squares, which each step of the logistic solver minimises.

``columns`` has one row a coefficient, and the first is the intercept's. ``residuals`` are
multiplied by the trials' ``weights``, which are at most a quarter over the number of trials. Sweeps of coordinate
descent do most of the work, extrapolation hastens them, and a direct solve takes over where they crawl.
"""

from typing import NamedTuple

import numpy as np

from eegrepro.compiled import FINITE, compiled, dot, weighted_dot
from eegrepro.models.active_set import follow, minimise, solve, subtract_row
from eegrepro.models.thresholds import half_threshold, soft_threshold

HALF = -1.0  # the mix that stands for the L1/2 penalty
_MOST_SWEEPS = 70
_REMEMBERED = 5  # sweeps that one extrapolation rests on
_CAUTION = 1e-6  # keeps an extrapolation from magnifying rounding, which differs by processor
_TIE = 1 + 1e-9  # the copy of a kept column lies on the threshold, and rounding must not let it in
_REMEASURED = 8  # moves after which the residuals' drift is measured, since its bound has grown loose


class Bounds(NamedTuple):
    """By column: its length, a ceiling on its pull and a floor under its curvature; by trial: where those hold.

    A pull grows by no more than the column's length times the distance that the residuals move.
    """

    lengths: np.ndarray
    ceilings: np.ndarray
    floors: np.ndarray
    residuals: np.ndarray
    weights: np.ndarray


@compiled(fastmath=FINITE)
def penalty_of(w: np.ndarray, mix: float) -> float:
    """Return the penalty at an alpha of 1."""
    total = 0.0
    for weight in w:
        total += np.sqrt(abs(weight)) if mix == HALF else mix * abs(weight) + (1 - mix) / 2 * weight * weight
    return total


def no_bounds(lengths: np.ndarray, n_trials: int) -> Bounds:
    """Return bounds that say nothing yet, for columns of these ``lengths``."""
    return Bounds(lengths, np.full(len(lengths), 1e100), np.zeros(len(lengths)), np.zeros(n_trials), np.ones(n_trials))


@compiled(fastmath=FINITE)
def _distance(first: np.ndarray, second: np.ndarray, spare: np.ndarray) -> float:
    for i in range(len(spare)):
        spare[i] = first[i] - second[i]
    return np.sqrt(dot(spare, spare))


@compiled(fastmath=FINITE)
def _carry(bounds: Bounds, residuals: np.ndarray, weights: np.ndarray) -> None:
    """Loosen the bounds so that they hold at other residuals and weights."""
    lengths, ceilings, floors, old_residuals, old_weights = bounds
    shift, shrink = _distance(residuals, old_residuals, old_residuals), 1.0
    for i in range(len(weights)):
        shrink = min(shrink, weights[i] / old_weights[i])
        old_residuals[i], old_weights[i] = residuals[i], weights[i]
    for j in range(len(lengths)):
        ceilings[j] += lengths[j] * shift
        floors[j] *= shrink


@compiled(fastmath=FINITE)
def _sweep(
    columns: np.ndarray,
    chosen: np.ndarray,
    weights: np.ndarray,
    curvatures: np.ndarray,
    residuals: np.ndarray,
    w: np.ndarray,
    alpha: float,
    mix: float,
    bounds: Bounds,
    screened: bool,
    spare: np.ndarray,
) -> float:
    """Minimise the quadratic model in each chosen coordinate, and return the size of all the moves.

    ``curvatures`` is filled in as needed; a negative one is not known yet. If ``screened``, the bounds hold as the
    sweep starts, and a column is not even read where they prove that it stays at zero.
    """
    lengths, ceilings, floors, at_start, _ = bounds
    moved, moves, drift = 0.0, 0, 0.0  # the residuals have moved by at most `drift`
    for j in chosen:
        watched = screened and j > 0 and w[j] == 0
        if watched:
            if moves >= _REMEASURED:
                moves, drift = 0, _distance(residuals, at_start, spare)
            most = (ceilings[j] + lengths[j] * drift) * _TIE
            if most <= alpha * mix or (mix == HALF and most * most * most <= 27 / 8 * alpha * alpha * floors[j]):
                continue
        column = columns[j]
        pull = dot(residuals, column)
        if watched:
            ceilings[j] = abs(pull) + lengths[j] * drift
        if j > 0 and w[j] == 0 and abs(pull) <= alpha * mix * _TIE:  # it stays at zero, whatever its curvature
            continue
        if curvatures[j] < 0:
            floors[j] = curvatures[j] = weighted_dot(column, column, weights)
        curvature = curvatures[j]
        if curvature == 0:
            continue
        new = w[j] + pull / curvature
        if j > 0 and mix == HALF:  # coordinate 0 is the intercept
            new = half_threshold(new, 2 * alpha / curvature)
        elif j > 0:
            new = soft_threshold(new, 2 * alpha * mix / curvature) / (1 + alpha * (1 - mix) / curvature)
        if new != w[j]:
            step, w[j] = new - w[j], new
            moved += curvature * step * step
            moves, drift = moves + 1, drift + abs(step) * np.sqrt(curvature / 4 / len(weights))
            for i in range(len(weights)):
                residuals[i] -= step * weights[i] * column[i]
    return moved


@compiled()
def copy(source: np.ndarray, target: np.ndarray) -> None:
    """Assign as a slice would, which takes seconds to compile."""
    for i in range(len(source)):
        target[i] = source[i]


@compiled()
def _extrapolate(
    recent: np.ndarray, weights: np.ndarray, residuals: np.ndarray, w: np.ndarray, alpha: float, mix: float
) -> None:
    """Jump to where the last sweeps are heading (Anderson's method), if the quadratic model is lower there.

    Each row of ``recent`` is ``w`` and then the residuals, after one sweep.
    """
    p, n, count = len(w), len(weights), len(recent) - 1
    moves, gram, ones, ahead = np.empty((count, n)), np.empty((count, count)), np.empty(count), np.zeros(p + n)
    inverses = np.empty(n)
    for i in range(n):
        inverses[i] = 1 / weights[i]
    for k in range(count):
        for i in range(n):
            moves[k, i] = recent[k + 1, p + i] - recent[k, p + i]
        for other in range(k + 1):
            gram[k, other] = gram[other, k] = weighted_dot(moves[k], moves[other], inverses)
        gram[k, k], ones[k] = gram[k, k] * (1 + _CAUTION), 1
    factor = np.empty((count, count))
    follow(factor, gram, np.empty(count, np.int64), 0, ones)
    shares = solve(factor, ones)
    for k in range(count):
        subtract_row(ahead, -shares[k] / dot(shares, ones), recent[k + 1])
    here = weighted_dot(residuals, residuals, inverses) / 2 + alpha * penalty_of(w[1:], mix)
    if weighted_dot(ahead[p:], ahead[p:], inverses) / 2 + alpha * penalty_of(ahead[1:p], mix) < here:
        copy(ahead[:p], w)
        copy(ahead[p:], residuals)


@compiled()
def _solve_at_once(
    columns: np.ndarray,
    chosen: np.ndarray,
    weights: np.ndarray,
    residuals: np.ndarray,
    w: np.ndarray,
    alpha: float,
    mix: float,
) -> None:
    """Minimise the quadratic model in all chosen coordinates at once, where sweeps would crawl along a narrow valley.

    The L1/2 penalty is replaced by its tangent, which lies above it. ``residuals`` is not kept current.
    """
    size = len(chosen)
    gram, factor = np.empty((size, size)), np.empty((size, size))
    x, pull, penalties = np.empty(size), np.empty(size), np.empty(size)
    for a, j in enumerate(chosen):
        for b in range(a + 1):
            gram[a, b] = gram[b, a] = weighted_dot(columns[j], columns[chosen[b]], weights)
        squared = 0.0 if j == 0 or mix == HALF else alpha * (1 - mix)
        gram[a, a] += squared
        x[a], pull[a] = w[j], dot(residuals, columns[j]) - squared * w[j]
        penalties[a] = 0.0 if j == 0 else alpha / (2 * np.sqrt(abs(w[j])) + 1e-100) if mix == HALF else alpha * mix
    follow(factor, gram, np.empty(size, np.int64), 0, x)
    minimise(gram, pull, x, penalties, factor, 3)
    for a, j in enumerate(chosen):
        w[j] = x[a]


@compiled()
def minimise_model(
    columns: np.ndarray,
    weights: np.ndarray,
    residuals: np.ndarray,
    w: np.ndarray,
    alpha: float,
    mix: float,
    negligible: float,
    bounds: Bounds,
) -> bool:
    """Sweep all of ``w`` once, and then its non-zero part until that moves far less, or by a ``negligible`` amount.

    Return whether ``residuals`` has followed ``w``.
    """
    p = len(w)
    curvatures, chosen, recent = np.empty(p), np.empty(p, np.int64), np.empty((_REMEMBERED, p + len(weights)))
    for j in range(p):
        curvatures[j], chosen[j] = -1.0, j
    _carry(bounds, residuals, weights)
    spare, size = np.empty(len(weights)), 1
    first = _sweep(columns, chosen, weights, curvatures, residuals, w, alpha, mix, bounds, mix != 0, spare)
    for j in range(1, p):
        chosen[size], size = j, size + (w[j] != 0)
    enough = max(first / 100, negligible)
    for sweep in range(_MOST_SWEEPS):
        if (
            _sweep(columns, chosen[:size], weights, curvatures, residuals, w, alpha, mix, bounds, False, spare)
            <= enough
        ):
            return True
        place = sweep % _REMEMBERED
        copy(w, recent[place, :p])
        copy(residuals, recent[place, p:])
        if place == _REMEMBERED - 1:
            _extrapolate(recent, weights, residuals, w, alpha, mix)
    _solve_at_once(columns, chosen[:size], weights, residuals, w, alpha, mix)
    return False
