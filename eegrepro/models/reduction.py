"""Principal components of wide tables."""

from typing import Any, Self

import numpy as np
from numpy.typing import ArrayLike
from sklearn.base import BaseEstimator, TransformerMixin
from sklearn.utils.validation import check_is_fitted, validate_data

from eegrepro.errors import InputError


class GramPCA(TransformerMixin, BaseEstimator):
    """The fewest components that explain over a ``share`` of the variance, like ``PCA(share)``.

    They come from the smaller of the two Gram matrices, which is much faster than an SVD when columns outnumber
    rows. With ``share=1``, every component of any variance is kept: a rotation that loses nothing.
    """

    def __init__(self, share: float = 0.95) -> None:
        self.share = share

    def fit(self, X: ArrayLike, y: Any = None) -> Self:
        """Find ``mean_`` and ``components_``."""
        values = validate_data(self, X, dtype=np.float64, ensure_min_samples=2)
        self.mean_ = values.mean(axis=0)
        centred = values - self.mean_
        wide = centred.shape[1] > len(centred)
        powers, vectors = np.linalg.eigh(centred @ centred.T if wide else centred.T @ centred)
        if powers[-1] <= 0:
            raise InputError("No feature varies over the trials. Check the data.")
        powers = powers[powers > 1e-12 * powers[-1]][::-1]
        count = min(len(powers), np.searchsorted(powers.cumsum() / powers.sum(), self.share, side="right") + 1)
        leading = np.ascontiguousarray(vectors[:, ::-1][:, :count].T)
        self.components_ = leading @ centred / np.sqrt(powers[:count, None]) if wide else leading
        return self

    def transform(self, X: ArrayLike) -> np.ndarray:
        """Return the scores."""
        check_is_fitted(self)
        return (validate_data(self, X, reset=False) - self.mean_) @ self.components_.T
