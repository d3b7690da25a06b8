import numpy as np
import pytest
from scipy.optimize import linprog
from sklearn.base import clone
from sklearn.linear_model import Lasso
from statsmodels.tsa.api import VAR

from eegrepro.datasets.named.eegmat import load_eegmat
from eegrepro.errors import InputError
from eegrepro.networks import GrangerEdges, fit_mvar
from eegrepro.networks.granger import edge_strengths
from eegrepro.networks.mvar import METHODS, mvar_path, select_order
from eegrepro.papers.chen2021.simulation import NOISES, simulate_network


def design_of(x, order):
    """[sample, lag x source], built without the library."""
    return np.array([np.concatenate([x[:, t - lag] for lag in range(1, order + 1)]) for t in range(order, x.shape[1])])


def by_target(coef):
    return np.hstack(list(coef))


@pytest.fixture
def signals():
    x = simulate_network(6, 500, density=0.25)[0]
    return x / x.std(axis=1, keepdims=True)


def test_least_squares_and_the_order_equal_statsmodels(signals):
    x = signals * np.arange(1, 7)[:, None] + 50
    np.testing.assert_allclose(fit_mvar(x, 3), VAR(x.T).fit(3).coefs, atol=1e-9)
    assert select_order(x) == VAR(x.T).select_order(10).bic == len(fit_mvar(x, None)) == 2


def test_a_singular_design_takes_the_pseudo_inverse(signals):
    x = signals - signals.mean(axis=0)
    A = design_of(x, 2)
    np.testing.assert_allclose(
        by_target(fit_mvar(x, 2)), x[:, 2:] @ np.linalg.pinv(A - A.mean(axis=0), 1e-10).T, atol=1e-9
    )


def test_lasso_equals_scikit_learn(signals):
    peer = Lasso(0.03, tol=1e-12).fit(design_of(signals, 3), signals[:, 3:].T).coef_
    assert 0 < np.count_nonzero(peer) < peer.size
    np.testing.assert_allclose(by_target(fit_mvar(signals, 3, "lasso", 0.03)), peer, atol=1e-7)


def programme(A, y, penalties):
    """Return the x and the minimum of ``mean |y - A x - b| + penalties @ |x|``, by SciPy."""
    n, p = A.shape
    columns = np.column_stack([A, np.ones(n), np.eye(n)])
    found = linprog(np.tile([*penalties, 0, *[1 / n] * n], 2), A_eq=np.hstack([columns, -columns]), b_eq=y)
    return found.x[:p] - found.x[columns.shape[1] :][:p], found.fun


def assert_solves_the_programmes(x, order):
    """Without a penalty the fit is one programme. With one, it must solve the programme of its own tangent."""
    x = x / x.std(axis=1, keepdims=True)
    A, alphas = design_of(x, order), [0.01, 0, 0.001]
    for alpha, coef in zip(alphas, mvar_path(x, order, "lapps", alphas), strict=True):
        for y, w in zip(x[:2, order:], by_target(coef), strict=False):
            slopes = alpha / 2 / np.sqrt(np.abs(w)).clip(1e-6)
            best, lowest = programme(A, y, slopes)
            errors = y - A @ w
            assert w.any()
            assert np.linalg.norm(w - best) < 1e-5 * np.linalg.norm(best)
            assert np.abs(errors - np.median(errors)).mean() + slopes @ np.abs(w) == pytest.approx(lowest, rel=1e-7)


@pytest.mark.parametrize("noise", NOISES)
def test_the_absolute_loss_reaches_the_linear_programmes_optimum(noise):
    assert_solves_the_programmes(simulate_network(6, 200, noise, density=0.3)[0], 2)


def test_it_does_so_on_real_eeg_whose_channels_are_nearly_dependent(real_data):
    assert_solves_the_programmes(load_eegmat(real_data / "eegmat", 1, 128).middle(3)[0][:16], 3)


@pytest.mark.filterwarnings("error")
def test_tied_samples_and_dependent_channels_reach_the_optimum_too(signals):
    for x in (np.sign(signals[:, :200]), signals[[0, 0, 1], :200], (signals - signals.mean(axis=0))[:, :200]):
        A, y = design_of(x, 2), x[0, 2:]
        errors = y - A @ by_target(fit_mvar(x, 2, "lapps", 0))[0]
        assert np.abs(errors - np.median(errors)).mean() == pytest.approx(programme(A, y, [0] * A.shape[1])[1])


@pytest.mark.filterwarnings("error")
def test_an_empty_network_with_a_tied_median_converges(rng):
    assert not fit_mvar(rng.standard_normal((40, 512)), 2, "lapps", 1).any()


@pytest.mark.parametrize("method", ["lapps", "sc-sga"])
def test_no_single_coefficient_can_improve_the_stated_objective(signals, method):
    A = design_of(signals, 2)
    weights = np.tile(np.abs(np.corrcoef(signals)) if method == "sc-sga" else np.ones((6, 6)), 2)
    for y, coef, weight in zip(signals[:, 2:], by_target(fit_mvar(signals, 2, method, 0.02)), weights, strict=True):
        x = coef / weight  # the coefficients of the scaled columns
        trials = np.vstack([x, *(x + step * np.eye(12) for step in np.linspace(-0.1, 0.1, 20))])
        errors = y - trials @ (A * weight).T
        values = np.abs(errors - np.median(errors, axis=1, keepdims=True)).mean(axis=1) + 0.02 * np.sqrt(
            np.abs(trials)
        ).sum(axis=1)
        assert x.any()
        assert values[0] <= values.min() * 1.002


def test_sc_sga_with_unit_weights_or_no_penalty_is_lapps(signals):
    np.testing.assert_array_equal(mvar_path(signals, 2, "sc-sga", [0.01, 0])[1], fit_mvar(signals, 2, "lapps", 0))
    np.testing.assert_array_equal(fit_mvar(signals, 2, "sc-sga", prior=np.ones((6, 6))), fit_mvar(signals, 2, "lapps"))
    assert not fit_mvar(signals, 2, "sc-sga", prior=np.eye(6))[:, ~np.eye(6, dtype=bool)].any()


@pytest.mark.parametrize("method", METHODS)
def test_a_one_way_pair_pins_direction_lag_and_scale_in_any_unit(rng, method):
    x = rng.standard_normal((2, 4000))
    x[0] = np.convolve(x[0], 0.7 ** np.arange(40))[:4000]
    x[1, 2:] += 0.8 * x[0, :-2]
    x[1] *= 5
    coef = fit_mvar(x, 2, method)
    assert coef[1, 1, 0] == pytest.approx(4, rel=0.1)
    assert np.abs(coef[:, 0, 1]).max() < 0.01
    np.testing.assert_allclose(fit_mvar(x * 1e-6, 2, method), coef, atol=1e-5)


@pytest.mark.filterwarnings(
    "ignore:The channels at", "ignore:Least squares has more", "error::sklearn.exceptions.ConvergenceWarning"
)
@pytest.mark.parametrize("method", METHODS)
def test_awkward_channels_and_short_trials(signals, method):
    flat = fit_mvar(np.vstack([signals, np.full(500, 0.1)]), 2, method)
    assert not (flat[:, 6].any() or flat[:, :, 6].any())
    for x in (signals[[0, 0, 1]], signals - signals.mean(axis=0), signals[:, :12], signals[:1]):
        assert np.abs(fit_mvar(x, 2, method)).max() < 50
        assert select_order(x) >= 1
    assert not fit_mvar(np.zeros((2, 50)), None, method).any()
    with pytest.raises(InputError, match="too short for order 5"):
        fit_mvar(signals[:, :6], 5, method)


def test_lapps_resists_heavy_tails():
    x, truth = simulate_network(noise="heavy-tailed")
    errors = {method: np.linalg.norm(fit_mvar(x, 2, method) - truth) for method in METHODS}
    assert errors["lapps"] < min(errors["ols"], errors["lasso"]) / 2


def test_the_transformer_names_each_edge(signals):
    model = clone(GrangerEdges("lasso")).set_output(transform="pandas")
    table = model.fit_transform([signals, signals[::-1]])
    assert (table.shape, model.order_) == ((2, 30), 2)
    strengths = edge_strengths(fit_mvar(signals, 2, "lasso")) * ~np.eye(6, dtype=bool)
    target, source = np.unravel_index(strengths.argmax(), (6, 6))
    assert table.iloc[0].idxmax() == f"ch{source}->ch{target}"


@pytest.mark.filterwarnings("error")
def test_a_path_recovers_a_network_under_very_heavy_tails():
    series, truth = simulate_network(16, 400, "heavy-tailed", seed=19)
    path = mvar_path(series, 2, "lapps", np.geomspace(0.1, 1e-4, 10))
    assert min(np.linalg.norm(coef - truth) for coef in path) < 0.1 * np.linalg.norm(truth)
