"""A grid search for the RBF-SVM that computes distances once."""

from collections.abc import Sequence
from functools import cached_property
from itertools import combinations
from typing import Any, Self

import numpy as np
from numpy.typing import ArrayLike
from sklearn import config_context
from sklearn.base import BaseEstimator, ClassifierMixin
from sklearn.model_selection import check_cv
from sklearn.svm import SVC
from sklearn.utils.multiclass import check_classification_targets
from sklearn.utils.validation import check_is_fitted, validate_data

from eegrepro.compiled import FINITE, compiled, dot
from eegrepro.models.smo import DOUBT, solve_dual
from eegrepro.models.smo_retraced import decide_as_libsvm


class RbfSvmCV(ClassifierMixin, BaseEstimator):
    """Choose the model that ``GridSearchCV(SVC(), {"C": Cs, "gamma": gammas})`` chooses, by accuracy.

    One distance matrix serves every gamma and fold, and each C starts from the last one's solution. Where a
    prediction is too close to call and could change the winner, that fold gets libsvm's answer. ``per_feature`` divides
    the gammas by the number of features, so that one grid suits any width.

    Attributes
    ----------
    best_params_, best_score_, best_estimator_
        As in ``GridSearchCV``, with both grids taken in rising order.
    """

    def __init__(
        self,
        Cs: Sequence[float] = (0.1, 1, 10, 100),
        gammas: Sequence[float] = (0.001, 0.01, 0.1, 1),
        cv: Any = 5,
        per_feature: bool = False,
    ) -> None:
        self.Cs = Cs
        self.gammas = gammas
        self.cv = cv
        self.per_feature = per_feature

    def fit(self, X: ArrayLike, y: ArrayLike) -> Self:
        """Search the grid, and refit the winner on all rows."""
        values, labels = validate_data(self, X, y, dtype=np.float64, ensure_min_samples=2)
        check_classification_targets(labels)
        self.classes_, codes = np.unique(labels, return_inverse=True)
        Cs, gammas = np.sort(np.asarray(self.Cs, float)), np.sort(np.asarray(self.gammas, float))
        gammas = gammas / values.shape[1] if self.per_feature else gammas
        if min(Cs[0], gammas[0]) <= 0:
            raise ValueError("Every C and gamma must be positive.")
        folds = list(check_cv(self.cv, labels, classifier=True).split(values, labels))
        with config_context(assume_finite=True, skip_parameter_validation=True):
            distances = _squared_distances(values)
            scores = _grid_scores(distances, codes, folds, Cs, gammas)
            row, column = np.unravel_index(scores.argmax(), scores.shape)
            self.best_params_, self.best_score_ = {"C": Cs[row], "gamma": gammas[column]}, scores[row, column]
            self._svm = SVC(C=Cs[row], kernel="precomputed").fit(np.exp(-gammas[column] * distances), labels)
        self._rows, self._labels = values.copy(), labels.copy()
        self.__dict__.pop("best_estimator_", None)  # that of an earlier fit
        return self

    @cached_property
    def best_estimator_(self) -> SVC:
        """The chosen model as a plain ``SVC``, which is fitted on request: libsvm's own kernel is slow."""
        check_is_fitted(self)
        return SVC(**self.best_params_).fit(self._rows, self._labels)

    def _kernel(self, X: ArrayLike) -> np.ndarray:
        check_is_fitted(self)
        mean = self._rows.mean(axis=0)
        new, known = validate_data(self, X, dtype=np.float64, reset=False) - mean, self._rows - mean
        squares = np.einsum("ij,ij->i", new, new)[:, None] + np.einsum("ij,ij->i", known, known)
        return np.exp(-self.best_params_["gamma"] * np.maximum(squares - 2 * new @ known.T, 0))

    def decision_function(self, X: ArrayLike) -> np.ndarray:
        """Return the chosen model's decision values."""
        kernel = self._kernel(X)
        return self._svm.decision_function(kernel)

    def predict(self, X: ArrayLike) -> np.ndarray:
        """Return the chosen model's classes."""
        kernel = self._kernel(X)
        return self._svm.predict(kernel)


def _squared_distances(values: np.ndarray) -> np.ndarray:
    centred = values - values.mean(axis=0)
    gram = centred @ centred.T
    return np.maximum(gram.diagonal()[:, None] + gram.diagonal() - 2 * gram, 0)


def _grid_scores(
    distances: np.ndarray, codes: np.ndarray, folds: list, Cs: np.ndarray, gammas: np.ndarray
) -> np.ndarray:
    """Return upper bounds on the mean accuracy ``[C, gamma]``, of which the first highest is exact."""
    if any(len(np.unique(codes[train])) < 2 for train, _ in folds):
        raise ValueError("A training fold has one class only. Add trials, or use fewer folds.")
    most, reached = np.ones((len(Cs), len(gammas), len(folds))), 0.0
    doubtful = np.zeros(most.shape, dtype=bool)
    for column in sorted(range(len(gammas)), key=lambda place: abs(place - (len(gammas) - 1) / 2)):  # middle first
        exponents = (-gammas[column] * distances).astype(np.float32).clip(-60)  # subnormal numbers are slow
        kernel, least = np.exp(exponents, out=exponents), np.zeros(len(Cs))
        for fold, (train, test) in enumerate(folds):
            hopeful = np.flatnonzero(most[:, column].mean(axis=1) >= reached - 1e-9)  # if all other folds were right
            if not len(hopeful):
                break
            tried = slice(hopeful[0], hopeful[-1] + 1)
            possible, doubts = _screen(
                kernel, codes, np.asarray(train, np.int64), np.asarray(test, np.int64), Cs[tried]
            )
            most[tried, column, fold], doubtful[tried, column, fold] = possible / len(test), doubts > 0
            least[tried] += (possible - doubts) / len(test) / len(folds)
        reached = max(reached, least.max())
    while True:
        scores = most.mean(axis=2)
        row, column = np.unravel_index(scores.argmax(), scores.shape)
        if not doubtful[row, column].any():
            return scores
        fold = int(np.where(doubtful[row, column], most[row, column], -1).argmax())
        train, test = map(np.asarray, folds[fold])
        predicted = _votes(distances, codes, train, test, Cs[row], gammas[column]).argmax(axis=1)
        most[row, column, fold], doubtful[row, column, fold] = np.mean(predicted == codes[test]), False


def _votes(
    distances: np.ndarray, codes: np.ndarray, train: np.ndarray, test: np.ndarray, C: float, gamma: float
) -> np.ndarray:
    """Return libsvm's votes ``[test row, class]``."""
    votes, own = np.zeros((len(test), codes.max() + 1), int), codes[train]
    for first, second in combinations(np.unique(own), 2):
        rows = train[(own == first) | (own == second)]
        kernel = np.exp(-gamma * distances.take(np.concatenate([rows, test]), 0).take(rows, 1))
        signs = np.where(codes[rows] == second, 1.0, -1.0)
        _, decisions = decide_as_libsvm(kernel[: len(rows)], kernel[len(rows) :], signs, C)
        votes[:, first] += decisions < 0
        votes[:, second] += decisions >= 0
    return votes


@compiled(fastmath=FINITE)
def _block(kernel: np.ndarray, rows: np.ndarray, columns: np.ndarray) -> np.ndarray:
    block = np.empty((len(rows), len(columns)), np.float32)
    for i in range(len(rows)):
        source = kernel[rows[i]]
        for j in range(len(columns)):
            block[i, j] = source[np.uint64(columns[j])]
    return block


@compiled()
def _screen(
    kernel: np.ndarray, codes: np.ndarray, train: np.ndarray, test: np.ndarray, Cs: np.ndarray
) -> tuple[np.ndarray, np.ndarray]:
    """Vote one against one. Return, for each C, the test rows that are right or in doubt, and those in doubt."""
    classes, own = np.unique(codes[train]), codes[train]
    sure = np.zeros((len(Cs), len(test), codes.max() + 1), np.int64)  # votes
    possible = sure.copy()  # the same, with those that are too close to call
    for place, first in enumerate(classes):
        for second in classes[place + 1 :]:
            rows = train[(own == first) | (own == second)]
            signs, gram = np.where(codes[rows] == first, 1.0, -1.0), _block(kernel, rows, rows)
            dual, across = np.zeros(len(rows)), _block(kernel, test, rows).astype(np.float64)
            for c, C in enumerate(Cs):
                intercept = solve_dual(gram, signs, C, dual)
                for t in range(len(test)):
                    decision = dot(across[t], dual) + intercept
                    for side, lead in ((first, decision), (second, -decision)):
                        sure[c, t, side] += lead >= DOUBT
                        possible[c, t, side] += lead > -DOUBT
    right, doubts = np.zeros(len(Cs), np.int64), np.zeros(len(Cs), np.int64)
    for c in range(len(Cs)):
        for t, truth in enumerate(codes[test]):
            can_win = _wins(truth, possible[c, t, truth], sure[c, t])
            right[c] += can_win
            doubts[c] += can_win and not _wins(truth, sure[c, t, truth], possible[c, t])
    return right, doubts


@compiled()
def _wins(label: int, votes: int, others: np.ndarray) -> bool:
    """Say whether so many votes beat the other classes'. A tie goes to the earlier class."""
    for other in range(len(others)):  # noqa: SIM110
        if other != label and others[other] + (other < label) > votes:
            return False
    return True
