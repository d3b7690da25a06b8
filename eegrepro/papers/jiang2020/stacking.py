"""What a stack does: layer by layer, to the span of the features, and on simulated data."""

from collections.abc import Mapping, Sequence
from typing import Any

import joblib
import numpy as np
import pandas as pd
from sklearn.base import clone
from sklearn.datasets import make_classification
from sklearn.preprocessing import StandardScaler

from eegrepro.evaluation.loop import evaluate
from eegrepro.evaluation.protocols import RandomHoldout
from eegrepro.models.ranking import RankingSelector
from eegrepro.models.ridge import RidgeSearch
from eegrepro.study import Study

_last_stack: dict[str, np.ndarray] = {}


class LayerOf(RankingSelector):
    """The ranking after one ``layer`` of a ``JointSparsitySelector``. Layers that are fitted in turn share the work."""

    def __init__(self, stack: Any, layer: int = 1, n_features_to_select: int | None = None) -> None:
        self.stack = stack
        self.layer = layer
        self.n_features_to_select = n_features_to_select

    def _score(self, X: np.ndarray, codes: np.ndarray) -> np.ndarray:
        if (key := joblib.hash((X, codes, self.stack.get_params()))) not in _last_stack:
            _last_stack.clear()
            _last_stack[key] = clone(self.stack).fit(X, codes).layer_scores_
        return _last_stack[key][self.layer - 1]


def describe(fitted: Any) -> dict[str, float]:
    """Return a fitted selector's columns of the long table: its theta, and its layer or its rows that are not zero."""
    if isinstance(fitted, LayerOf):
        return {"theta": fitted.stack.theta, "layers": fitted.layer}
    return {"theta": getattr(fitted, "theta_", np.nan), "nonzero": getattr(fitted, "n_nonzero_", np.nan)}


def spans(X: np.ndarray, Y: np.ndarray, inputs: Mapping[str, np.ndarray]) -> pd.DataFrame:
    """Say how many directions each input adds to those of X and a constant, and how far it moves the fit to Y."""

    def least_squares(*parts: np.ndarray) -> tuple[np.ndarray, int]:
        design = np.column_stack([*parts, np.ones(len(X))])
        weights, _, rank, _ = np.linalg.lstsq(design, Y, rcond=1e-10)
        return design @ weights, int(rank)

    plain, rank = least_squares(X)
    rows = [
        (name, rank, least_squares(X, each)[1] - rank, np.abs(least_squares(each)[0] - plain).max().round(6))
        for name, each in inputs.items()
    ]
    return pd.DataFrame(rows, columns=["input", "rank of X", "new directions", "largest change in the fit"])


def on_simulated_data(number: int, methods: Mapping[str, Any], sizes: Sequence[int], seed: int) -> pd.DataFrame:
    """Score selectors by the ridge classifier on one new dataset, with 150 rows to train on and 1050 to test.

    Ten of its 60 features tell three classes apart, ten are mixtures of those, and the rest are noise.
    """
    state = int(np.random.SeedSequence([seed, number]).generate_state(1)[0])
    X, y = make_classification(1200, 60, n_informative=10, n_redundant=10, n_classes=3, random_state=state)
    protocol = RandomHoldout(0.875, fit_in_fold=StandardScaler(), inner_folds=5, seed=state)
    study = Study("Simulated", X, y, ["unknown"] * len(y), "simulated")
    scores = evaluate(study, methods, {"paper": protocol}, {"ridge": RidgeSearch()}, sizes=sizes)
    means = scores.groupby("method", sort=False)["value"].mean().reset_index()
    return means.assign(split=number, overlap=0.0, data="simulated")  # the datasets share nothing
