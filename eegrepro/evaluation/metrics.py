"""Scores of predictions."""

from collections import defaultdict
from collections.abc import Iterable, Sequence

import numpy as np
import pandas as pd
from sklearn.metrics import cohen_kappa_score, roc_auc_score

from eegrepro.evaluation.splits import Split


def balanced_accuracy(truth: np.ndarray, predicted: np.ndarray) -> float:
    """Return the mean recall of the classes that occur."""
    return float(np.mean([np.mean(predicted[truth == each] == each) for each in np.unique(truth)]))


def auc(truth: np.ndarray, decisions: np.ndarray) -> float:
    """Return the area under the ROC curve, averaged over each class against the rest; NaN if a class is absent.

    ``truth`` numbers the classes from 0. ``decisions`` rise with the second of two, or have a column for each.
    """
    columns = np.column_stack([-decisions, decisions]) if decisions.ndim == 1 else decisions
    if len(np.unique(truth)) != columns.shape[1]:
        return np.nan
    return float(np.mean([roc_auc_score(truth == place, column) for place, column in enumerate(columns.T)]))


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


def _count(classes: np.ndarray, folds: Iterable[tuple[int, np.ndarray, np.ndarray]]) -> np.ndarray:
    """Return counts ``[repeat, true class, predicted class]``, pooled over each repeat's folds."""
    counts: dict[int, np.ndarray] = defaultdict(lambda: np.zeros((len(classes), len(classes))))
    for repeat, truth, predicted in folds:
        np.add.at(counts[repeat], (np.searchsorted(classes, truth), np.searchsorted(classes, predicted)), 1)
    return np.array(list(counts.values()))


def _confusions(y: np.ndarray, splits: Sequence[Split], predictions: Sequence[np.ndarray]) -> np.ndarray:
    folds = zip(splits, predictions, strict=True)
    return _count(np.unique(y), ((split.repeat, y[split.test], predicted) for split, predicted in folds))


def _confusions_of(scores: pd.DataFrame) -> tuple[np.ndarray, np.ndarray]:
    classes = np.unique(np.concatenate([*scores["truth"], *scores["predicted"]]))
    return classes, _count(classes, zip(scores["repeat"], scores["truth"], scores["predicted"], strict=True))


def class_reports(scores: pd.DataFrame, by: Sequence[str]) -> pd.DataFrame:
    """Return ``class_report``'s table for each group of the long table."""
    reports = {keys: _report(*_confusions_of(rows)) for keys, rows in scores.groupby(list(by), sort=False)}
    return pd.concat(reports, names=list(by)).reset_index(list(by)).reset_index(drop=True)


def confusion_matrix(scores: pd.DataFrame) -> pd.DataFrame:
    """Return ``confusion_shares`` for rows of the long table."""
    return _shares(*_confusions_of(scores))


def _shares(classes: np.ndarray, counts: np.ndarray) -> pd.DataFrame:
    return pd.DataFrame(counts.sum(axis=0) / counts.sum(axis=(0, 2))[:, None], classes, classes)


def class_report(y: np.ndarray, splits: Sequence[Split], predictions: Sequence[np.ndarray]) -> pd.DataFrame:
    """Return precision and recall by class, and accuracy, as means and SDs over the repeats.

    The precision of a class that was never predicted is 0.
    """
    return _report(np.unique(y), _confusions(y, splits, predictions))


def _report(classes: np.ndarray, counts: np.ndarray) -> pd.DataFrame:
    hits = np.einsum("rcc->rc", counts)
    scores = {"precision": hits / counts.sum(axis=1).clip(1), "recall": hits / counts.sum(axis=2)}
    scores["accuracy"] = np.broadcast_to((hits.sum(axis=1) / counts.sum(axis=(1, 2)))[:, None], hits.shape)
    table = pd.DataFrame({"class": classes})
    for name, values in scores.items():
        table[name], table[f"{name}_sd"] = values.mean(axis=0), pd.DataFrame(values).std()
    return table


def confusion_shares(y: np.ndarray, splits: Sequence[Split], predictions: Sequence[np.ndarray]) -> pd.DataFrame:
    """Return the share of each true class (rows) that was given each prediction (columns)."""
    return _shares(np.unique(y), _confusions(y, splits, predictions))


def selection_shares(columns: Sequence[np.ndarray], width: int) -> tuple[np.ndarray, float]:
    """Return how often each of ``width`` columns is in some equally large selections, and Kuncheva's index.

    The index is the overlap of two selections beyond chance: 1 if they are always the same, 0 if random.
    """
    count, size = len(columns), len(columns[0])
    times = np.bincount(np.concatenate(list(columns)), minlength=width)
    shared, by_chance = (times * (times - 1)).sum() / max(count * (count - 1), 1), size**2 / width
    return times / count, (shared - by_chance) / (size - by_chance) if size < width else np.nan
