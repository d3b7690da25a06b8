"""Walking down a path of alphas, with one logistic model for each class against the rest."""

import threading
import warnings
from collections.abc import Iterator, Sequence

import numpy as np
from sklearn.exceptions import ConvergenceWarning

from eegrepro.errors import InputError, unknown
from eegrepro.models.logistic_solver import Design, Path
from eegrepro.models.quadratic_model import HALF

# By penalty: its mix, and the last alpha of a path over the first. The L1/2 threshold moves as alpha^(2/3), so
# its 1e-3 spans the same range as the 1e-2 of L1.
_PENALTIES = {"L1/2": (HALF, 1e-3), "L1": (1.0, 1e-2), "elastic net": (0.5, 1e-2), "ridge": (0.0, 1e-6)}
_last_path = threading.local()


class OneAgainstRest:
    """The paths of each class against the rest; of the second class alone if there are two."""

    def __init__(
        self, X: np.ndarray, y: np.ndarray, classes: np.ndarray, penalty: str, tol: float, max_iter: int
    ) -> None:
        if penalty not in _PENALTIES:
            raise unknown("penalty", penalty, _PENALTIES)
        if len(np.unique(y)) < max(2, len(classes)):
            raise InputError("The training rows have one class only, or lack a class. Add trials or use fewer folds.")
        if max_iter < 1 or tol < 0:
            raise InputError("max_iter must be at least 1, and tol at least 0.")
        mix, self._ratio = _PENALTIES[penalty]
        self.targets = classes[1:] if len(classes) == 2 else classes
        design = Design(X)
        self.paths = [Path(design, y == target, mix, tol, max_iter) for target in self.targets]
        self.alpha_max = max(path.alpha_max for path in self.paths) or 1.0

    def grid(self, alphas: int | Sequence[float]) -> np.ndarray:
        grid = (
            self.alpha_max * np.geomspace(1, self._ratio, alphas)
            if isinstance(alphas, int | np.integer)
            else np.sort(alphas)[::-1]
        )
        if not (len(grid) and grid[-1] > 0):
            raise InputError("alphas must be a count, or a list of positive numbers.")
        return grid

    def walk(self, alphas: np.ndarray) -> Iterator[tuple[np.ndarray, np.ndarray]]:
        for alpha in alphas:
            coefs, intercepts = zip(*(path.solve(alpha) for path in self.paths), strict=True)
            if not all(path.converged for path in self.paths):
                message = "Coordinate descent did not converge. Raise max_iter, tol or alpha."
                warnings.warn(message, ConvergenceWarning, stacklevel=2)
            yield np.array(coefs), np.array(intercepts)


def fine_path(X: np.ndarray, y: np.ndarray, settings: tuple[str, float, int], n_features: int) -> list[tuple]:
    """Return the alpha, coefficients and intercepts of each fit, up to one that keeps over ``n_features``, at least.

    One budget after another is fitted to the same rows, so each goes on along the path of the last.
    """
    last = vars(_last_path).pop("walked", None)  # taken out, so that an error leaves no broken walk behind
    if last is None or not (last[0] == settings and np.array_equal(last[1], X) and np.array_equal(last[2], y)):
        problem = OneAgainstRest(X, y, np.unique(y), *settings)
        grid = problem.grid(100)
        last = settings, X.copy(), y.copy(), zip(grid, problem.walk(grid), strict=True), []
    *_, walk, fits = last
    while len(fits) < 2 or np.count_nonzero(fits[-1][1]) <= n_features * len(fits[-1][1]):
        if (step := next(walk, None)) is None:
            break
        fits.append((step[0], *step[1]))
    _last_path.walked = last
    return fits
