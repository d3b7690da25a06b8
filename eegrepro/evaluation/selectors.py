"""How any scikit-learn selector is asked for many sizes: by one ranking if it has one, else by refitting."""

import warnings
from typing import Any

import numpy as np
from sklearn.base import clone
from sklearn.feature_selection import SelectKBest

from eegrepro.models.ranking import RankingSelector

PENALTY = "estimator__C"


def swept_parameter(selector: Any) -> str | None:
    """Return the parameter that sets how many features a selector keeps, or ``None`` if it has none."""
    parameters = selector.get_params() if hasattr(selector, "get_params") else {}
    return next((name for name in ("k", "n_features_to_select", PENALTY, "max_features") if name in parameters), None)


def at_setting(selector: Any, setting: float) -> Any:
    """Return an unfitted copy that keeps ``setting`` features, or has that C."""
    name = swept_parameter(selector)
    if name is None:
        return selector if isinstance(selector, str) else clone(selector)
    return clone(selector).set_params(**{name: setting if name == PENALTY else int(setting)})


def ranking_of(fitted: Any) -> np.ndarray | None:
    """Return the columns, best first, if the selector's smaller sets lie inside its larger ones; else ``None``."""
    if isinstance(fitted, RankingSelector):
        return np.argsort(fitted.ranking_)
    if isinstance(fitted, SelectKBest):  # with ties as it breaks them
        return np.argsort(np.nan_to_num(fitted.scores_, nan=-np.inf), kind="stable")[::-1]
    return None


def ranking_by(selector: Any, X: np.ndarray, y: np.ndarray, most: int) -> np.ndarray | None:
    """Fit a selector that ranks, and return ``ranking_of`` it. Any other is not fitted, and gives ``None``."""
    if not isinstance(selector, RankingSelector | SelectKBest):
        return None
    with warnings.catch_warnings(action="ignore" if isinstance(selector, SelectKBest) else None):
        return ranking_of(at_setting(selector, most).fit(X, y))  # a constant column has no score, and ranks last


def same_settings(first: Any, second: Any) -> bool:
    """Say whether two estimators differ in nothing but their swept parameter and their seed."""
    if type(first) is not type(second):
        return False
    ignored = (swept_parameter(first), "estimator__random_state")
    settings = [
        {
            name: type(value) if hasattr(value, "get_params") else repr(value)
            for name, value in each.get_params().items()
            if name not in ignored
        }
        for each in (first, second)
    ]
    return settings[0] == settings[1]
