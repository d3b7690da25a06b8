"""Correlations over trials, between features and between channels."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from eegrepro.features.names import FEATURE_NAMES
from eegrepro.networks.correlation import correlations
from eegrepro.study import Study


def by_feature(study: Study) -> dict[tuple[str, int], np.ndarray]:
    """Return ``[trial, channel]`` for each rhythm and feature number."""
    values = study.values
    return {
        (rhythm, number): values[:, study.columns(rhythm=rhythm, feature=feature)]
        for rhythm in study.X.columns.unique("rhythm")
        for number, feature in enumerate(FEATURE_NAMES, 1)
    }


def class_members(study: Study) -> list[list[np.ndarray]]:
    """Return the rows of each ``[class][subject]``."""
    y, names = study.y, dict.fromkeys(study.subjects)
    return [[np.flatnonzero((study.subjects == name) & (y == side)) for name in names] for side in (0, 1)]


def correlations_within(values: np.ndarray, members: Sequence[Sequence[np.ndarray]]) -> np.ndarray:
    """Return ``correlations`` for each set of rows in a table of them, such as ``[class][subject]``."""
    if len({len(rows) for side in members for rows in side}) == 1:  # all in one call
        return correlations(values[np.array(members)])
    return np.array([[correlations(values[rows]) for rows in side] for side in members])


def feature_correlations(table: pd.DataFrame) -> pd.DataFrame:
    """Return Pearson's r over trials between the features of one channel, averaged over channels, by rhythm.

    ``table`` has the columns of ``feature_columns``. Features are numbered from 1 in ``first`` and ``second``.
    """
    rhythms, n = table.columns.unique("rhythm"), len(table.columns.unique("feature"))
    values = np.moveaxis(table.to_numpy().reshape(len(table), len(rhythms), -1, n), 0, 2)
    index = pd.MultiIndex.from_product([rhythms, *[range(1, n + 1)] * 2], names=["rhythm", "first", "second"])
    return pd.DataFrame({"r": correlations(values).mean(axis=1).ravel()}, index).reset_index()
