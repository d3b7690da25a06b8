import numpy as np
import pytest
from sklearn.exceptions import ConvergenceWarning
from sklearn.preprocessing import minmax_scale
from sklearn.svm import LinearSVC

from eegrepro import datasets, features
from eegrepro.datasets.named import downloads
from eegrepro.models.sparse_svm_retraced import fit_as_liblinear
from eegrepro.study import Study

pytestmark = pytest.mark.filterwarnings("ignore::sklearn.exceptions.ConvergenceWarning")


def assert_as_liblinear(X, signs, C, seed):
    peer = LinearSVC(penalty="l1", dual=False, C=C, random_state=seed).fit(X, signs)
    assert peer.coef_.any()
    np.testing.assert_allclose(fit_as_liblinear(X, signs, C, seed), [*peer.coef_[0], *peer.intercept_], atol=1e-7)


def test_it_stops_where_liblinear_stops(rng):
    for seed in [*range(15), 2**32 - 1]:
        X = rng.random((rng.integers(60, 150), rng.integers(2, 60)))
        X = np.column_stack([X, X + rng.normal(0, 0.01, X.shape), np.zeros(len(X))])  # near copies, and an empty column
        signs = np.sign(X[:, 0] - X[:, 1] + rng.normal(0, 0.2, len(X)))
        assert_as_liblinear(X, signs, rng.uniform(0.2, 1), seed)


def test_on_seed_at_the_printed_penalty(real_data):
    study = Study.of("SEED", datasets.load_released_seed(downloads.fetch("li2018_seed")), "original")
    X = minmax_scale(features.with_asymmetry(study.X))
    assert_as_liblinear(X[30:], 2.0 * study.y[30:] - 1, 0.13, 0)


def test_running_out_of_rounds_is_reported(rng):
    X = 1 + rng.normal(0, 0.01, (100, 30))
    with pytest.warns(ConvergenceWarning, match="as LinearSVC does"):
        fit_as_liblinear(X, np.sign(X[:, 0] - 1), 100, 0)
