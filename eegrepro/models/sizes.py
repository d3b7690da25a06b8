"""Comparing classifiers at an equal number of features."""

from typing import Any

import numpy as np
from sklearn.feature_selection import SelectKBest, f_classif
from sklearn.pipeline import Pipeline, make_pipeline

from eegrepro.models.logistic import LogisticOfSize, PenalisedLogisticCV


class _AtMostKBest(SelectKBest):
    """Keeps every feature, without a warning, where there are fewer than ``k``."""

    def _check_params(self, X: Any, y: Any) -> None:
        return None


def at_most(classifier: Any, n_features: int) -> Any:
    """Return a classifier's counterpart that uses at most ``n_features``, chosen from its training rows.

    A sparse ``PenalisedLogisticCV`` stops its own path there. Any other gets the features with the largest ANOVA F.
    """
    if isinstance(classifier, PenalisedLogisticCV) and classifier.penalty != "ridge":
        return LogisticOfSize(classifier.penalty, n_features, classifier.tol, classifier.max_iter)
    return make_pipeline(_AtMostKBest(f_classif, k=n_features), classifier)


def kept_features(fitted: Any) -> dict[str, Any]:
    """Describe a fitted classifier for ``evaluate``.

    ``support`` marks the features that each of its two-class models uses, and ``kept`` is their mean number. A
    classifier without ``coef_`` uses all. ``edge`` says whether a search of alphas chose its first or last value.
    """
    final = fitted[-1] if isinstance(fitted, Pipeline) else fitted
    support = np.atleast_2d(final.coef_ != 0 if hasattr(final, "coef_") else np.ones(final.n_features_in_, bool))
    edge = "inside"
    if isinstance(final, PenalisedLogisticCV):
        place = int(np.argmax(final.scores_))
        count = final.alphas if isinstance(final.alphas, int) else len(final.alphas)
        edge = "largest" if place == 0 else "smallest" if place == count - 1 else "inside"
    return {"support": support, "kept": support.sum(axis=1).mean(), "edge": edge}
