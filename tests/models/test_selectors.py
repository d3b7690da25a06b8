import cvxpy
import numpy as np
import pytest
import skrebate
from sklearn.datasets import make_classification
from sklearn.feature_selection import RFE
from sklearn.linear_model import RidgeClassifier
from sklearn.metrics import mutual_info_score
from sklearn.model_selection import GridSearchCV
from sklearn.svm import SVC

from eegrepro.models import JointSparsityCV, JointSparsitySelector, MRMRSelector, ReliefFSelector, SvmRfeSelector
from eegrepro.models.joint_sparsity import joint_sparse_regression
from eegrepro.models.ridge import RidgeSearch


def planted(rng, n=150, p=40, classes=3):
    y = np.arange(n) % classes
    X = rng.standard_normal((n, p))
    X[:, [3, 7, 11]] += 2 * np.array([[1, 0, -1], [-1, 1, 0], [0, -1, 1]])[y]
    return X, y


@pytest.mark.parametrize("shape", [(60, 15), (20, 70)])
@pytest.mark.parametrize("theta", [0.01, 2.5])
def test_the_objective_falls_to_a_convex_solvers_optimum(rng, shape, theta):
    X, y = planted(rng, *shape)
    Y, W = 2 * np.eye(3)[y] - 1, cvxpy.Variable((shape[1], 3))
    cost = cvxpy.sum(cvxpy.norm(X @ W - Y, axis=1)) + theta * cvxpy.sum(cvxpy.norm(W, axis=1))
    optimum = cvxpy.Problem(cvxpy.Minimize(cost)).solve()
    W.value, history = joint_sparse_regression(X, Y, theta, tol=1e-8)
    assert (np.diff(history) <= 0).all()
    assert cost.value == pytest.approx(history[-1]) == pytest.approx(optimum, rel=1e-5)
    assert joint_sparse_regression(X, Y, theta)[1][-1] == pytest.approx(optimum, rel=1e-3)


@pytest.mark.parametrize("layers", [1, 4])
def test_planted_features_are_recovered_despite_mislabelled_rows(rng, layers):
    X, y = planted(rng)
    y[:22] = (y[:22] + 1) % 3
    X[:, 0] = 5
    selector = JointSparsitySelector(1.0, layers, 3).fit(X + 20, y)
    assert list(selector.get_support(indices=True)) == [3, 7, 11]
    assert selector.scores_[0] == 0


def test_layers_follow_equation_3(rng):
    X, y = planted(rng)
    X -= X.mean(axis=0)
    Y, plain = 2 * np.eye(3)[y] - 1, np.column_stack([X, np.ones(len(X))])
    first = joint_sparse_regression(plain, Y, 1.0, 1e-10)[0]
    shift = 0.3 * plain @ first @ np.random.RandomState(5).random_sample((3, 40))
    second = joint_sparse_regression(plain + np.pad(shift, [(0, 0), (0, 1)]), Y, 1.0, 1e-10)[0]
    selector = JointSparsitySelector(1.0, 2, sigma=0.3, tol=1e-10, random_state=5).fit(X, y)
    np.testing.assert_allclose(selector.layer_scores_, np.linalg.norm([first[:-1], second[:-1]], axis=2), atol=1e-3)


@pytest.mark.parametrize("shape", [(150, 60), (50, 80)])
def test_a_stack_does_not_magnify_the_last_bit(rng, shape):
    X, y = rng.standard_normal(shape), np.arange(shape[0]) % 2
    X[:, :5] += y[:, None]
    one, other = (
        JointSparsitySelector(0.01, 10, tol=1e-4).fit(values, y).layer_scores_
        for values in (X, np.nextafter(X, rng.standard_normal(shape)))
    )
    np.testing.assert_allclose(one, other, rtol=0, atol=1e-10 * one.max())


def test_the_literal_sum_cancels(rng):
    with pytest.warns(UserWarning, match="sums to zero"):
        selector = JointSparsitySelector(ranking="sum").fit(*planted(rng, classes=2))
    assert np.abs(selector.scores_).max() < 1e-9 < np.abs(selector.coef_).max()


def test_mrmr_equals_its_definition_and_passes_over_a_copy(rng):
    X, y = planted(rng, p=14)
    X[:, 13] = X[:, 3]
    cut = np.digitize((X - X.mean(axis=0)) / X.std(axis=0), [-0.5, 0.5]).T
    taken = []
    for _ in range(5):
        merit = {
            j: mutual_info_score(cut[j], y) - sum(mutual_info_score(cut[j], cut[k]) for k in taken) / max(len(taken), 1)
            for j in range(14)
            if j not in taken
        }
        taken.append(max(merit, key=merit.get))
    assert list(np.argsort(MRMRSelector(5).fit(X, y).ranking_)[:5]) == taken
    assert sorted(taken[:3]) == [3, 7, 11]


@pytest.mark.parametrize("classes", [2, 3])
def test_relieff_equals_skrebate(rng, classes):
    X, y = planted(rng, 60, 14, classes)
    peer = skrebate.ReliefF(n_neighbors=10).fit(X, y)
    np.testing.assert_allclose(ReliefFSelector().fit(X, y).scores_, peer.feature_importances_, atol=1e-10)


@pytest.mark.parametrize("classes", [2, 3])
def test_svm_rfe_equals_scikit_learns(classes):
    X, y = make_classification(120, 12, n_informative=8, n_redundant=0, n_classes=classes, random_state=0)
    peer = RFE(SVC(kernel="linear", C=0.1), n_features_to_select=1).fit(X, y)
    np.testing.assert_array_equal(SvmRfeSelector(C=0.1).fit(X, y).ranking_, peer.ranking_)


@pytest.mark.parametrize(("width", "classes"), [(20, 2), (200, 3)])
def test_ridge_search_equals_grid_search(rng, width, classes):
    X, y = make_classification(90, width, n_informative=5, n_classes=classes, shift=3, random_state=0)
    ours = RidgeSearch().fit(X, y)
    peer = GridSearchCV(RidgeClassifier(), {"alpha": ours.alphas}).fit(X, y)
    assert ours.alpha_ == peer.best_params_["alpha"]
    np.testing.assert_allclose(ours.coef_[-1], np.atleast_2d(peer.best_estimator_.coef_)[-1], atol=1e-8)


def test_sums_that_cancel_are_zero_and_their_theta_is_not_chosen(rng):
    X, y = rng.standard_normal((90, 40)), np.arange(90) % 3
    X[:, :3] += 3 * (y[:, None] == np.arange(3))  # the columns' own order is the best one
    emptied = JointSparsitySelector(1000, ranking="sum", tol=1e-4).fit(X, y)
    assert emptied.coef_.any()
    assert not emptied.scores_.any()
    assert JointSparsityCV([1, 1000], judged_at=8, ranking="sum", tol=1e-4).fit(X, y).theta_ == 1


@pytest.mark.parametrize("theta", [15, 40, 1000])
def test_a_ranking_says_where_a_convex_solvers_zeros_begin(rng, theta):
    X, y = planted(rng)
    design, W = np.column_stack([X - X.mean(axis=0), np.ones(len(X))]), cvxpy.Variable((41, 3))
    errors = design @ W - (2 * np.eye(3)[y] - 1)
    cost = cvxpy.sum(cvxpy.norm(errors, axis=1)) + theta * cvxpy.sum(cvxpy.norm(W, axis=1))
    cvxpy.Problem(cvxpy.Minimize(cost)).solve()
    sizes = np.linalg.norm(W.value[:-1], axis=1)
    fitted = JointSparsityCV([theta], tol=1e-7).fit(X, y)
    used = fitted.ranking_ <= fitted.n_nonzero_
    assert (sizes > 1e-5).sum() < 20
    assert (sizes[used] > 1e-5).all()
    assert (sizes[~used] < max(sizes.max() / 50, 1e-5)).all()
