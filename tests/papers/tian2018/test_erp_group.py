"""The N170's measures and Tian's protocol, against planted truths and scikit-learn."""

import mne
import numpy as np
import pytest
import scipy.stats
from scipy.ndimage import gaussian_filter1d
from sklearn import metrics
from sklearn.discriminant_analysis import LinearDiscriminantAnalysis

from eegrepro.electrodes import template_positions
from eegrepro.evaluation import evaluate
from eegrepro.papers.tian2018.erp_group import ErpGroup, false_alarms, sites_among
from eegrepro.papers.tian2018.erp_protocol import N170Folds, six_scores
from eegrepro.papers.tian2018.erp_tests import significant_window

SITES, TIMES = ["P7", "P8", "P3", "P4"], np.arange(-50, 71) / 250
WAVE = np.exp(-0.5 * ((TIMES - 0.16) / 0.02) ** 2)


def group_of(rng, effect=0.0, noise=20.0, n_subjects=12, n_trials=200):
    conditions = np.tile(["a", "b"], n_trials // 2)
    layout = {"conditions": conditions, "ch_names": SITES, "times": TIMES, "positions": template_positions(SITES)}
    depths = 2 + effect * (conditions == "a")[:, None, None]
    background = gaussian_filter1d(rng.normal(0, noise, (n_subjects, n_trials, 4, len(TIMES))), 2)
    cleaned = {str(subject): layout | {"signals": own - depths * WAVE} for subject, own in enumerate(background)}
    return ErpGroup.of("toy", "simulated", cleaned, ["a", "b"], SITES, (120, 220))


def test_both_measures_give_the_planted_amplitude(rng):
    group = group_of(rng, effect=3, noise=0, n_subjects=2, n_trials=4)
    assert group.latency == pytest.approx(160)
    np.testing.assert_allclose(group.differences("trough"), -3)
    np.testing.assert_allclose(group.differences("mean"), -3 * WAVE[np.abs(TIMES - 0.16) < 0.0201].mean())
    np.testing.assert_allclose(group.largest_difference(), -group.differences("mean")["P7"])


def test_unequal_counts_mislead_the_trough_and_not_the_mean(rng):
    shares = false_alarms(group_of(rng), (160, 40), 150, 0).set_index("measure")["significant"]
    assert shares["mean"] < 0.075
    assert shares["trough"] > 0.15


def test_the_six_scores_equal_scikit_learns(rng):
    group = group_of(rng, effect=3, n_subjects=2, n_trials=60)
    folds = evaluate(group.trials, {"LDA": LinearDiscriminantAnalysis()}, {"strict": N170Folds(3)})
    peers = [
        (
            metrics.accuracy_score(row.truth, row.predicted),
            metrics.roc_auc_score(row.truth == "a", row.decisions),
            *metrics.recall_score(row.truth, row.predicted, labels=["a", "b"], average=None),
            metrics.cohen_kappa_score(row.truth, row.predicted),
        )
        for row in folds[:3].itertuples()
    ]
    np.testing.assert_allclose(
        six_scores(folds).loc[0, ["CA", "AUC", "SE", "SP", "Kappa"]].astype(float), np.mean(peers, axis=0)
    )


def test_on_noise_only_the_strict_protocol_scores_chance(rng):
    design = {"n_folds": 4, "n_channels": 1, "across_subjects": False}
    protocols = {"paper": N170Folds(**design, sees_test=True), "strict": N170Folds(**design)}
    folds = evaluate(group_of(rng, n_subjects=30, n_trials=40).trials, {"LDA": LinearDiscriminantAnalysis()}, protocols)
    means = folds.groupby("protocol")["value"].mean()
    assert means["strict"] == pytest.approx(0.5, abs=0.05)
    assert means["paper"] > 0.57


@pytest.mark.parametrize("paired", [True, False])
def test_channels_are_ranked_as_by_scipys_t(rng, paired):
    a, b = rng.standard_normal((2, 9, 6, 5))
    t = (scipy.stats.ttest_rel if paired else scipy.stats.ttest_ind)(a, b).statistic
    assert list(significant_window(a, b, np.ones(5, bool), 6, paired).channels) == list(
        np.argsort(-np.abs(t).max(axis=1))
    )


def test_on_a_numbered_cap_the_nearest_electrodes_stand_in():
    places = template_positions(mne.channels.make_standard_montage("biosemi128").ch_names)
    left, right = sites_among("cap", ["PO7", "PO8"], places)
    assert places[left][0] < -0.03 < 0.03 < places[right][0]
    assert max(places[left][1], places[right][1]) < -0.03
