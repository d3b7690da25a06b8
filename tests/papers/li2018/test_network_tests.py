"""The tests of two classes' networks."""

import numpy as np

from eegrepro import evaluation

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
