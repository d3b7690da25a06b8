import numpy as np
import pandas as pd
import pytest
from sklearn.covariance import oas

from eegrepro.networks.granger import GrangerPath
from eegrepro.papers.chen2021 import baselines, readings, recovery
from eegrepro.study import Study


def test_band_levels_of_a_tone_have_their_closed_form_in_trials_of_any_length():
    trials = [4 * np.sin(2 * np.pi * 20 * np.arange(n) / 128)[None] for n in (640, 700)]
    levels = baselines.band_levels(trials, 128, 640).reshape(2, 5, 5)  # trial, second, band
    assert levels[:, 2, 3] == pytest.approx(np.log(2 * np.pi * np.e * 8) / 2, abs=0.02)
    assert baselines.band_power(trials, 128).argmax(axis=1).tolist() == [3, 3]


def test_covariances_equal_scikit_learns(rng):
    trials = [rng.standard_normal((3, 3)) @ rng.standard_normal((3, n)) for n in (50, 60)]
    np.testing.assert_allclose(baselines.covariances(trials), [oas(trial.T)[0] for trial in trials])


@pytest.mark.parametrize(("alphas", "kept"), [([0.1, 0.01, 0], 2), ([0.1], 1), ([0], 1)])
def test_only_the_unpenalised_candidate_is_dropped(alphas, kept, rng):
    study = Study("s", rng.random((2, len(alphas), 6)), [0, 1], [0, 0], tags={"method": "m"})
    (found,) = readings.penalised([study], {"m": GrangerPath(alphas=alphas)})
    np.testing.assert_array_equal(found.X, study.X[:, :kept])


@pytest.mark.parametrize(("by_band", "columns"), [(False, [2, 3, 6, 7]), (True, [1, 5, 3, 7])])
def test_a_network_keeps_both_bands_of_its_linked_sensors(by_band, columns):
    matrix = np.zeros((4, 4))
    matrix[1, 3] = 1
    study = Study("s", matrix[None, None, ~np.eye(4, dtype=bool)], [0], [0], tags={"method": "m"})
    kept = readings.selecting(study, {"m": GrangerPath()}, study.with_features(np.arange(8.0)[None]), 4, by_band)
    assert kept.X.ravel().tolist() == columns


def test_thinning_spreads_over_each_subject_and_class_and_leaves_enough_for_the_folds():
    study = Study("s", np.arange(96)[:, None], np.arange(96) // 12 % 2, np.arange(96) // 24)
    assert readings.thinned([study], 3, 5)[0].X.ravel().tolist() == list(range(0, 96, 4))
    assert len(readings.thinned([study], 1, 8)[0]) == 32
    assert len(readings.thinned([study], 1000, 5)[0]) == 96


def test_the_true_network_as_a_prior_lowers_the_error():
    scores = pd.concat(recovery.one_network(("clean", seed), np.geomspace(0.1, 0.01, 4)) for seed in range(12))
    tests = recovery.prior_tests(scores).set_index(["metric", "first"])
    assert tests["high"][recovery.BEST, "true prior"] < 0
    assert (recovery.means(scores).query("metric == 'edge AUC'")["mean"] > 0.95).all()
