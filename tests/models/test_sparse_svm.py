"""The L1 path and the active-set solver reach the optimum."""

import cvxpy
import numpy as np
import pytest
from sklearn.svm import LinearSVC

from eegrepro.models.active_set import follow, solve
from eegrepro.models.sparse_svm import sparse_svm_path


@pytest.mark.parametrize("shape", [(60, 20), (40, 150)])
def test_the_path_equals_a_convex_solver_and_does_not_depend_on_its_steps(rng, shape):
    X, Cs = rng.random(shape), [0.05, 0.3, 2, 50]
    signs = np.sign(X[:, 0] - X[:, 1] + rng.normal(0, 0.3, len(X)))
    path, design = sparse_svm_path(X, signs, Cs), np.column_stack([X, np.ones(len(X))]) * signs[:, None]
    assert path[1].any()
    for C, weights in zip(Cs, path, strict=True):
        w = cvxpy.Variable(design.shape[1])
        cvxpy.Problem(cvxpy.Minimize(cvxpy.norm1(w) + C * cvxpy.sum_squares(cvxpy.pos(1 - design @ w)))).solve(
            "CLARABEL"
        )
        np.testing.assert_allclose(weights, w.value, atol=2e-3)
        np.testing.assert_allclose(weights, sparse_svm_path(X, signs, [C])[0], atol=1e-7)


@pytest.mark.filterwarnings("error")
def test_copies_share_their_weight_and_dependent_or_empty_columns_do_no_harm(rng):
    X = rng.random((80, 6))
    signs = np.sign(X[:, 0] - 0.5 + rng.normal(0, 0.1, 80))
    alone = sparse_svm_path(X, signs, [1])[0]
    wider = np.column_stack([X, X[:, 0] * (1 + 1e-15), X[:, :2].mean(axis=1), np.zeros(80)])
    shared = sparse_svm_path(wider, signs, [0.1, 1])[1]
    assert shared[0] == shared[6] > 0
    np.testing.assert_allclose(wider @ shared[:-1] + shared[-1], X @ alone[:-1] + alone[-1], atol=1e-7)


def test_an_updated_factor_solves_the_system_of_the_non_zero_coordinates(rng):
    gram, factor, active = np.cov(rng.standard_normal((12, 40))), np.empty((12, 12)), np.empty(12, np.int64)
    x, size = np.zeros(12), 0
    for _ in range(200):
        x = np.where(rng.random(12) < 0.2, 1 - x, x)
        size = follow(factor, gram, active, size, x)
        assert sorted(active[:size]) == np.flatnonzero(x).tolist()
        right = rng.standard_normal(size)
        np.testing.assert_allclose(gram[np.ix_(active[:size], active[:size])] @ solve(factor, right), right, atol=1e-8)


def test_the_l1_path_reaches_liblinears_optimum_on_near_copies(rng):
    X = rng.random((150, 40))
    X, signs = np.hstack([X, X + rng.normal(0, 0.01, X.shape)]), np.sign(X[:, 0] - X[:, 1] + rng.normal(0, 0.3, 150))
    for C, ours in zip([0.05, 0.3, 1], sparse_svm_path(X, signs, [0.05, 0.3, 1]), strict=True):
        peer = LinearSVC(penalty="l1", dual=False, C=C, tol=1e-6, max_iter=100_000, random_state=0).fit(X, signs)
        both = np.array([ours, [*peer.coef_[0], *peer.intercept_]])
        losses = ((1 - signs * (both[:, :-1] @ X.T + both[:, -1:])).clip(0) ** 2).sum(axis=1)
        objectives = np.abs(both).sum(axis=1) + C * losses
        assert ours.any()
        assert objectives[0] == pytest.approx(objectives[1], rel=1e-3)
