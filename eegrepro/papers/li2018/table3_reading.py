"""Variants of the test behind Li's Table 3, and how far each agrees with the printed ranges.

The variants with ``own_neighbour`` or ``drop_lone`` were inferred from the printed table. They explain it; they are
no way to analyse a network.
"""

from collections.abc import Mapping

import numpy as np
import pandas as pd

from eegrepro.evaluation.inference import LEVEL
from eegrepro.evaluation.loop import step_name
from eegrepro.networks.correlation import clustering_coefficients
from eegrepro.papers.li2018.class_networks import THRESHOLDS
from eegrepro.papers.li2018.correlations import by_feature, class_members, correlations_within
from eegrepro.papers.li2018.network_tests import paired_t, parse_ranges
from eegrepro.steps import Apply, one_by_one
from eegrepro.study import Study


def _marks(features: list[np.ndarray], members: list[list[np.ndarray]], own_neighbour: bool) -> dict[str, np.ndarray]:
    """Return ``[feature, threshold]`` for each unit of the test, from each feature's ``[trial, channel]``."""
    units: dict[str, list[np.ndarray]] = {"subjects": [], "channels": []}
    for values in features:
        first, second = clustering_coefficients(correlations_within(values, members), THRESHOLDS, own_neighbour)
        units["subjects"].append((first - second).mean(axis=2))
        units["channels"].append((first - second).mean(axis=0).T)
    return {unit: paired_t(np.array(gaps), axis=1)[1] <= LEVEL for unit, gaps in units.items()}


def differing_thresholds(
    study: Study,
    across: str = "subjects",
    own_neighbour: bool = False,
    drop_lone: bool = False,
    apply: Apply = one_by_one,
) -> np.ndarray:
    """Return ``[rhythm and feature, threshold]``: whether a paired t-test finds the classes' clustering to differ.

    The test runs ``across`` subjects or channels. ``drop_lone`` unmarks a threshold that has no marked neighbour.
    """
    features, shared = [list(by_feature(study).values())], {"members": class_members(study)}
    marked = apply(step_name(study, "thresholds"), _marks, features, own_neighbour=own_neighbour, **shared)[0][across]
    padded = np.pad(marked, ((0, 0), (1, 1)))
    return marked & (padded[:, :-2] | padded[:, 2:]) if drop_lone else marked


def misread(study: Study, wider: Study) -> Study:
    """Return the study with the first columns of a ``wider`` table under its own columns' names."""
    return study.with_features(wider.X.iloc[:, : study.X.shape[1]].set_axis(study.X.columns, axis=1))


def agreement_with_ranges(readings: Mapping[str, np.ndarray], printed: pd.DataFrame) -> pd.DataFrame:
    """Return, for each reading, the share of thresholds that agree (overall and by rhythm) and the equal rows.

    The first row is a baseline that marks no threshold at all.
    """
    truth = np.array([parse_ranges(THRESHOLDS, ranges) for ranges in printed["ranges"]])
    rows = []
    for name, marked in {"baseline: never significant": np.zeros_like(truth), **readings}.items():
        shares = pd.Series((marked == truth).mean(axis=1), printed["rhythm"])
        by_rhythm = shares.groupby(level=0, sort=False).mean().to_dict()
        rows.append({"reading": name, "agreement": shares.mean(), **by_rhythm, "equal rows": int((shares == 1).sum())})
    return pd.DataFrame(rows)
