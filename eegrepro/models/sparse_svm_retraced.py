"""The weights at which ``LinearSVC(penalty="l1", dual=False)`` stops, by taking its steps with loops that vectorise.

liblinear stops short of the optimum, so which of several near copies of a column it keeps depends on the order of its
steps. The method is the coordinate descent of Yuan, Chang, Hsieh and Lin (2010), with its line search and its
shrinking, and the columns are shuffled by the random numbers that scikit-learn would draw.
"""

import warnings

import numpy as np
from sklearn.exceptions import ConvergenceWarning

from eegrepro.compiled import aligned, compiled, dot, weighted_dot

_TOLERANCE, _MOST_ROUNDS = 1e-4, 1000  # LinearSVC's defaults
_SUFFICIENT = 0.01  # the share of its predicted gain that a step must make
_HALVINGS = 20
_WORD = 1 << 32


def fit_as_liblinear(X: np.ndarray, signs: np.ndarray, C: float, seed: int) -> np.ndarray:
    """Return LinearSVC's weights at ``random_state=seed``, with the intercept last, for labels +1 and -1."""
    n, p = len(X), X.shape[1] + 1
    columns = aligned(p * n).reshape(p, n)
    np.multiply(X.T, signs, out=columns[:-1])
    columns[-1] = signs
    squares, weights, slack, order = np.einsum("ij,ij->i", columns, columns), np.zeros(p), aligned(n), np.arange(p)
    slack[:] = 1
    source = np.random.RandomState(np.random.RandomState(seed).randint(2**31 - 1))
    draws, size, worst, enough = np.zeros(0, np.uint32), p, np.inf, None
    for _ in range(_MOST_ROUNDS):
        if len(draws) < 2 * p + 100:
            draws = np.concatenate([draws, source.randint(_WORD, size=10 * p + 100, dtype=np.uint32)])
        draws = draws[_shuffle(order[:size], draws) :]
        size, worst, total = _go_round(columns, squares, weights, slack, order, size, float(C), worst / n)
        if enough is None:
            enough = _TOLERANCE * max(1, min(int(np.sum(signs > 0)), int(np.sum(signs < 0)))) / n * total
        if total <= enough:
            if size == p:
                return weights
            size, worst = p, np.inf
    message = f"L1 selection at C = {C:g} stopped unconverged after {_MOST_ROUNDS} rounds, as LinearSVC does."
    warnings.warn(message, ConvergenceWarning, stacklevel=2)
    return weights


@compiled(allocates=False)
def _shuffle(order: np.ndarray, draws: np.ndarray) -> int:
    """Shuffle by Fisher and Yates's method, with Lemire's way of bounding a draw. Return how many draws that used."""
    used = 0
    for place in range(len(order)):
        choices = len(order) - place
        while np.int64(draws[used]) * choices % _WORD < _WORD % choices:
            used += 1
        other, used = place + np.int64(draws[used]) * choices // _WORD, used + 1
        order[place], order[other] = order[other], order[place]
    return used


@compiled(allocates=False)
def _move(column: np.ndarray, step: float, slack: np.ndarray, inside: np.ndarray, positive: np.ndarray) -> None:
    """Let a column's weight rise by ``step``. ``inside`` is 1 where slack is left, and ``positive`` is that slack."""
    for i in range(len(slack)):
        left = slack[i] - step * column[i]
        slack[i], inside[i], positive[i] = left, 1.0 if left > 0 else 0.0, left if left > 0 else 0.0


@compiled()
def _go_round(
    columns: np.ndarray,
    squares: np.ndarray,
    weights: np.ndarray,
    slack: np.ndarray,
    order: np.ndarray,
    size: int,
    C: float,
    margin: float,
) -> tuple[int, float, float]:
    """Give the first ``size`` columns of ``order`` a Newton step each, and drop those held at zero by a ``margin``.

    Return how many are left, and the largest and the sum of their distances from optimality.
    """
    inside, positive, place, worst, total = aligned(len(slack)), aligned(len(slack)), 0, 0.0, 0.0
    _move(columns[0], 0.0, slack, inside, positive)
    while place < size:
        column, weight = columns[order[place]], weights[order[place]]
        slope = -2 * C * dot(column, positive)
        if weight == 0 and abs(slope) < 1 - margin:
            size -= 1
            order[place], order[size] = order[size], order[place]
            continue
        place += 1
        distance = abs(slope + np.sign(weight)) if weight else max(abs(slope) - 1, 0.0)
        worst, total = max(worst, distance), total + distance
        if weight == 0 and distance == 0:
            continue
        curve = max(2 * C * weighted_dot(column, column, inside), 1e-12)
        upwards, downwards = -(slope + 1) / curve, -(slope - 1) / curve
        step = upwards if upwards > -weight else downwards if downwards < -weight else -weight
        if abs(step) < 1e-12:
            continue
        wanted, taken = _SUFFICIENT * (abs(weight + step) - abs(weight) + slope * step), 0.0
        steepest, loss = C * squares[order[place - 1]], 0.0
        for halvings in range(_HALVINGS):
            shortfall = abs(weight + step) - abs(weight) - wanted
            is_safe = steepest * step * step + slope * step + shortfall <= 0  # by a bound on the loss
            if not (is_safe or halvings):
                loss = C * dot(positive, positive)
            _move(column, step - taken, slack, inside, positive)
            if is_safe or shortfall + C * dot(positive, positive) - loss <= 0:
                break
            taken, step, wanted = step, step / 2, wanted / 2
        else:
            _move(column, step - taken, slack, inside, positive)
        weights[order[place - 1]] = weight + step
    return size, worst, total
