"""The reading in which a network only selects sensors."""

import numpy as np


def strongest_sensors(edges: np.ndarray, levels: np.ndarray) -> np.ndarray:
    """Return, for each candidate, ``levels[trial, sensor, band]`` of the better linked half of the sensors.

    ``edges`` is ``[trial, candidate, edge]`` in the order of ``GrangerEdges``. Strength is summed over all trials.
    """
    n = levels.shape[1]
    means = edges.reshape(len(edges), edges.shape[1], -1, n * (n - 1)).mean(axis=(0, 2))
    matrices = np.zeros((len(means), n, n))
    matrices[:, ~np.eye(n, dtype=bool)] = means
    strengths = matrices.sum(axis=1) + matrices.sum(axis=2)
    kept = np.sort(np.argsort(-strengths, kind="stable")[:, : max(1, n // 2)])
    return (levels[:, kept] * strengths.any(axis=1)[:, None, None]).reshape(len(levels), len(means), -1)
