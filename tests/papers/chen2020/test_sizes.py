"""Classifiers with a budget of features."""

import numpy as np
import pytest
from sklearn.base import clone
from sklearn.datasets import make_classification
from sklearn.linear_model import LogisticRegression
from sklearn.preprocessing import scale
from sklearn.svm import SVC

from eegrepro import models
from eegrepro.papers.chen2020 import sizes


@pytest.mark.parametrize("penalty", ["L1/2", "L1", "elastic net"])
def test_a_budget_stops_the_path_at_its_last_fit_within_it(planted, penalty):
    fitted = models.at_most(models.PenalisedLogisticCV(penalty), 10).fit(*planted)
    _, path, _ = models.logistic_path(*planted, 100, penalty)
    first_over = np.argmax(np.count_nonzero(path[:, 0], axis=1) > 10)
    np.testing.assert_array_equal(fitted.coef_, path[first_over - 1])
    assert 7 <= models.kept_features(fitted)["kept"] <= 10


@pytest.mark.parametrize("classifier", [models.PenalisedLogisticCV("ridge"), SVC()])
@pytest.mark.parametrize(("budget", "kept"), [(5, 5), (99, 60)])
def test_a_dense_classifier_gets_its_budget_by_selection(planted, classifier, budget, kept):
    assert models.kept_features(models.at_most(classifier, budget).fit(*planted))["kept"] == kept


def test_a_budget_gives_one_fit_whatever_was_fitted_before(planted):
    X, y = planted

    def fitted(n_features, rows=slice(None)):
        return models.at_most(models.PenalisedLogisticCV("L1"), n_features).fit(X[rows], y[rows]).coef_

    first = fitted(3)
    kept, first[:] = first.copy(), 0
    assert np.count_nonzero(fitted(20)) > 3
    np.testing.assert_array_equal(fitted(3), kept)
    assert not np.array_equal(fitted(3, slice(200)), kept)
    np.testing.assert_array_equal(fitted(3), kept)


@pytest.mark.parametrize("n_classes", [2, 3])
@pytest.mark.parametrize("penalty", ["L1/2", "L1", "ridge"])
def test_a_refit_is_scikit_learns_on_each_classes_own_features(penalty, n_classes):
    X, y = make_classification(300, 40, n_informative=6, n_classes=n_classes, scale=None, random_state=0)
    capped = sizes.at_most(models.PenalisedLogisticCV(penalty), 5)
    refitted = sizes.Refitted(capped).fit(X, y)
    support = sizes.kept_features(capped.fit(X, y))["support"]
    np.testing.assert_array_equal(refitted.coef_ != 0, support)
    decisions = refitted.decision_function(X).reshape(len(X), -1)
    for row, target in enumerate(range(n_classes == 2, n_classes)):
        columns = scale(X[:, support[row]])
        peer = LogisticRegression(tol=1e-10).fit(columns, y == target)
        np.testing.assert_allclose(decisions[:, row], peer.decision_function(columns), atol=1e-3)


def test_a_refit_of_nothing_names_the_commoner_class():
    X, y = np.ones((10, 3)), np.arange(10) < 7
    assert sizes.Refitted(sizes.at_most(models.PenalisedLogisticCV("L1"), 2)).fit(X, y).predict(X).all()


def test_rotating_leaves_ridge_as_it_is_and_spares_the_others(planted):
    X, y = planted
    ridge, lasso = (models.PenalisedLogisticCV(name, 8, 3, tol=1e-12) for name in ("ridge", "L1"))
    turned = clone(sizes.rotated(ridge)).fit(X[::6], y[::6])
    np.testing.assert_allclose(turned.decision_function(X), ridge.fit(X[::6], y[::6]).decision_function(X), atol=1e-3)
    assert sizes.rotated(lasso) is lasso


def test_models_of_pairs_of_classes_are_counted_together():
    X, y = np.eye(4, 6).repeat(5, axis=0), np.arange(4).repeat(5)
    assert sizes.kept_features(SVC(kernel="linear").fit(X, y))["support"].tolist() == [[True] * 4 + [False] * 2]
