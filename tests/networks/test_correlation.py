import networkx
import numpy as np

from eegrepro import evaluation
from eegrepro.networks import clustering_coefficients, correlations

THRESHOLDS = np.arange(1, 100, 4) / 100


def test_clustering_equals_networkx(rng):
    values = rng.standard_normal((6, 25))
    matrix = correlations(values)
    np.testing.assert_allclose(matrix, np.corrcoef(values.T))
    matrix = matrix.round(2)  # so that some entries equal a threshold
    for threshold, ours in zip(THRESHOLDS, clustering_coefficients(matrix, THRESHOLDS), strict=True):
        graph = networkx.from_numpy_array((matrix > threshold) & ~np.eye(25, dtype=bool))
        np.testing.assert_allclose(ours, list(networkx.clustering(graph).values()))


def test_clustering_beyond_64_channels_equals_a_count_by_matrices(rng):
    matrix = correlations(rng.standard_normal((6, 130)))
    for threshold, ours in zip([0.1, 0.7], clustering_coefficients(matrix, [0.1, 0.7]), strict=True):
        links = (matrix > threshold) - np.eye(130)
        degree = links.sum(axis=0)
        np.testing.assert_allclose(ours, np.diag(links @ links @ links) / np.maximum(degree * (degree - 1), 1))


def test_a_constant_channel_correlates_with_nothing(rng):
    assert correlations(np.column_stack([np.full(7, 0.1), rng.random(7)])).tolist() == [[1, 0], [0, 1]]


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
