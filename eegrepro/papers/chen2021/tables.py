"""The long table of scores, reshaped into the notebook's tables."""

from collections.abc import Iterator, Mapping, Sequence
from typing import Any

import numpy as np
import pandas as pd

from eegrepro.claims.published import published_table
from eegrepro.evaluation.inference import contrasts
from eegrepro.evaluation.metrics import class_reports

KEYS = ["dataset", "protocol", "classifier", "data"]


def candidate(fitted: Any) -> dict[str, int]:
    """Describe a fitted ``BestCandidate``."""
    return {"candidate": fitted.candidate_}


def joined(parts: Mapping[str, pd.DataFrame], column: str) -> pd.DataFrame:
    """Stack tables, with their names in a column."""
    return pd.concat([rows.assign(**{column: name}) for name, rows in parts.items()], ignore_index=True)


def chosen_alpha(scores: pd.DataFrame, alphas: Sequence[float]) -> pd.DataFrame:
    """Count the fits of the penalised networks at each alpha; none if there was no choice."""
    rows = scores[scores["method"].isin(["LASSO", "LAPPS", "SC-SGA"]) & (len(alphas) > 1)]
    chosen = rows.assign(alpha=np.take(alphas, rows["candidate"]))
    return chosen.groupby(["method", "alpha"]).size().reset_index(name="fits")


def precision_and_recall(scores: pd.DataFrame, original: str) -> Iterator[tuple[str, pd.DataFrame, str]]:
    """Yield the name, rows and caption of our version of each printed table that the data allow."""
    reports = class_reports(scores, ["dataset", "protocol", "method", "classifier", "data"])
    reports["printed as"] = reports["method"].replace({original: "Original"})
    for name, rows in reports.groupby("dataset", sort=False):
        number, by_ridge = {"SEED gamma": 4, "DEAP": 6}.get(name, 5), rows["classifier"] == "ridge"
        yield f"table{number}_ridge", rows[by_ridge], f"Table {number}. {name}: precision and recall by ridge."
        yield f"table{number}_other_classifiers", rows[~by_ridge], "The supplement's versions, by L1 and the SVM."


def stability(scores: pd.DataFrame, rivals: Sequence[str]) -> pd.DataFrame:
    """Test each rival's distance from its mean over the random folds, minus that of SC-SGA."""
    folds = scores.query("protocol == 'paper'")
    distance = (folds["value"] - folds.groupby(["dataset", "method"])["value"].transform("mean")).abs()
    return contrasts(folds.assign(value=distance), ["dataset", "data"], [(rival, "SC-SGA") for rival in rivals])


def figure5() -> pd.DataFrame:
    """Return the ``errors`` that the paper counts in Figure 5, with its ``accuracy`` and its test ``trials``."""
    counts, printed = published_table("chen2021_error_counts"), published_table("chen2021").set_index("claim")
    rows = printed.loc["SEED all bands, " + counts["model"] + ": accuracy"]
    return counts.assign(accuracy=rows["published"].to_numpy(float), trials=rows["n"].to_numpy(int))
