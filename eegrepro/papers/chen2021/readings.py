"""The described studies as other readings of the paper would have them."""

from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd

from eegrepro.networks.granger import GrangerPath
from eegrepro.papers.chen2021.sensors import strongest_sensors
from eegrepro.study import Study


def penalised(described: list[Study], methods: Mapping[str, Any]) -> list[Study]:
    """Take away each network's features at alpha = 0, if it has others."""
    grids = [np.array(getattr(methods.get(each.tags["method"]), "alphas", [])) for each in described]
    pairs = zip(described, grids, strict=True)
    return [each.with_features(each.X[:, grid != 0]) if grid.any() else each for each, grid in pairs]


def selecting(study: Study, methods: Mapping[str, Any], power: Study, n_sites: int, by_band: bool) -> Study:
    """Give a network the band ``power`` of its better linked sensors, and the unprocessed data that of all.

    With ``by_band``, the columns of ``power`` run over bands first, and not over sensors.
    """
    if not isinstance(methods[study.tags["method"]], GrangerPath):
        return study.with_features(power.X) if study.tags["method"] == "unprocessed" else study
    levels = power.X.reshape(len(study), n_sites, -1, order="F" if by_band else "C")
    return study.with_features(strongest_sensors(study.X, levels))


def thinned(studies: list[Study], most: int, n_folds: int) -> list[Study]:
    """Keep ``most`` evenly spaced trials of each subject and class, or as many more as the folds need."""
    study = studies[0]  # all have the same trials
    fewest_subjects = pd.Series(study.subjects).groupby(study.labels).nunique().min()
    most = max(most, -(-2 * n_folds // fewest_subjects))
    cells = pd.Series(study.labels).groupby([study.subjects, study.labels])
    kept = np.flatnonzero(cells.cumcount() * most % cells.transform("size") < most)
    return [each.select(kept) for each in studies]
