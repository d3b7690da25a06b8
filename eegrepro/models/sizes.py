"""Comparing classifiers at an equal number of features."""

from typing import Any

import numpy as np
from sklearn.base import OneToOneFeatureMixin
from sklearn.discriminant_analysis import QuadraticDiscriminantAnalysis
from sklearn.feature_selection import SelectKBest, f_classif
from sklearn.multiclass import OneVsOneClassifier, OneVsRestClassifier
from sklearn.naive_bayes import GaussianNB
from sklearn.neighbors import KNeighborsClassifier
from sklearn.neural_network import MLPClassifier
from sklearn.pipeline import Pipeline, make_pipeline
from sklearn.svm import SVC, NuSVC

from eegrepro.models.logistic import LogisticOfSize, PenalisedLogisticCV
from eegrepro.models.rbf_search import RbfSvmCV

_USE_ALL = (SVC, NuSVC, RbfSvmCV, KNeighborsClassifier, GaussianNB, QuadraticDiscriminantAnalysis, MLPClassifier)


def at_most(classifier: Any, n_features: int) -> Any:
    """Return a classifier's counterpart that uses at most ``n_features``, chosen from its training rows.

    A sparse ``PenalisedLogisticCV`` stops its own path there. Any other gets the features with the largest ANOVA F.
    """
    if type(classifier) is PenalisedLogisticCV and classifier.penalty != "ridge":
        return LogisticOfSize(classifier.penalty, n_features, classifier.tol, classifier.max_iter)
    return make_pipeline(SelectKBest(f_classif, k=n_features), classifier)


def kept_features(fitted: Any) -> dict[str, Any]:
    """Describe a fitted classifier for ``evaluate``.

    ``support`` marks the input features that each of its two-class models uses, and ``kept`` is their mean number.
    Both are NaN where the classifier does not tell. ``edge`` says whether a search of alphas chose its first or last
    value.
    """
    support = _support(fitted)
    if support is None:
        support = np.full((1, 1), np.nan)
    final, edge = fitted[-1] if isinstance(fitted, Pipeline) else fitted, "no search"
    if isinstance(final, PenalisedLogisticCV):
        place = int(np.argmax(final.scores_))
        count = final.alphas if isinstance(final.alphas, int) else len(final.alphas)
        edge = "largest" if place == 0 else "smallest" if place == count - 1 else "inside"
    return {"support": support, "kept": support.sum(axis=1).mean(), "edge": edge}


def _support(fitted: Any) -> np.ndarray | None:
    if isinstance(fitted, Pipeline):
        return _through([step for _, step in fitted.steps[:-1]], _support(fitted[-1]))
    if hasattr(fitted, "get_support") and hasattr(fitted, "estimator_"):  # RFE, as a classifier
        return _through([fitted], _support(fitted.estimator_))
    if isinstance(fitted, OneVsRestClassifier | OneVsOneClassifier):
        parts = [part for each in fitted.estimators_ if (part := _support(each)) is not None]
        return np.vstack(parts) if len(parts) == len(fitted.estimators_) else None
    for name in ("coef_", "feature_importances_"):
        if hasattr(fitted, name):
            weights = getattr(fitted, name)
            weights = np.atleast_2d(weights.toarray() if hasattr(weights, "toarray") else weights)
            return weights != 0 if weights.shape[1] == getattr(fitted, "n_features_in_", None) else None
    if isinstance(fitted, _USE_ALL):
        return np.ones((1, fitted.n_features_in_), bool)
    return _support(fitted.best_estimator_) if hasattr(fitted, "best_estimator_") else None


def _through(steps: list[Any], support: np.ndarray | None) -> np.ndarray | None:
    """Trace the features in use back through selectors and scalers. Any other step mixes them."""
    for step in reversed(steps):
        if support is not None and hasattr(step, "get_support"):
            wider = np.zeros((len(support), len(step.get_support())), bool)
            wider[:, step.get_support()] = support
            support = wider
        elif not (step is None or isinstance(step, str | OneToOneFeatureMixin)):
            return None
    return support
