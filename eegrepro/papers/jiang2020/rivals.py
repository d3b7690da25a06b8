"""The tuned SVM-RFE, and the control that guesses."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from sklearn.model_selection import GridSearchCV
from sklearn.svm import SVC
from sklearn.utils import check_random_state

from eegrepro.models.rankers import SvmRfeSelector
from eegrepro.models.ranking import RankingSelector


class SvmRfeCV(RankingSelector):
    """``SvmRfeSelector`` with the ``C_`` at which a linear SVM on all the features cross-validates best."""

    def __init__(
        self, n_features_to_select: int | None = None, Cs: Sequence[float] = (0.001, 0.01, 0.1, 1), cv: Any = 5
    ) -> None:
        self.n_features_to_select = n_features_to_select
        self.Cs = Cs
        self.cv = cv

    def _score(self, X: np.ndarray, codes: np.ndarray) -> np.ndarray:
        search = GridSearchCV(SVC(kernel="precomputed"), {"C": list(self.Cs)}, cv=self.cv, refit=False)
        self.C_ = search.fit(X @ X.T, codes).best_params_["C"]
        return SvmRfeSelector(C=self.C_).fit(X, codes).scores_


class RandomSelector(RankingSelector):
    """The control: features in a random order."""

    def __init__(self, n_features_to_select: int | None = None, random_state: int | None = None) -> None:
        self.n_features_to_select = n_features_to_select
        self.random_state = random_state

    def _score(self, X: np.ndarray, codes: np.ndarray) -> np.ndarray:
        return check_random_state(self.random_state).random_sample(X.shape[1])
