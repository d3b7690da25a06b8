"""Where and when two conditions' event-related potentials differ. Arrays are ``[unit, channel, time]``."""

import warnings
from typing import NamedTuple

import mne
import numpy as np
import pandas as pd
import scipy.sparse
import scipy.stats

from eegrepro.electrodes import positions
from eegrepro.evaluation.inference import LEVEL

NEIGHBOUR_METRES = 0.045


class Window(NamedTuple):
    """Channels (best first) and samples; ``significant`` is false if no sample was, and all were taken."""

    channels: np.ndarray
    samples: np.ndarray
    significant: bool


def _t_values(first: np.ndarray, second: np.ndarray, paired: bool) -> tuple[np.ndarray, int]:
    """Return Student's t along the first axis, 0 where it has none, and its degrees of freedom."""
    with warnings.catch_warnings(action="ignore", category=RuntimeWarning):
        t = (scipy.stats.ttest_rel if paired else scipy.stats.ttest_ind)(first, second).statistic
    return np.nan_to_num(t, posinf=0, neginf=0), len(first) - 1 if paired else len(first) + len(second) - 2


def significant_window(
    first: np.ndarray, second: np.ndarray, searched: np.ndarray, n_channels: int, paired: bool
) -> Window:
    """Choose the channels with the largest |t| in the ``searched`` samples, and the window around their peak.

    The window is the run of samples in which the root mean square of those channels' t is significant.
    """
    t, df = _t_values(first[..., searched], second[..., searched], paired)
    channels = np.argsort(-np.abs(t).max(axis=1), kind="stable")[:n_channels]
    strength = np.sqrt(np.mean(t[channels] ** 2, axis=0))
    above = strength > scipy.stats.t.ppf(1 - LEVEL / 2, df)
    runs = np.cumsum(~above)
    inside = above & (runs == runs[strength.argmax()]) if above.any() else ~above
    return Window(channels, np.flatnonzero(searched)[inside], bool(above.any()))


def cluster_test(
    differences: np.ndarray,
    names: list[str],
    times: np.ndarray,
    n_permutations: int,
    seed: int,
    places: np.ndarray | None = None,
) -> pd.DataFrame:
    """Return the clusters of a sign-flip test over neighbouring channels and samples, smallest p first."""
    places = positions(names) if places is None else places
    near = scipy.sparse.coo_array(np.linalg.norm(places[:, None] - places, axis=2) < NEIGHBOUR_METRES)
    t, clusters, p, _ = mne.stats.spatio_temporal_cluster_1samp_test(
        differences.transpose(0, 2, 1), n_permutations=n_permutations, adjacency=near, rng=seed, verbose="ERROR"
    )
    rows = [
        (
            times[when.min()],
            times[when.max()],
            " ".join(names[each] for each in np.unique(where)),
            t[when, where].sum(),
            chance,
        )
        for (when, where), chance in zip(clusters, p, strict=True)
    ]
    return pd.DataFrame(rows, columns=["start", "end", "channels", "summed_t", "p"]).sort_values("p", kind="stable")
