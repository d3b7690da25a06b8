import numpy as np
import pytest
from scipy.spatial.distance import cdist
from sklearn.svm import SVC

from eegrepro.models.smo import TOLERANCE, single_kernel, solve_dual
from eegrepro.models.smo_retraced import decide_as_libsvm, fit_as_libsvm


@pytest.mark.parametrize("kernel", ["linear", "rbf"])
def test_it_stops_where_libsvm_stops(rng, kernel):
    shrunk = 0
    for case in range(60):
        X = rng.standard_normal((rng.integers(6, 150), rng.integers(1, 30)))
        if case % 5 == 0:  # copies of trials tie
            X[-3:] = X[:3]
        signs = np.where(X[:, 0] + rng.standard_normal(len(X)) > 0, 1.0, -1.0)
        signs[:2], C = (1, -1), 10 ** rng.uniform(-2, 1.5)
        gram = X @ X.T if kernel == "linear" else np.exp(-cdist(X, X, "sqeuclidean") * 10 ** rng.uniform(-4, 1))
        peer = SVC(C=C, kernel="precomputed").fit(gram, signs)
        dual, intercept = fit_as_libsvm(gram, signs, C)
        np.testing.assert_allclose(gram @ dual + intercept, peer.decision_function(gram), atol=1e-8, rtol=0)
        shrunk += peer.n_iter_[0] > len(X)
    assert shrunk >= 5  # some fits were long enough to set trials aside


def test_a_long_fit_among_few_trials_in_play_stops_there_too(rng):
    X = rng.random((900, 60))
    gram, signs = X @ X.T, np.sign(X[:, 0] - 0.5 + rng.normal(0, 0.4, 900))
    peer = SVC(kernel="precomputed").fit(gram, signs)
    dual, intercept = fit_as_libsvm(gram, signs)
    assert peer.n_iter_[0] > 3 * len(X)
    np.testing.assert_allclose(gram @ dual + intercept, peer.decision_function(gram), atol=1e-8, rtol=0)


def test_ties_after_trials_come_back_into_play_fall_as_in_libsvm(rng):
    for _ in range(100):  # with a diagonal of exactly 1, each step leaves two slopes a rounding apart
        X = rng.standard_normal((rng.integers(40, 120), 10))
        gram, signs = np.exp(-cdist(X, X, "sqeuclidean") / 128), np.sign(X[:, 0] + rng.standard_normal(len(X)))
        peer = SVC(C=2048, kernel="precomputed").fit(gram, signs)
        np.testing.assert_allclose(fit_as_libsvm(gram, signs, 2048)[0][peer.support_], peer.dual_coef_[0], atol=1e-6)


def test_a_decision_of_zero_is_left_to_libsvm():
    signs, across = np.array([1.0, -1.0] * 5), np.zeros((3, 10))
    peer = SVC(kernel="precomputed").fit(np.eye(10), signs).decision_function(across)
    np.testing.assert_array_equal(decide_as_libsvm(np.eye(10), across, signs)[1], peer)


@pytest.mark.parametrize("offset", [0, 30])
def test_single_precision_steps_meet_the_tolerance_in_double(rng, offset):
    for n in (2, 15, 16, 17, 100, 300, 700):
        X, signs = offset + rng.standard_normal((n + 5, 12)), np.resize([1.0, -1.0], n)
        gram, dual = X @ X.T, np.zeros(n)
        kernel = single_kernel(np.tril(gram), n)
        np.testing.assert_array_equal(kernel[:, :n], gram[:n, :n].astype("f4"))
        for C in (0.1, 1.0):  # the second starts from the first
            intercept = solve_dual(kernel, signs, C, dual)
            margins, sizes = signs * (kernel[:, :n] @ dual + intercept), signs * dual
            assert abs(dual.sum()) < 1e-9 < sizes.max()
            assert 0 <= sizes.min() <= sizes.max() <= C
            assert (margins[sizes < C] > 1 - TOLERANCE).all()
            assert (margins[sizes > 0] < 1 + TOLERANCE).all()


def test_the_last_bits_of_a_gram_matrix_do_not_decide_a_rounding(rng):
    rows, midway = rng.random((70, 2)), 1.5 + 2.0**-24
    rows[3], rows[68] = (1, 1), (midway, 2.0**-51)  # their product lies just above the middle of two singles
    gram = rows @ rows.T
    others = gram * (1 + 1e-15), gram * (1 - 1e-15)  # as other processors might give
    assert (single_kernel(others[0], 70) != single_kernel(others[1], 70)).sum() == 2
    for other in others:
        np.testing.assert_array_equal(single_kernel(other, 70, rows)[:, :70], gram.astype("f4"))


def test_whole_numbers_are_not_summed_again_one_by_one(rng, monkeypatch):
    rows = rng.integers(3000, 4000, (70, 2)).astype(float)  # every odd sum lies midway between two singles
    monkeypatch.delattr("math.fsum")
    np.testing.assert_array_equal(single_kernel(rows @ rows.T, 70, rows)[:, :70], (rows @ rows.T).astype("f4"))
