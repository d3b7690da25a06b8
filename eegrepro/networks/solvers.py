"""Sparse regressions of many targets on one design, sharing its Gram matrix.

Arrays have one row a target. ``penalties`` holds one weight a coefficient; infinity holds that one at zero.
"""

import numpy as np
from numba import njit

from eegrepro.models.thresholds import half_threshold, soft_threshold

SMOOTHING = 0.01  # the absolute loss is quadratic within this share of the noise's scale
_GROWTH = 1.03


@njit(cache=True, nogil=True, fastmath={"reassoc", "contract"})
def _sweep(gram: np.ndarray, pull: np.ndarray, x: np.ndarray, penalties: np.ndarray, half: bool) -> float:
    """Minimise ``x'Gx / 2 - c'x + penalty`` in each coordinate. ``pull`` is ``c - Gx``, and is kept so."""
    moved = 0.0
    for j in range(len(x)):
        row = gram[j]
        if row[j] > 0:
            aim, lam = x[j] + pull[j] / row[j], 2 * penalties[j] / row[j]
            step = (half_threshold(aim, lam) if half else soft_threshold(aim, lam)) - x[j]
            if step != 0:
                x[j] += step
                moved = max(moved, abs(step))
                for k in range(len(x)):
                    pull[k] -= step * row[k]
    return moved


@njit(cache=True, nogil=True)
def _lowest_along(
    now: np.ndarray, step: np.ndarray, crossing: np.ndarray, gain: float, curvature: float, penalties: np.ndarray
) -> np.ndarray:
    """Shorten ``step`` to the minimum of the L1 objective along it. Each coordinate that passes zero adds a kink."""
    slope = (penalties * np.sign(now) * step).sum() - gain
    for j in np.argsort(-crossing):
        if crossing[j] <= 1 or slope + curvature / crossing[j] >= 0:
            break
        slope += 2 * penalties[j] * abs(step[j])
        if slope + curvature / crossing[j] >= 0:
            shortened = step / crossing[j]
            shortened[j] = -now[j]
            return shortened
    return step * min(1.0, max(0.0, -slope / curvature)) if curvature > 0 else step


@njit(cache=True, nogil=True)
def _leap(gram: np.ndarray, pull: np.ndarray, x: np.ndarray, penalties: np.ndarray, half: bool) -> None:
    """Move all non-zero coordinates at once, which neighbouring samples of EEG are too alike to do one by one.

    The step minimises the same function with the penalty replaced by its tangent, which lies above it, and ends
    where the first coordinate reaches zero. With the convex penalty it goes on for as long as it descends.
    """
    active = np.flatnonzero(x)
    if len(active) < 2:
        return
    now, rows = x[active], gram[active]
    slopes = penalties[active] * np.sign(now)
    if half:
        slopes /= 2 * np.sqrt(np.abs(now))
    step = np.linalg.solve(rows[:, active] + 1e-10 * np.eye(len(active)), pull[active] - slopes)
    crossing = -step / now
    if not half:
        step = _lowest_along(
            now, step, crossing, pull[active] @ step, step @ (rows[:, active] @ step), penalties[active]
        )
    elif crossing.max() > 1:
        step /= crossing.max()
        step[crossing.argmax()] = -now[crossing.argmax()]
    x[active] = now + step
    pull -= step @ rows


@njit(cache=True, nogil=True)
def descend(
    gram: np.ndarray, pulls: np.ndarray, coef: np.ndarray, penalties: np.ndarray, half: bool, rounds: int
) -> bool:
    """Improve each target's ``coef`` in place for at most ``rounds``, and say whether all have converged."""
    converged = True
    for target in range(len(coef)):
        problem = (gram, pulls[target], coef[target], penalties[target], half)
        for _ in range(rounds):
            _leap(*problem)
            if max(_sweep(*problem), _sweep(*problem)) < 1e-9:
                break
        else:
            converged = False
    return converged


@njit(cache=True, nogil=True, fastmath=True)
def _residual_step(
    targets: np.ndarray,
    fitted: np.ndarray,
    offsets: np.ndarray,
    duals: np.ndarray,
    rhos: np.ndarray,
    widths: np.ndarray,
) -> np.ndarray:
    """Update the duals by the smoothed absolute loss's proximal step, and return each mean absolute residual.

    ``fitted`` is overwritten with what the next coefficient step should fit, and the intercepts take its mean.
    """
    losses = np.zeros(len(targets))
    for k in range(len(targets)):
        y, out, dual = targets[k], fitted[k], duals[k]
        offset, rho, inverse = np.float32(offsets[k]), np.float32(rhos[k]), np.float32(1 / rhos[k])
        damping, one = np.float32(1 / (1 + rhos[k] * widths[k])), np.float32(1)
        loss = total = np.float32(0)
        for i in range(len(y)):
            residual = y[i] - out[i] - offset
            new = (rho * residual + dual[i]) * damping
            new = one if new > one else -one if new < -one else new
            out[i], dual[i] = (new + new - dual[i]) * inverse, new
            loss += abs(residual)
            total += out[i]
        offsets[k] += total / len(y)
        losses[k] = loss / len(y)
    return losses


def least_absolute(
    design: np.ndarray,
    targets: np.ndarray,
    gram: np.ndarray,
    start: np.ndarray,
    noise: np.ndarray,
    stages: list[tuple[np.ndarray, bool, float]],
    max_iter: int = 1000,
) -> tuple[np.ndarray, np.ndarray, bool]:
    """Minimise ``mean |y - A x - b| + sum penalties |x|^q`` for each target by ADMM. Return x, b and success.

    ``design`` is ``[column, sample]``, centred. Each stage is (penalties, whether q is 1/2 rather than 1, relative
    tolerance) and starts from the last. The step penalty starts at the loss's curvature, 1 / ``noise``, and rises.
    The coefficient step uses the Gram matrix itself, so it needs no bound on the design's spectral norm and does
    not slow down when the columns are alike. Each target's best iterate is returned, and ``start`` is left
    at the first stage's solution, from which a path goes on to its next penalty.
    """
    design, targets = design.astype(np.float32), targets.astype(np.float32)
    coef, offsets, duals = (
        start.copy(),
        np.median(targets - start.astype(np.float32) @ design, axis=1).astype(float),
        np.zeros_like(targets),
    )
    for stage, (penalties, half, tol) in enumerate(stages):
        rhos, lowest, best = 1 / noise, np.full(len(coef), np.inf), np.column_stack([coef, offsets])
        finite, history, settled = np.nan_to_num(penalties, posinf=0), [], False
        for _ in range(max_iter):
            fitted, current = coef.astype(np.float32) @ design, np.column_stack([coef, offsets])
            values = _residual_step(targets, fitted, offsets, duals, rhos, SMOOTHING * noise)
            values += (finite * np.abs(coef) ** (0.5 if half else 1)).sum(axis=1)
            best[values < lowest], lowest = current[values < lowest], np.minimum(values, lowest)
            history.append(values)
            if settled := len(history) > 5 and bool((np.ptp(history[-6:], axis=0) <= tol * (values + noise)).all()):
                break
            pulls = (fitted @ design.T).astype(float) / design.shape[1]
            descend(gram, pulls, coef, penalties / rhos[:, None], half, 1)
            rhos = np.minimum(rhos * _GROWTH, 1 / (SMOOTHING * noise))
        coef, offsets = best[:, :-1].copy(), best[:, -1].copy()
        if stage == 0:
            start[:] = coef
    return coef, offsets, settled
