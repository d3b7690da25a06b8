"""The N170's measures and Tian's protocol, against planted truths and scikit-learn."""

from collections import Counter

import mne
import numpy as np
import pytest
import scipy.stats
from scipy.ndimage import gaussian_filter1d
from sklearn import metrics
from sklearn.discriminant_analysis import LinearDiscriminantAnalysis

from eegrepro.electrodes import template_positions
from eegrepro.evaluation import evaluate
from eegrepro.papers.tian2018.erp_group import MEASURES, NO_TROUGH, ErpGroup, false_alarms, sites_among
from eegrepro.papers.tian2018.erp_protocol import N170Folds, TimedFolds, six_scores
from eegrepro.papers.tian2018.erp_tests import significant_window
from eegrepro.papers.tian2018.repeated_measures import tests_by as by_condition

SITES, TIMES = ["P7", "P8", "P3", "P4"], np.arange(-50, 71) / 250
WAVE = np.exp(-0.5 * ((TIMES - 0.16) / 0.02) ** 2)


def layout_of(conditions):
    layout = {"conditions": np.array(conditions), "events": Counter(conditions), "ch_names": SITES, "times": TIMES}
    return layout | {"positions": template_positions(SITES)}


def group_with_troughs(peaks, counts=None, depths=None, noise=0.5):
    """Return a group with a subject for each of ``peaks``, in seconds."""
    rng, cleaned = np.random.default_rng(0), {}
    for subject, (peak, own) in enumerate(zip(peaks, counts or [{"a": 12, "b": 12}] * len(peaks), strict=True)):
        conditions = list(Counter(own).elements())
        sizes = np.array([(depths or {"a": 8, "b": 5, "c": 4})[each] for each in conditions])[:, None, None]
        signals = rng.normal(0, noise, (len(sizes), 4, len(TIMES))) - sizes * np.exp(
            -0.5 * ((TIMES - peak) / 0.02) ** 2
        )
        cleaned[str(subject)] = layout_of(conditions) | {"signals": signals}
    return ErpGroup.of("toy", "simulated", cleaned, ["a", "b", "c"], SITES, (120, 220), least=10)


def group_of(rng, effect=0.0, noise=20.0, n_subjects=12, n_trials=200):
    conditions = np.tile(["a", "b"], n_trials // 2)
    layout = layout_of(conditions)
    depths = 2 + effect * (conditions == "a")[:, None, None]
    background = gaussian_filter1d(rng.normal(0, noise, (n_subjects, n_trials, 4, len(TIMES))), 2)
    cleaned = {str(subject): layout | {"signals": own - depths * WAVE} for subject, own in enumerate(background)}
    return ErpGroup.of("toy", "simulated", cleaned, ["a", "b"], SITES, (120, 220))


def test_each_measure_gives_the_planted_amplitude(rng):
    group = group_of(rng, effect=3, noise=0, n_subjects=2, n_trials=4)
    assert group.latency == pytest.approx(160)
    np.testing.assert_allclose(group.differences("trough"), -3)
    np.testing.assert_allclose(group.differences("mean"), -3 * WAVE[np.abs(TIMES - 0.16) < 0.0201].mean())
    np.testing.assert_allclose(group.differences("individual"), group.differences("mean"))
    np.testing.assert_allclose(group.differences("leading"), -3 * WAVE[np.abs(TIMES - 0.14) < 0.0201].mean())
    np.testing.assert_allclose(group.largest_difference(), -group.differences("mean")["P7"])


def test_unequal_counts_mislead_the_trough_and_not_the_mean(rng):
    shares = false_alarms(group_of(rng), (160, 40), 150, 0).set_index("measure")["significant"]
    assert shares.drop("trough").max() < 0.075
    assert shares["trough"] > 0.15


def test_only_the_individual_window_follows_each_subject():
    group, whole = (
        group_with_troughs([0.132, 0.16, 0.16, 0.2], noise=0),
        -3 * WAVE[np.abs(TIMES - 0.16) < 0.0201].mean(),
    )
    np.testing.assert_allclose(group.differences("individual"), whole)
    assert group.differences("mean")["P7"].iloc[-1] > whole / 2


@pytest.mark.parametrize("measure", MEASURES)
@pytest.mark.parametrize(
    "design",
    [{"peaks": [0.26] * 3}, {"peaks": [0.09] * 3}, {"peaks": [0.17] * 3, "depths": {"a": 0, "b": 0}}],
    ids=["late", "early", "absent"],
)
def test_a_measure_without_a_trough_says_so(design, measure, caplog):
    assert not group_with_troughs([0.17] * 3).doubt(measure)
    assert group_with_troughs(**design).site_tests(measure)["doubt"].str.contains(NO_TROUGH).all()
    assert "search_ms" in caplog.text


def test_troughs_beyond_the_search_or_from_unequal_counts_are_doubted():
    late = group_with_troughs([0.16] * 4 + [0.25] * 2)
    assert ["edge" in late.doubt(each) for each in MEASURES] == [True, False, False, True]
    unequal = group_with_troughs([0.17] * 3, [{"a": 40, "b": 10}] * 3)
    assert ["fewer trials" in unequal.doubt(each) for each in MEASURES] == [False, False, False, True]


@pytest.mark.parametrize("left", [0, 3])
def test_a_subject_without_the_third_condition_costs_only_its_own_pairs(left, caplog):
    two = {"a": 12, "b": 12}
    group = group_with_troughs([0.16] * 4, [two | {"c": 12}] * 3 + [two | {"c": left}])
    tests = by_condition(group.by_subject("trough"), ["dataset"])[1].set_index(["first", "second"])
    assert tests["n"].to_dict() == {("c", "b"): 3, ("c", "a"): 3, ("b", "a"): 4}
    assert tests["difference"].tolist() == pytest.approx([1, 4, 3], abs=0.2)
    assert "subjects 3 lack 10 clean c trials" in caplog.text
    assert "c" not in group_with_troughs([0.16] * 2, [two | {"c": 12}, two]).averages
    assert "not compared" in caplog.text


def test_timed_folds_are_the_first_and_no_larger_than_the_papers(rng):
    trials = group_of(rng, n_subjects=2, n_trials=400).trials
    splits = TimedFolds(first=2).splits(trials)
    assert [split.name for split in splits] == ["0, fold 0", "0, fold 1", "1, fold 0", "1, fold 1"]
    assert all(np.bincount(trials.y[split.train]).tolist() == [144, 144] for split in splits)
    assert not any(np.isin(split.test, split.train).any() for split in splits)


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
