"""Features that a transformer makes of each trial alone. No label is used, so they serve every fold."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from sklearn.base import clone

from eegrepro.datasets.trials import Trials
from eegrepro.errors import InputError
from eegrepro.evaluation.loop import Apply, one_by_one
from eegrepro.study import Study


def _transformed(trials: Trials, fitted: Any, noise: float, seed: int) -> np.ndarray:
    signals = list(trials)
    if noise:  # seeded by each trial's own samples, so that it does not depend on how the work is divided
        keys = [np.ascontiguousarray(each[0, :4]).view(np.uint32) for each in signals]
        draws = [np.random.default_rng([seed, *key]) for key in keys]
        signals = [each + rng.normal(0, noise, each.shape) for each, rng in zip(signals, draws, strict=True)]
    return np.asarray(fitted.transform(signals if np.ptp(trials.lengths) else np.array(signals)), dtype=float)


def transform_trials(
    study: Study,
    name: str,
    transformer: Any,
    sites: Sequence[str],
    apply: Apply = one_by_one,
    noise: float = 0.0,
    seed: int = 0,
) -> Study:
    """Return the study with a transformer's features of the channels at ``sites``, tagged with its ``method``.

    The transformer is fitted to the trials without their labels, and gives ``[trial, feature]`` or ``[trial,
    candidate, feature]``. Channels named like ``T7 gamma`` are taken one band at a time, and the bands joined.
    ``noise`` is the SD of white noise that is added to the signals first.
    """
    if not (hasattr(transformer, "transform") and hasattr(transformer, "get_params")) or isinstance(transformer, type):
        raise InputError(f"{name!r} must be a scikit-learn transformer of trials, made with its brackets.")
    present = study.X.ch_names
    suffixes = (
        [""] if sites[0] in present else [each[len(sites[0]) :] for each in present if each.split()[0] == sites[0]]
    )
    parts = []
    for suffix in suffixes:
        trials = study.X.pick([site + suffix for site in sites])
        shared = {"fitted": clone(transformer).fit(trials), "noise": noise, "seed": seed}
        parts.append(
            np.concatenate(apply(f"{study.name}: {name}{suffix}", _transformed, trials.by_recording(), **shared))
        )
    return study.with_features(np.concatenate(parts, axis=-1), method=name)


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
