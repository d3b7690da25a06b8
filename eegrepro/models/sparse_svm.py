"""The path of the L1-penalised linear SVM that ``LinearSVC(penalty="l1", dual=False)`` fits one C at a time.

The objective, ``|w|_1 + |b| + C * sum(max(0, 1 - y (X w + b))^2)``, and the stopping rule are liblinear's. Here the
columns are dense, so the loops vectorise, and each C starts from the last one's solution.
"""

import warnings
from collections.abc import Sequence

import numpy as np
from numba import njit
from sklearn.exceptions import ConvergenceWarning

TOLERANCE = 1e-4
MAX_SWEEPS = 20_000


def sparse_svm_path(X: np.ndarray, signs: np.ndarray, Cs: Sequence[float], seed: int = 0) -> np.ndarray:
    """Return ``[C, column]`` weights, with the intercept last, for labels +1 and -1."""
    columns = np.ascontiguousarray((np.column_stack([X, np.ones(len(X))]) * signs[:, None]).T, dtype=np.float32)
    weights, path = np.zeros(len(columns)), []
    share = TOLERANCE * max(min((signs > 0).sum(), (signs < 0).sum()), 1) / len(signs)
    first_slopes = 2 * np.abs(columns.sum(axis=1, dtype=float))
    rng = np.random.default_rng(seed)
    for C in Cs:
        if not _descend(columns, weights, C, share * (C * first_slopes - 1).clip(0).sum(), rng):
            warnings.warn(f"L1 selection did not converge in {MAX_SWEEPS} sweeps.", ConvergenceWarning, stacklevel=2)
        path.append(weights.copy())
    return np.array(path)


@njit(cache=True, nogil=True, fastmath=True)
def _descend(columns: np.ndarray, weights: np.ndarray, C: float, allowed: float, rng: np.random.Generator) -> bool:
    """Descend in place until a sweep over all columns violates optimality by at most ``allowed`` in sum."""
    n = columns.shape[1]
    curvatures = 2 * C * (columns**2).sum(axis=1).astype(np.float64)  # bounds, so every step descends
    slack = np.ones(n, np.float32)
    everything = np.flatnonzero(curvatures)
    active, whole = everything, True
    for sweep in range(MAX_SWEEPS):
        if whole:  # also clears the rounding errors of single precision
            slack = 1 - weights.astype(np.float32) @ columns
        for place in range(len(active) - 1, 0, -1):  # correlated neighbours converge slowly in a fixed order
            other = int(rng.random() * (place + 1))
            active[place], active[other] = active[other], active[place]
        violation = 0.0
        for j in active:
            column, pull = columns[j], np.float32(0)
            for i in range(n):
                pull += column[i] * (slack[i] if slack[i] > 0 else np.float32(0))
            force = 2 * C * pull
            violation += abs(force - np.sign(weights[j])) if weights[j] else np.maximum(abs(force) - 1, 0)
            aim = weights[j] + force / curvatures[j]
            new = np.sign(aim) * max(abs(aim) - 1 / curvatures[j], 0)
            if new != weights[j]:
                step, weights[j] = np.float32(new - weights[j]), new
                for i in range(n):
                    slack[i] -= step * column[i]
        if whole and violation <= allowed:
            return True
        whole = violation <= allowed or sweep % 20 == 19
        active = everything if whole else active[weights[active] != 0]
    return False
