"""Scores of predictions."""

from collections.abc import Sequence

import numpy as np
import pandas as pd
from sklearn.metrics import cohen_kappa_score, roc_auc_score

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


def _confusions(y: np.ndarray, splits: Sequence[Split], predictions: Sequence[np.ndarray]) -> np.ndarray:
    """Return counts ``[repeat, true class, predicted class]``, pooled over each repeat's folds."""
    classes = np.unique(y)
    counts = np.zeros((splits[-1].repeat + 1, len(classes), len(classes)))
    for split, predicted in zip(splits, predictions, strict=True):
        np.add.at(
            counts[split.repeat], (np.searchsorted(classes, y[split.test]), np.searchsorted(classes, predicted)), 1
        )
    return counts


def class_report(y: np.ndarray, splits: Sequence[Split], predictions: Sequence[np.ndarray]) -> pd.DataFrame:
    """Return precision and recall by class, and accuracy, as means and SDs over the repeats.

    The precision of a class that was never predicted is 0.
    """
    counts = _confusions(y, splits, predictions)
    hits = np.einsum("rcc->rc", counts)
    scores = {"precision": hits / counts.sum(axis=1).clip(1), "recall": hits / counts.sum(axis=2)}
    scores["accuracy"] = np.broadcast_to((hits.sum(axis=1) / counts.sum(axis=(1, 2)))[:, None], hits.shape)
    table = pd.DataFrame({"class": np.unique(y)})
    for name, values in scores.items():
        table[name], table[f"{name}_sd"] = values.mean(axis=0), pd.DataFrame(values).std()
    return table


def confusion_shares(y: np.ndarray, splits: Sequence[Split], predictions: Sequence[np.ndarray]) -> pd.DataFrame:
    """Return the share of each true class (rows) that was given each prediction (columns)."""
    counts = _confusions(y, splits, predictions).sum(axis=0)
    return pd.DataFrame(counts / counts.sum(axis=1, keepdims=True), np.unique(y), np.unique(y))
