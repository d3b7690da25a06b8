"""The paper's simulation, whose first seven columns carry the classes."""

from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd
from sklearn.datasets import make_classification
from sklearn.linear_model import LogisticRegression

from eegrepro.study import Study

CLASSES = ["neutral", "positive", "negative"]  # the paper's names for the simulated classes
_RECOVERY = ["signal columns (of 7)", "dimensions spanned (of 3)", "noise columns (of 993)"]


def draw(recipe: Mapping[str, Any], n_rows: int, seed: int, n_columns: int = 1000) -> Study:
    """Return one dataset. The ``recipe`` holds the other arguments of ``make_classification``."""
    X, codes = make_classification(n_rows, n_columns, random_state=seed % 2**32, **recipe)
    return Study("Simulation", X, np.array(CLASSES)[codes], np.zeros(n_rows), "original", tags={"seed": seed})


def with_truth(scores: pd.DataFrame, study: Study) -> pd.DataFrame:
    """Make one dataset an independent split among others, and count the signal and the noise that each fit kept."""
    counts = []
    for support in scores["support"]:
        if support.dtype == bool:
            kept = support.any(axis=0)
            counts.append([kept[:7].sum(), np.linalg.matrix_rank(study.X[:, :7] * kept[:7]), kept[7:].sum()])
        else:  # this classifier does not tell which columns it uses
            counts.append([np.nan] * 3)
    seed = study.tags["seed"]
    alone = {"split": f"seed {seed}", "repeat": seed, "overlap": 0.0, "classifier": "logistic regression"}
    return scores.assign(**alone).join(pd.DataFrame(counts, scores.index, _RECOVERY))


def by_seed(scores: pd.DataFrame) -> pd.DataFrame:
    """Return each method's accuracy, with one row a dataset."""
    return scores.pivot_table("value", "seed", "method", sort=False).reset_index().rename_axis(columns=None)


def recovery(scores: pd.DataFrame) -> pd.DataFrame:
    """Return each method's mean counts of signal and noise."""
    return scores.groupby("method", sort=False)[_RECOVERY].mean().reset_index()


def ceiling(recipe: Mapping[str, Any], seeds: range) -> pd.DataFrame:
    """Score a linear model that is given the informative columns, on half the rows of each seed's dataset."""
    values = []
    for seed in seeds:
        study = draw(recipe, 1200, seed, 7)
        X, y = study.X[:, :3], study.y
        values.append(LogisticRegression(C=1e6).fit(X[::2], y[::2]).score(X[1::2], y[1::2]))
    design = {"label noise": recipe["flip_y"], "separation": recipe["class_sep"]}
    return pd.DataFrame(design | {"seed": seeds, "value": values, "data": "original"})
