"""Splits of few subjects, and of groups."""

import numpy as np
import pytest

from eegrepro import evaluation
from eegrepro.errors import InputError


def test_with_few_subjects_repeats_collapse_and_the_overlap_grows():
    y, groups = np.arange(60) % 2, np.arange(60) // 20
    by_subject, at_random = (
        evaluation.distinct_repeats(evaluation.repeated_folds(y, 5, 4, 0, who)) for who in (groups, None)
    )
    assert (len(by_subject), len(at_random)) == (3, 20)
    assert (evaluation.overlap_of([at_random]), evaluation.overlap_of([at_random, by_subject])) == (0.25, 0.5)


def test_grouped_splits_keep_groups_whole_and_small_designs_are_refused():
    y, groups = np.arange(80) % 2, np.arange(80) // 8
    splits = evaluation.repeated_folds(y, 5, 2, 0, groups) + evaluation.repeated_holdout(y, 0.25, 3, 0, groups)
    assert len(splits) == 13
    assert not any(set(groups[split.train]) & set(groups[split.test]) for split in splits)
    assert len({tuple(split.test) for split in splits}) > 8
    for labels, who, message in [
        (y * 0, groups, "only one class"),
        (y, groups * 0, "at least 2 subjects"),
        (y[:6], None, "has 3 trials"),
        (y, y, "more subjects"),
    ]:
        with pytest.raises(InputError, match=message):
            evaluation.repeated_folds(labels, 5, 1, 0, who)
