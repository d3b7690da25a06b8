"""The logistic path as a function, and the search of the L1/2 penalty under a name of its own."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.typing import ArrayLike
from sklearn.utils.validation import check_X_y

from eegrepro.models.logistic import OneAgainstRest, PenalisedLogisticCV


def logistic_path(
    X: ArrayLike,
    y: ArrayLike,
    alphas: int | Sequence[float] = 30,
    penalty: str = "L1/2",
    tol: float = 1e-6,
    max_iter: int = 10_000,
) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """Return falling alphas, ``coef[alpha, class, feature]`` and ``intercept[alpha, class]``, warm-started.

    A count of ``alphas`` starts at the smallest one whose fit is empty. ``penalty`` is ``"L1/2"``, ``"L1"``,
    ``"elastic net"`` (half L1, half ridge) or ``"ridge"``.
    """
    values, labels = check_X_y(X, y, dtype=np.float64)
    problem = OneAgainstRest(values, labels, np.unique(labels), penalty, tol, max_iter)
    grid = problem.grid(alphas)
    coefs, intercepts = zip(*problem.walk(grid), strict=True)
    return grid, np.array(coefs), np.array(intercepts)


class HalfLogisticRegressionCV(PenalisedLogisticCV):
    """``PenalisedLogisticCV("L1/2")``."""

    penalty = "L1/2"

    def __init__(
        self, alphas: int | Sequence[float] = 30, cv: Any = 5, tol: float = 1e-6, max_iter: int = 10_000
    ) -> None:
        self.alphas, self.cv, self.tol, self.max_iter = alphas, cv, tol, max_iter
