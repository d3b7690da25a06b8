"""Classifiers with a budget of features."""

import numpy as np
import pytest
from sklearn.svm import SVC

from eegrepro import models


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
