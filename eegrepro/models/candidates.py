"""Choosing among versions of the features inside the training data."""

from typing import Any, Self

import numpy as np
from numpy.typing import ArrayLike
from sklearn.base import BaseEstimator, ClassifierMixin, clone
from sklearn.dummy import DummyClassifier
from sklearn.model_selection import check_cv, cross_val_score
from sklearn.pipeline import Pipeline
from sklearn.utils.validation import check_is_fitted


def _candidates(X: ArrayLike) -> np.ndarray:
    values = np.asarray(X, dtype=float)
    return values[:, None] if values.ndim == 2 else values


class BestCandidate(ClassifierMixin, BaseEstimator):
    """Fit ``estimator`` to the version of ``X[trial, candidate, feature]`` that cross-validates best.

    An estimator that tunes itself (it ends in a step with ``cv`` and ``best_score_``) is tuned on the same folds, and
    that score counts. A tie goes to the earlier candidate, and one without any variance is passed over. A plain
    ``X[trial, feature]`` is a single candidate. The choice is ``candidate_``.
    """

    def __init__(self, estimator: Any, cv: Any = 3) -> None:
        self.estimator = estimator
        self.cv = cv

    def fit(self, X: ArrayLike, y: ArrayLike) -> Self:
        """Choose the candidate."""
        values, labels = _candidates(X), np.asarray(y)
        folds = list(check_cv(self.cv, labels, classifier=True).split(values[:, 0], labels))
        self.classes_, self.n_candidates_, best = np.unique(labels), values.shape[1], -np.inf
        self.candidate_, self.estimator_ = 0, DummyClassifier().fit(values[:, 0], labels)
        for place in np.flatnonzero(np.ptp(values, axis=0).any(axis=1)):
            model = clone(self.estimator)
            final = model[-1] if isinstance(model, Pipeline) else model
            if "cv" in final.get_params():
                final.set_params(cv=folds)
            model.fit(values[:, place], labels)
            score = getattr(final, "best_score_", None)
            if score is None:
                score = cross_val_score(self.estimator, values[:, place], labels, cv=folds).mean()
            if score > best:
                best, self.candidate_, self.estimator_ = score, int(place), model
        return self

    def predict(self, X: ArrayLike) -> np.ndarray:
        """Return the classes, from the chosen candidate."""
        check_is_fitted(self)
        return self.estimator_.predict(_candidates(X)[:, self.candidate_])
