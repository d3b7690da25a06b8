"""Choosing a setting without the test subject."""

from collections.abc import Sequence

import numpy as np

from eegrepro.evaluation.splits import Split


def choose_by_block(
    blocks: np.ndarray, splits: Sequence[Split], decisions: Sequence[np.ndarray], y: np.ndarray
) -> np.ndarray:
    """Return, for each block of ``subject_blocks``, the index of the setting that scores best without it.

    ``decisions`` holds one ``[setting, test trial]`` array a split. A tie goes to the earlier setting.
    """
    correct = np.zeros((blocks.max() + 1, len(decisions[0])), dtype=int)
    for split, values in zip(splits, decisions, strict=True):
        hits = (values > 0) == (y[split.test] == 1)
        for block in np.unique(blocks[split.test]):
            correct[block] += hits[:, blocks[split.test] != block].sum(axis=1)
    return correct.argmax(axis=1)
