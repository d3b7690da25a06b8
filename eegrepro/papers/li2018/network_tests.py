"""Do the channel networks of two classes differ? By channel, by subject, and by permutation."""

from dataclasses import dataclass

import numpy as np
import scipy.stats

from eegrepro.evaluation.inference import LEVEL
from eegrepro.networks.correlation import clustering_coefficients
from eegrepro.papers.li2018.correlations import correlations_within


@dataclass(frozen=True)
class NetworkContrast:
    """One feature's networks in two classes. The class axis runs negative (0), then positive (1)."""

    matrices: np.ndarray  # [class, channel, channel], the mean over subjects
    strength: np.ndarray  # [class, subject, channel], the mean correlation with the other channels
    clustering: np.ndarray  # [class, threshold, channel], the mean over subjects
    p: dict[str, np.ndarray]  # by unit of the test, [threshold]
    false_alarms: dict[str, float]  # by unit, the share of thresholds that shuffled labels make significant
    t: np.ndarray  # [threshold], across subjects
    null: np.ndarray  # [permutation], the largest |t| over thresholds
    gaps: np.ndarray  # [subject, threshold, channel], the clustering of class 0 minus that of class 1


def _t(differences: np.ndarray, axis: int = 0) -> np.ndarray:
    error = differences.std(axis=axis, ddof=1) / np.sqrt(differences.shape[axis])
    return differences.mean(axis=axis) / np.where(error > 0, error, np.inf)


def _p(t: np.ndarray, n: int) -> np.ndarray:
    return 2 * scipy.stats.t.sf(np.abs(t), n - 1)


def paired_t(differences: np.ndarray, axis: int = 0) -> tuple[np.ndarray, np.ndarray]:
    """Return t and two-sided p of paired differences; 0 and 1 where they do not vary."""
    t = _t(differences, axis)
    return t, _p(t, differences.shape[axis])


def permutation_p(t: np.ndarray, null: np.ndarray) -> np.ndarray:
    """Return p-values corrected for all the tests whose maximum ``null`` holds."""
    return (1 + (null >= np.abs(t)[..., None] - 1e-12).sum(axis=-1)) / (1 + len(null))


def network_contrast(
    values: np.ndarray, y: np.ndarray, subjects: np.ndarray, thresholds: np.ndarray, n_permutations: int, seed: int
) -> NetworkContrast:
    """Compare the classes' networks for ``values[trial, channel]``, with labels shuffled within subjects.

    One seed gives the same shuffles for every feature, so their ``null`` maxima can be combined.
    """
    rng = np.random.default_rng(seed)
    rows = [np.flatnonzero(subjects == name) for name in dict.fromkeys(subjects)]

    def networks(labels: list[np.ndarray]) -> tuple[np.ndarray, np.ndarray, dict[str, np.ndarray]]:
        members = [[own[label == side] for own, label in zip(rows, labels, strict=True)] for side in (0, 1)]
        matrices = correlations_within(values, members)
        clustering = clustering_coefficients(matrices, thresholds)
        gap = clustering[0] - clustering[1]  # [subject, threshold, channel]
        sums = {"channels": np.einsum("stc->ct", gap), "subjects": np.einsum("stc->st", gap)}  # t has no scale
        return matrices, clustering, {unit: _t(each) for unit, each in sums.items()}

    matrices, clustering, observed = networks([y[own] for own in rows])
    shuffled = [networks([rng.permutation(y[own]) for own in rows])[2] for _ in range(n_permutations)]
    sizes = {"channels": values.shape[1], "subjects": len(rows)}
    t, null = observed["subjects"], np.array([np.abs(each["subjects"]).max() for each in shuffled])
    p = {unit: _p(observed[unit], n) for unit, n in sizes.items()}
    alarms = {
        unit: float(np.mean(_p(np.array([each[unit] for each in shuffled]), n) < LEVEL)) for unit, n in sizes.items()
    }
    strength = (matrices.sum(axis=-1) - 1) / (values.shape[1] - 1)
    p["permutation"] = permutation_p(t, null)
    gaps = clustering[0] - clustering[1]
    return NetworkContrast(matrices.mean(axis=1), strength, clustering.mean(axis=1), p, alarms, t, null, gaps)


def format_ranges(thresholds: np.ndarray, marked: np.ndarray) -> str:
    """Write the runs of marked thresholds as ``0.01 to 0.16, 0.20``."""
    edges = np.flatnonzero(np.diff(np.concatenate([[0], marked, [0]]))).reshape(-1, 2)
    return ", ".join(" to ".join(dict.fromkeys(f"{thresholds[i]:.2f}" for i in (a, b - 1))) for a, b in edges)


def parse_ranges(thresholds: np.ndarray, text: str) -> np.ndarray:
    """Invert ``format_ranges``."""
    marked = np.zeros(len(thresholds), dtype=bool)
    for part in filter(None, text.split(", ")):
        ends = [float(end) for end in part.split(" to ")]
        marked |= (thresholds > ends[0] - 1e-9) & (thresholds < ends[-1] + 1e-9)
    return marked
