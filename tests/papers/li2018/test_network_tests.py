"""The tests of two classes' networks."""

import numpy as np
import pandas as pd
import pytest
import scipy.stats

from eegrepro import evaluation
from eegrepro.electrodes import SEED_CHANNELS
from eegrepro.features.names import feature_columns
from eegrepro.papers.li2018.class_networks import overall_difference
from eegrepro.study import Study

THRESHOLDS = np.arange(1, 100, 4) / 100


def test_the_permutation_test_finds_a_planted_coupling_and_keeps_its_level(rng):
    y, subjects = np.arange(160) % 2, np.arange(160) // 20

    def contrast(coupling):
        values = rng.standard_normal((160, 20)) + rng.standard_normal((160, 1)) * (1 + coupling * y[:, None])
        return evaluation.network_contrast(values, y, subjects, THRESHOLDS, 39, 0)

    assert contrast(2).p["permutation"].min() < 0.05
    nulls = [contrast(0) for _ in range(30)]
    assert sum(each.p["permutation"].min() <= 0.05 for each in nulls) <= 4
    assert np.mean([each.false_alarms["subjects"] for each in nulls]) < 0.07
    assert np.mean([each.false_alarms["channels"] for each in nulls]) > 0.2


def test_ranges_round_trip():
    thresholds, text = np.arange(1, 100) / 100, "0.01 to 0.16, 0.20, 0.98 to 0.99"
    assert evaluation.parse_ranges(thresholds, text).sum() == 19
    assert evaluation.format_ranges(thresholds, evaluation.parse_ranges(thresholds, text)) == text


def coupled(rng, coupling):
    """Return a study whose channels share more in the first class than in the second."""
    y, columns = np.arange(160) % 2, feature_columns(["beta"], SEED_CHANNELS[:20])
    values = (
        rng.standard_normal((160, 20, 18))
        + rng.standard_normal((160, 1, 18)) * (1 + coupling * (y == 0))[:, None, None]
    )
    return Study("toy", pd.DataFrame(values.reshape(160, -1), columns=columns), y, np.arange(160) // 20, "simulated")


def test_the_test_over_all_features_finds_a_coupling_and_fails_shuffled_labels(rng):
    study = coupled(rng, 0.5)
    assert (overall_difference(study)["low"] > 0).all()
    shuffled = pd.concat(overall_difference(study.shuffled(seed)) for seed in range(20)).query(
        "measure == 'clustering'"
    )
    assert (shuffled["p"] < 0.05).sum() <= 3
    assert shuffled["flagged"].mean() > 0.9  # which is why that count is no evidence


def test_the_difference_in_mean_correlation_is_numpys(rng):
    study, pairs = coupled(rng, 0.1), np.triu_indices(20, 1)
    r = [
        [
            np.mean([np.corrcoef(study.values[rows, n::18].T)[pairs] for n in range(18)])
            for rows in ((study.subjects == name) & (study.y == side) for name in np.unique(study.subjects))
        ]
        for side in (0, 1)
    ]
    ours = overall_difference(study).iloc[0]
    assert (ours["low"], ours["high"]) == pytest.approx(scipy.stats.ttest_rel(*r).confidence_interval())
