"""The channel networks of two classes for every rhythm and feature, as tables."""

from collections.abc import Collection, Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd

from eegrepro.errors import listed, log
from eegrepro.evaluation.inference import LEVEL, estimate, holm
from eegrepro.evaluation.loop import step_name
from eegrepro.networks.correlation import clustering_coefficients
from eegrepro.papers.li2018.correlations import by_feature, class_members, correlations_within
from eegrepro.papers.li2018.network_tests import (
    NetworkContrast,
    format_ranges,
    network_contrast,
    paired_t,
    parse_ranges,
    permutation_p,
)
from eegrepro.steps import Apply, one_by_one
from eegrepro.study import Study

THRESHOLDS = np.arange(1, 100) / 100
_LEAST = 3  # trials for a correlation, and channels for a triangle


@dataclass(frozen=True)
class ClassNetworks:
    """One ``NetworkContrast`` for each rhythm and feature number. Differences are the first class minus the second."""

    study: Study
    contrasts: dict[tuple[str, int], NetworkContrast]

    @property
    def channels(self) -> list[str]:
        return list(self.study.X.columns.unique("channel"))

    def matrices(self, rhythm: str, numbers: Sequence[int]) -> dict[str, pd.DataFrame]:
        """Return the mean correlation matrix of some features in each class, by title."""
        return {
            f"{rhythm} feature {number}\n{name}": pd.DataFrame(
                self.contrasts[rhythm, number].matrices[place], self.channels, self.channels
            )
            for place, name in enumerate(self.study.classes)
            for number in numbers
        }

    def mean_correlations(self) -> pd.DataFrame:
        """Return the mean correlation between channels in each class, with its interval across subjects."""
        return pd.DataFrame(
            {"rhythm": rhythm, "number": number, "class": name, "data": self.study.data}
            | estimate(each.strength[place].mean(axis=1))
            for (rhythm, number), each in self.contrasts.items()
            for place, name in enumerate(self.study.classes)
        )

    def correlation_tests(self) -> pd.DataFrame:
        """Test the difference in mean correlation across channels, and across subjects, as is its interval."""
        rows = []
        for (rhythm, number), each in self.contrasts.items():
            gap = each.strength[0] - each.strength[1]
            p = {"p_channels": paired_t(gap.mean(axis=0))[1].item(), "p_subjects": paired_t(gap.mean(axis=1))[1].item()}
            reach = {end: estimate(gap.mean(axis=1))[end] for end in ("low", "high")}
            rows.append({"rhythm": rhythm, "number": number, "difference": gap.mean()} | reach | p)
        table = pd.DataFrame(rows)
        table = table.assign(p_channels_holm=holm(table["p_channels"]), p_subjects_holm=holm(table["p_subjects"]))
        return table.assign(data=self.study.data, first=self.study.classes[0], second=self.study.classes[1])

    def threshold_ranges(self, printed: pd.DataFrame | None = None) -> pd.DataFrame:
        """Return the thresholds at which clustering differs by each test, and each t-test's false alarms.

        With ``printed`` ranges for the same rhythms, the share of thresholds that agree with them is added.
        """
        family = np.max([each.null for each in self.contrasts.values()], axis=0)
        ranges = {} if printed is None else printed.set_index(["rhythm", "number"])["ranges"].to_dict()
        rows = []
        for cell, each in self.contrasts.items():
            tests = each.p | {"permutation, all features": permutation_p(each.t, family)}
            row = {"rhythm": cell[0], "number": cell[1]}
            row |= {name: format_ranges(THRESHOLDS, p <= LEVEL) for name, p in tests.items()}
            if ranges.keys() == self.contrasts.keys():
                marked, row["printed"] = parse_ranges(THRESHOLDS, ranges[cell]), ranges[cell]
                row |= {f"agreement, {unit}": np.mean(marked == (tests[unit] <= LEVEL)) for unit in each.false_alarms}
            rows.append(row | {f"false alarms, {unit}": share for unit, share in each.false_alarms.items()})
        return pd.DataFrame(rows).assign(data=self.study.data)

    def clustering(self, rhythm: str, number: int, thresholds: Sequence[float]) -> pd.DataFrame:
        """Return each channel's mean clustering coefficient in a long table, by ``class`` and ``threshold``."""
        values = self.contrasts[rhythm, number].clustering[:, [np.abs(THRESHOLDS - at).argmin() for at in thresholds]]
        index = pd.MultiIndex.from_product(
            [self.study.classes, thresholds, self.channels], names=["class", "threshold", "channel"]
        )
        return pd.DataFrame({"value": values.ravel(), "data": self.study.data}, index).reset_index()

    def regional_clustering(self, rhythm: str, number: int, region: Collection[str]) -> pd.DataFrame:
        """Return the classes' difference in a region's clustering at each threshold, with intervals across subjects."""
        inside, gaps = np.isin(self.channels, list(region)), self.contrasts[rhythm, number].gaps
        by_subject = gaps[..., inside].mean(axis=-1) if inside.any() else np.full(gaps.shape[:2], np.nan)
        table = pd.DataFrame(map(estimate, by_subject.T)).rename(columns={"mean": "difference"})
        table.insert(0, "threshold", THRESHOLDS)
        first, second = self.study.classes
        return table.assign(rhythm=rhythm, number=number, first=first, second=second, data=self.study.data)


def class_networks(study: Study, n_permutations: int, seed: int, apply: Apply = one_by_one) -> ClassNetworks | None:
    """Run ``network_contrast`` on every rhythm and feature. Return ``None``, and log why, if the study is too small."""
    counts = pd.crosstab(study.subjects, study.y).min(axis=1)
    if len(short := counts.index[counts < _LEAST]):
        log.warning(f"Left out of the networks, for under {_LEAST} trials of a class: {listed(short, 40)}.")
    if len(counts) - len(short) < 2 or len(study.X.columns.unique("channel")) < _LEAST:
        log.warning("The networks need two such subjects and three channels. List more trials a subject.")
        return None
    study = study.select(~np.isin(study.subjects, short))
    columns = by_feature(study)
    shared = {"y": study.y, "subjects": study.subjects, "thresholds": THRESHOLDS, "seed": seed}
    found = apply(
        step_name(study, "networks"), network_contrast, columns.values(), n_permutations=n_permutations, **shared
    )
    return ClassNetworks(study, dict(zip(columns, found, strict=True)))


def overall_difference(study: Study) -> pd.DataFrame:
    """Test across subjects the first class minus the second, averaged over all features, thresholds and channels.

    There is a row for mean correlation and one for clustering. ``flagged`` is the share of the features whose
    clustering differs at some threshold by a t-test across channels.
    """
    members, strengths, clusterings, flagged = class_members(study), [], [], []
    for values in by_feature(study).values():
        matrices, n = correlations_within(values, members), values.shape[1]
        gaps = np.subtract(*clustering_coefficients(matrices, THRESHOLDS))  # [subject, threshold, channel]
        strengths.append(np.subtract(*matrices).sum(axis=(1, 2)) / (n * (n - 1)))
        clusterings.append(gaps.mean(axis=(1, 2)))
        flagged.append((paired_t(gaps.mean(axis=0).T)[1] <= LEVEL).any())
    measures = {"mean correlation": strengths, "clustering": clusterings}
    rows = [{"dataset": study.name, "measure": name} | estimate(np.mean(each, 0)) for name, each in measures.items()]
    table = pd.DataFrame(rows).rename(columns={"mean": "difference"})
    return table.assign(flagged=[np.nan, np.mean(flagged)], data=study.data)
