import networkx
import numpy as np

from eegrepro.networks.correlation import clustering_coefficients, correlations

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
