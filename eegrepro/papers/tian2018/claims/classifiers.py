"""Tian's claims on the three classifiers: which is the most accurate, and which the fastest."""

import numpy as np
import pandas as pd

from eegrepro.claims import wording
from eegrepro.claims.ledger import Claims
from eegrepro.claims.saved import Tables
from eegrepro.papers.tian2018.claims.single_trials import balanced_accuracies
from eegrepro.papers.tian2018.claims.words import on, oriented

_BEST, _WORST, _SLOWEST = "L1LR generalises best", "LDA generalises worst", "The tuned SVM is slowest"
_RENAMED = "The paper's three classifiers are not all among `methods`, so they are not compared."


def _leads(tests: pd.DataFrame, *pairs: tuple[str, str]) -> pd.DataFrame:
    found = [oriented(tests, *pair) for pair in pairs]
    return pd.concat(found).sort_index() if all(map(len, found)) else tests[:0]


def _subjects(tables: Tables, dataset: str) -> int:
    if "results" in tables:
        return tables["results"].query("dataset == @dataset")["split"].nunique()
    return tables["feature_windows"].query("dataset == @dataset")["subject"].nunique()


def accuracy(tables: Tables, claims: Claims) -> str:
    readings = tables["classifier_readings"]
    name, test = readings["dataset"].iloc[0], "Paired t-tests of accuracy across subjects, by the paper's protocol."
    if "classifier_time_ratios" in tables and "like_for_like" not in tables:
        reason = "This notebook times our own search against single fits, which is no evidence on speed."
        claims.skip(_SLOWEST, readings["data"].iloc[0], reason)
        claims.find("time", reason)
    if (best := _leads(readings, ("L1LR", "RBF-SVM"), ("L1LR", "LDA"))).empty:
        return _RENAMED
    claims.difference(_BEST, best, test)
    claims.difference(_WORST, _leads(readings, ("L1LR", "LDA"), ("RBF-SVM", "LDA")), test)
    if "results" in tables:
        three = balanced_accuracies(tables, name, "paper").loc[["L1LR", "RBF-SVM", "LDA"]]
        for claim in (_BEST, _WORST):
            if (three["mean"] > 0.99).all():
                claims.withhold(claim, "the classifiers tie at the ceiling.")
            elif (three["low"] <= 0.5).any():
                claims.withhold(claim, f"{three['low'].idxmin()} cannot be told from chance.")
    svm, lda = (wording.lead("L1LR", rival, best[best["second"] == rival].iloc[0]) for rival in ("RBF-SVM", "LDA"))
    sentence = f"{on(name, _subjects(tables, name))}, {svm}, and {lda.removeprefix('L1LR ')}"
    tuned = best[best["reading"].str.endswith("penalty tuned") & (best["second"] == "RBF-SVM")]
    for _, row in tuned.iterrows():
        sentence += f"; with its penalty tuned, its lead over the RBF-SVM is {wording.points(row)}"
    sentence += "."
    if (default := best.drop_duplicates("second").set_index("second")).eval("low <= 0 <= high").all():
        svm, lda = 100 * default["high"][["RBF-SVM", "LDA"]].clip(upper=1)
        sentence = (
            f"{on(name, _subjects(tables, name))}, L1LR has no clear lead in accuracy: at most {svm:.1f} points "
            f"over the RBF-SVM, and at most {lda:.1f} over LDA."
        )
    claims.find("L1LR", sentence)
    for _, row in best.query("reading == 'LDA shrunk' and second == 'LDA'").iterrows():
        sentence += f" With LDA shrunk, L1LR's lead over it is {wording.points(row)}."
    edges = tables["grid_edges"].query("dataset == @name").itertuples()
    return sentence + "".join(
        f" {row.classifier}'s search ends at its grid's edge in {row.at_edge:.0%} of folds." for row in edges
    )


def _factor(row: pd.Series) -> str:
    """Write the ratio that a difference of logarithms stands for."""
    ratio, low, high = np.exp(row[["difference", "low", "high"]].astype(float))
    return f"{ratio:.1f} times as long as {row['second']} ({low:.1f} to {high:.1f})"


def _how_long(rows: pd.DataFrame) -> str:
    """Give a ratio of times or, if the test cannot tell it from 1, its bound."""
    ratio, low, high = np.exp(rows.iloc[0][["difference", "low", "high"]].astype(float))
    return f"at most {high:.1f} times as long" if low <= 1 <= high else f"{ratio:.1f} times as long"


def speed(tables: Tables, claims: Claims) -> str:
    ratios = tables["like_for_like"]
    fits, searches = (ratios[ratios["comparison"] == each] for each in ("one fit", "a search"))
    tuned = _leads(searches, ("RBF-SVM", "L1LR"), ("RBF-SVM", "LDA"))
    found = {
        _SLOWEST: (tuned, "a search against a search"),
        "L1LR is faster than LDA": (oriented(fits, "LDA", "L1LR"), "a fit against a fit"),
        "One fit of the SVM is slower than L1LR": (oriented(fits, "RBF-SVM", "L1LR"), "a fit against a fit"),
    }
    said = [" and ".join(_factor(row) for _, row in rows.iterrows()) for rows, _ in found.values()]
    for (claim, (rows, how)), obtained in zip(found.items(), said, strict=True):
        note = f"Paired t-tests of the logarithm of time, {how}; a difference is the natural logarithm of a ratio."
        claims.difference(claim, rows, note, f"{rows['first'].iloc[0]} takes {obtained}")
    name = ratios["dataset"].iloc[0]
    fitting, tuning = _how_long(oriented(fits, "L1LR", "LDA")), _how_long(oriented(searches, "RBF-SVM", "L1LR"))
    sentence = (
        f"{on(name, _subjects(tables, name))}, L1LR takes {fitting} to fit as LDA, "
        f"and the RBF-SVM takes {tuning} to tune as L1LR on our grids."
    )
    claims.find("time", sentence)
    return (
        f"{sentence} The ranges that follow are 95% intervals. To fit, LDA takes {said[1]}, and the SVM {said[2]}. "
        f"To tune, the SVM takes {said[0]}."
    )
