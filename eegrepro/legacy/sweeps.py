"""The loop for arrays of two classes and splits of your own, giving a linear SVM's decision values."""

from collections.abc import Sequence
from functools import partial
from typing import Any

import numpy as np
from sklearn.feature_selection import SelectFromModel, SelectKBest, chi2, f_classif
from sklearn.preprocessing import MinMaxScaler
from sklearn.svm import LinearSVC

from eegrepro.errors import InputError, unknown
from eegrepro.evaluation.fitting import Entry, fit_split
from eegrepro.evaluation.protocols import Protocol
from eegrepro.evaluation.selectors import swept_parameter
from eegrepro.evaluation.splits import Split
from eegrepro.models import LinearSvm, SparseSvmSelector, SvmRfeSelector, mutual_information
from eegrepro.steps import Lot

SELECTIONS = ("no selection", "chi-squared", "mutual information", "ANOVA F", "RFE", "L1")


def selection_sweep(
    split: Split,
    X: np.ndarray,
    y: np.ndarray,
    method: Any,
    settings: Sequence[float],
    scale: bool = False,
    seed: int = 0,
    liblinear: bool = False,
    gram: np.ndarray | None = None,
) -> np.ndarray:
    """Return the decision values ``[setting, test trial]`` of ``LinearSvm``, positive for ``y == 1``.

    ``method`` is one of ``SELECTIONS``, a scikit-learn transformer, or ``"passthrough"``. ``settings`` are rising
    numbers of features or, for ``L1``, values of C. ``scale`` fits min-max scaling to the training rows.
    ``liblinear`` lets ``L1`` mean ``LinearSVC`` and not ``SparseSvmSelector``. ``gram`` has no effect.
    """
    if isinstance(method, str):
        selectors = [
            "passthrough",
            SelectKBest(chi2),
            SelectKBest(partial(mutual_information, random_state=seed)),
            SelectKBest(f_classif),
            SvmRfeSelector(step=0.5, tol=1e-6),
            SelectFromModel(LinearSVC(penalty="l1", dual=False)) if liblinear else SparseSvmSelector(),
        ]
        named = dict(zip(SELECTIONS, selectors, strict=True)) | {"passthrough": "passthrough"}
        if method not in named:
            raise unknown("selection", method, SELECTIONS)
        method = named[method]
    entry = Entry("method", method, swept_parameter(method), list(settings))
    return _decisions(split, entry, X, y, Protocol(fit_in_fold=MinMaxScaler() if scale else None, seed=seed))


def subset_decisions(columns: np.ndarray, X: np.ndarray, y: np.ndarray, splits: Sequence[Split]) -> np.ndarray:
    """Return each trial's held-out decision value from the given columns alone."""
    kept, decisions = X[:, columns], np.full(len(y), np.nan)
    for split in splits:
        decisions[split.test] = _decisions(split, Entry("subset", "passthrough"), kept, y, Protocol())[0]
    return decisions


def _decisions(split: Split, entry: Entry, X: np.ndarray, y: np.ndarray, protocol: Protocol) -> np.ndarray:
    if len(np.unique(y)) > 2:
        raise InputError("This takes two classes. Use `sweep` or `searchlight`, which take any number.")
    codes, svm = np.asarray(y == 1, dtype=int), {"linear SVM": LinearSvm()}
    ((rows, _),) = fit_split(Lot(split._replace(repeat=0), [entry]), X, codes, codes, None, protocol, svm, None, True)
    return np.array([row["decisions"] for row in rows])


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
