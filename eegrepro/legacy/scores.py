"""Scores and tests of predictions that are not in a long table."""

from collections.abc import Sequence

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike
from sklearn.metrics import cohen_kappa_score, roc_auc_score

from eegrepro.evaluation.inference import LEVEL
from eegrepro.evaluation.metrics import class_table, confusion_matrix
from eegrepro.evaluation.splits import Split


def binary_metrics(truth: np.ndarray, decisions: np.ndarray) -> dict[str, float]:
    """Return accuracy, AUC, sensitivity, specificity and kappa, for labels 0 and 1 and signed decisions."""
    predicted = decisions > 0
    return {
        "CA": np.mean(predicted == truth),
        "AUC": roc_auc_score(truth, decisions),
        "SE": predicted[truth == 1].mean(),
        "SP": 1 - predicted[truth == 0].mean(),
        "Kappa": cohen_kappa_score(truth, predicted.astype(int)),
    }


def fold_accuracy(y: np.ndarray, splits: Sequence[Split], predictions: Sequence[np.ndarray]) -> pd.DataFrame:
    """Return ``split, metric, value`` rows of the long results table."""
    values = [np.mean(y[split.test] == each) for split, each in zip(splits, predictions, strict=True)]
    return pd.DataFrame({"split": [split.name for split in splits], "metric": "accuracy", "value": values})


def _long(y: np.ndarray, splits: Sequence[Split], predictions: Sequence[np.ndarray]) -> pd.DataFrame:
    rows = [(split.repeat, y[split.test], each) for split, each in zip(splits, predictions, strict=True)]
    return pd.DataFrame(rows, columns=["repeat", "truth", "predicted"])


def class_report(y: np.ndarray, splits: Sequence[Split], predictions: Sequence[np.ndarray]) -> pd.DataFrame:
    """Return precision and recall by class, and accuracy, as means and SDs over the repeats.

    The precision of a class that was never predicted is 0.
    """
    return class_table(_long(y, splits, predictions), np.unique(y))


def confusion_shares(y: np.ndarray, splits: Sequence[Split], predictions: Sequence[np.ndarray]) -> pd.DataFrame:
    """Return the share of each true class (rows) that was given each prediction (columns)."""
    return confusion_matrix(_long(y, splits, predictions), np.unique(y))


def beats(contrast: pd.DataFrame) -> tuple[bool, str]:
    """Say whether ``first`` is ahead in every row of ``contrasts`` after correction, and give the evidence."""
    ahead = (contrast["difference"] > 0) & (contrast["p_holm"] < LEVEL)
    evidence = "; ".join(f"{row.difference:+.3f} (p = {row.p_holm:.3g})" for row in contrast.itertuples())
    return bool(ahead.all()), evidence


def chance_level(y: ArrayLike) -> float:
    """Return the accuracy of always naming the commonest class."""
    counts = np.unique(y, return_counts=True)[1]
    return float(counts.max() / counts.sum())
