"""What a sweep asks of every column of a fold, in one pass and with the bits that scikit-learn gets in several."""

import numpy as np
from sklearn.feature_selection import f_classif
from sklearn.preprocessing import MinMaxScaler

from eegrepro.compiled import compiled

_CONSTANT = 10 * np.finfo(float).eps  # a column with a smaller range is shifted, not stretched


def scaled_rows(X: np.ndarray, places: np.ndarray, n: int) -> np.ndarray:
    """Return ``X[places]``, with each column scaled so that its first ``n`` values run from 0 to 1."""
    values = np.ascontiguousarray(X, dtype=float)
    low, high = _extremes(values, places[:n])
    if not np.isfinite(high - low).all():  # scikit-learn words the error
        return MinMaxScaler().fit(values[places[:n]]).transform(values[places])
    stretch = 1 / np.where(high - low < _CONSTANT, 1, high - low)
    return _stretched(values, places, stretch, 0 - low * stretch)


@compiled()
def _extremes(X: np.ndarray, places: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    low, high = np.empty(X.shape[1]), np.empty(X.shape[1])
    for j in range(len(low)):
        low[j], high[j] = np.inf, -np.inf
    for place in places:
        row = X[place]
        for j in range(len(row)):
            low[j], high[j] = row[j] if row[j] < low[j] else low[j], row[j] if row[j] > high[j] else high[j]
    return low, high


@compiled()
def _stretched(X: np.ndarray, places: np.ndarray, stretch: np.ndarray, shift: np.ndarray) -> np.ndarray:
    rows = np.empty((len(places), X.shape[1]))
    for i in range(len(places)):
        source, row = X[places[i]], rows[i]
        for j in range(len(row)):
            row[j] = source[j] * stretch[j] + shift[j]
    return rows


def anova_f(X: np.ndarray, second: np.ndarray) -> np.ndarray:
    """Return each column's F between the trials that ``second`` marks and the others; NaN for a constant."""
    sums, squares = _class_sums(np.ascontiguousarray(X, dtype=float), second.astype(np.int64))
    if not np.isfinite(squares).all():  # scikit-learn words the error
        return f_classif(X, second)[0]
    overall = (sums[0] + sums[1]) ** 2 / len(X)
    between = sums[0] ** 2 / np.sum(~second) + sums[1] ** 2 / np.sum(second) - overall
    within = squares[0] + squares[1] - overall - between
    with np.errstate(divide="ignore", invalid="ignore"):
        return between / (within / (len(X) - 2))


@compiled()
def _class_sums(X: np.ndarray, codes: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    sums, squares = np.zeros((2, X.shape[1])), np.zeros((2, X.shape[1]))
    for i in range(len(X)):
        row, total, squared = X[i], sums[codes[i]], squares[codes[i]]
        for j in range(len(row)):
            total[j] += row[j]
            squared[j] += row[j] * row[j]
    return sums, squares
