"""What tests over repeated splits must know about those splits."""

from collections.abc import Iterable
from itertools import groupby

import numpy as np

from eegrepro.evaluation.splits import Split


def distinct_repeats(splits: list[Split]) -> list[Split]:
    """Drop repeats that divide the trials as an earlier one did, as happens with few subjects: they add no evidence."""
    repeats: dict[frozenset[bytes], list[Split]] = {}
    for _, group in groupby(splits, lambda split: split.repeat):
        folds = list(group)
        repeats.setdefault(frozenset(np.sort(split.test).tobytes() for split in folds), folds)
    return [split._replace(repeat=number) for number, folds in enumerate(repeats.values()) for split in folds]


def overlap_of(protocols: Iterable[list[Split]]) -> float:
    """Return the ratio of test to training trials for the corrected t-test: the largest, if protocols differ."""
    return max(sum(len(each.test) for each in splits) / sum(len(each.train) for each in splits) for splits in protocols)
