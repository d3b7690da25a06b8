import numpy as np
import pytest
from sklearn.datasets import make_classification
from sklearn.linear_model import LogisticRegression
from sklearn.pipeline import make_pipeline
from sklearn.preprocessing import StandardScaler, scale
from sklearn.svm import SVC

from eegrepro import models


@pytest.fixture
def planted():
    X, y = make_classification(
        300, 60, n_informative=4, n_redundant=0, n_clusters_per_class=1, shuffle=False, random_state=1
    )
    return scale(X), y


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


def test_the_theta_search_avoids_a_theta_that_fits_the_noise(rng):
    y = np.arange(90) % 3
    X = rng.standard_normal((90, 70))
    X[:, :3] += 1.5 * np.eye(3)[y]
    fitted = models.JointSparsityCV([1e-4, 10], judged_at=8).fit(scale(X), y)
    assert fitted.theta_ == 10
    assert set(np.argsort(fitted.ranking_)[:3]) == {0, 1, 2}
    np.testing.assert_allclose(fitted.scores_, models.JointSparsitySelector(10).fit(scale(X), y).scores_)
    assert models.JointSparsityCV([1e-4, 11], judged_at=8).fit(scale(X), y).theta_ == 11  # not the last search's


@pytest.mark.parametrize("final", [models.PenalisedLogisticCV("ridge", 5), LogisticRegression()])
def test_the_informative_candidate_is_chosen_and_noise_scores_chance(final, rng):
    y, X = np.arange(600) % 2, rng.standard_normal((600, 4, 5))
    X[:, 0] = 0
    model = models.BestCandidate(make_pipeline(StandardScaler(), models.GramPCA(1), final))
    assert model.fit(X[:200], y[:200]).score(X[200:], y[200:]) == pytest.approx(0.5, abs=0.08)
    X[:, 2] += y[:, None]
    assert model.fit(X[:200], y[:200]).score(X[200:], y[200:]) > 0.8
    assert model.candidate_ == 2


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


@pytest.mark.parametrize("search", [models.PenalisedLogisticCV("L1", cv=3), models.RbfSvmCV(cv=3)])
def test_the_best_candidate_is_fitted_as_it_would_be_alone(planted, rng, search):
    X, y = planted
    candidates, model = (
        np.stack([rng.random(X.shape), X, rng.random(X.shape)], 1),
        make_pipeline(StandardScaler(), search),
    )
    best = models.BestCandidate(model).fit(candidates, y)
    assert best.candidate_ == 1
    np.testing.assert_allclose(best.estimator_.decision_function(X), model.fit(X, y).decision_function(X))
