"""Sparse regressions of many targets on one design, sharing its Gram matrix.

Arrays have one row a target. ``penalties`` holds one weight a coefficient; infinity holds that one at zero.
"""

import numpy as np

from eegrepro.compiled import FINITE, compiled, dot
from eegrepro.models.active_set import factorise, follow, minimise, solve, subtract_row
from eegrepro.models.thresholds import half_threshold, soft_threshold

SMOOTHING = 0.01  # the absolute loss is quadratic within this share of the noise's scale
_GROWTH = 1.03
_SETTLING = 6  # steps over which the objective must stay put


@compiled()
def _sweep(gram: np.ndarray, pull: np.ndarray, x: np.ndarray, penalties: np.ndarray, half: bool) -> None:
    """Minimise ``x'Gx / 2 - c'x + penalty`` in each coordinate. ``pull`` is ``c - Gx``, and is kept so."""
    for j in range(len(x)):
        row = gram[j]
        if row[j] > 0:
            aim, lam = x[j] + pull[j] / row[j], 2 * penalties[j] / row[j]
            step = (half_threshold(aim, lam) if half else soft_threshold(aim, lam)) - x[j]
            if step != 0:
                x[j] += step
                subtract_row(pull, step, row)


@compiled()
def _leap(
    gram: np.ndarray,
    pull: np.ndarray,
    x: np.ndarray,
    penalties: np.ndarray,
    half: bool,
    factor: np.ndarray,
    active: np.ndarray,
) -> None:
    """Move all non-zero coordinates at once, which neighbouring samples of EEG are too alike to do one by one.

    The step minimises the same function with the penalty replaced by its tangent, which lies above it, and ends
    where the first coordinate reaches zero. With the convex penalty it goes on for as long as it descends.
    """
    size, gaps = len(active), np.empty(len(active))
    for i, j in enumerate(active):
        gaps[i] = pull[j] - penalties[j] * np.sign(x[j]) / (2 * np.sqrt(abs(x[j])) if half else 1.0)
    step = solve(factor, gaps)
    curvature, share, zeroed = dot(gaps, step), 1.0, -1
    crossings = np.empty(size)
    for i in range(size):
        crossings[i] = -step[i] / x[active[i]]
    while size and crossings.max() * share > 1:  # each coordinate that passes zero brings the minimum nearer
        i = int(crossings.argmax())
        reached, crossings[i] = 1 / crossings[i], 0.0
        share -= 2 * penalties[active[i]] * abs(step[i]) / curvature if curvature > 0 else 1.0
        if half or share <= reached:
            share, zeroed = reached, i
            break
    for i in range(size):
        moved = -x[active[i]] if i == zeroed else share * step[i]
        x[active[i]] += moved
        subtract_row(pull, moved, gram[active[i]])


@compiled()
def _improve(
    gram: np.ndarray,
    pulls: np.ndarray,
    coef: np.ndarray,
    penalties: np.ndarray,
    half: bool,
    rhos: np.ndarray,
    moving: np.ndarray,
    factors: np.ndarray,
    active: np.ndarray,
    sizes: np.ndarray,
) -> None:
    """Give each ``moving`` target a leap and two sweeps. Its factor lasts from call to call."""
    for place, k in enumerate(moving):
        pull, x, own = pulls[place], coef[k], penalties[k] / rhos[k]
        sizes[k] = follow(factors[k], gram, active[k], sizes[k], x)
        _leap(gram, pull, x, own, half, factors[k], active[k, : sizes[k]])
        _sweep(gram, pull, x, own, half)
        _sweep(gram, pull, x, own, half)


def lasso(gram: np.ndarray, pulls: np.ndarray, coef: np.ndarray, penalties: np.ndarray) -> bool:
    """Move each target's ``coef`` to its L1 optimum, and say whether all got there."""
    factor, converged = np.empty(gram.shape), []
    for pull, x, own in zip(pulls, coef, np.minimum(penalties, 1e200), strict=True):
        factorise(factor, gram, x)
        converged.append(minimise(gram, pull, x, own, factor, 1000))
    return all(converged)


@compiled(fastmath=FINITE)
def _residual_step(
    targets: np.ndarray,
    fitted: np.ndarray,
    offsets: np.ndarray,
    duals: np.ndarray,
    rhos: np.ndarray,
    widths: np.ndarray,
    moving: np.ndarray,
) -> np.ndarray:
    """Update the duals by the smoothed absolute loss's proximal step, and return each mean absolute residual.

    ``fitted`` has the ``moving`` targets alone. It is overwritten with what the next coefficient step should fit, and
    the intercepts take its mean.
    """
    losses, sizes, ones = np.zeros(len(targets)), np.empty_like(targets[0]), np.ones_like(targets[0])
    for place, k in enumerate(moving):
        y, out, dual = targets[k], fitted[place], duals[k]
        offset, rho, inverse = offsets[k], rhos[k], 1 / rhos[k]
        damping = 1 / (1 + rhos[k] * widths[k])
        for i in range(len(y)):
            residual = y[i] - out[i] - offset
            new = (rho * residual + dual[i]) * damping
            new = 1.0 if new > 1 else -1.0 if new < -1 else new
            out[i], dual[i] = (new + new - dual[i]) * inverse, new
            sizes[i] = abs(residual)
        offsets[k] += dot(out, ones) / len(y)
        losses[k] = dot(sizes, ones) / len(y)
    return losses


@compiled()
def _keep_best(
    values: np.ndarray,
    coef: np.ndarray,
    offsets: np.ndarray,
    penalties: np.ndarray,
    half: bool,
    lowest: np.ndarray,
    best: np.ndarray,
    recent: np.ndarray,
    step: int,
    moving: np.ndarray,
) -> np.ndarray:
    """Add the penalties to the losses in ``values``, keep each target's best iterate, and return its recent range."""
    change = np.zeros(len(coef))
    for target in moving:
        for j in range(coef.shape[1]):
            size = abs(coef[target, j])
            if size > 0:
                values[target] += penalties[target, j] * (np.sqrt(size) if half else size)
        if values[target] < lowest[target]:
            lowest[target], best[target, -1] = values[target], offsets[target]
            for j in range(coef.shape[1]):
                best[target, j] = coef[target, j]
        recent[target, step % _SETTLING] = values[target]
        change[target] = recent[target].max() - recent[target].min()
    return change


def least_absolute(
    design: np.ndarray,
    targets: np.ndarray,
    gram: np.ndarray,
    start: np.ndarray,
    noise: np.ndarray,
    stages: list[tuple[np.ndarray, bool, float]],
    max_iter: int = 200_000,
) -> tuple[np.ndarray, np.ndarray, bool]:
    """Minimise ``mean |y - A x - b| + sum penalties |x|^q`` for each target by ADMM. Return x, b and success.

    ``design`` is ``[column, sample]``, centred. Each stage is (penalties, whether q is 1/2 rather than 1, relative
    tolerance) and starts from the last. The step penalty starts at the loss's curvature, 1 / ``noise``, and rises.
    The coefficient step uses the Gram matrix itself, so it needs no bound on the design's spectral norm and does
    not slow down when the columns are alike. Each target stops when it has settled, and its best iterate is
    returned. ``start`` is left at the first stage's solution, from which a path goes on to its next penalty.
    """
    # Single precision would be faster, but its rounding differs by processor and decides among local minima.
    design, targets = np.ascontiguousarray(design), np.ascontiguousarray(targets)
    coef, offsets, duals = start.copy(), np.median(targets - start @ design, axis=1), np.zeros_like(targets)
    factors = np.empty((len(coef), *gram.shape)), np.empty(coef.shape, np.int64), np.zeros(len(coef), np.int64)
    widths = SMOOTHING * noise
    for stage, (penalties, half, tol) in enumerate(stages):
        rhos, lowest, best = 1 / noise, np.full(len(coef), np.inf), np.column_stack([coef, offsets])
        recent, moving = np.zeros((len(coef), _SETTLING)), np.arange(len(coef))
        for step in range(max_iter):
            fitted, before = coef[moving] @ design, offsets.copy()
            losses = _residual_step(targets, fitted, offsets, duals, rhos, widths, moving)
            change = _keep_best(losses, coef, before, penalties, half, lowest, best, recent, step, moving)
            if step >= _SETTLING - 1 and not (unsettled := (change > tol * (losses + noise))[moving]).all():
                moving, fitted = moving[unsettled], fitted[unsettled]
                if not len(moving):
                    break
            _improve(gram, fitted @ design.T / design.shape[1], coef, penalties, half, rhos, moving, *factors)
            rhos = np.minimum(rhos * _GROWTH, 1 / widths)
        coef, offsets = best[:, :-1].copy(), best[:, -1].copy()
        if stage == 0:
            start[:] = coef
    return coef, offsets, not len(moving)
