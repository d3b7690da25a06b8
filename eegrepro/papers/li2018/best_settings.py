"""From a sweep's long table to each method's scores at one setting."""

from collections.abc import Sequence

import numpy as np
import pandas as pd
import scipy.stats

from eegrepro.evaluation.inference import estimate, holm, summarise, t_test
from eegrepro.evaluation.metrics import auc

WINNERS = {"DEAP": "L1", "SEED": "RFE"}


def best_on_test(curves: pd.DataFrame) -> pd.DataFrame:
    """Keep each method's rows at the setting with the highest mean test accuracy; a tie goes to the smaller."""
    means = curves.groupby(["dataset", "method", "setting"], sort=False)["value"].mean().round(10).reset_index()
    best = means.loc[means.groupby(["dataset", "method"], sort=False)["value"].idxmax()]
    return curves.merge(best.drop(columns="value"))


def pooled(scores: pd.DataFrame) -> tuple[np.ndarray, np.ndarray]:
    """Return the true classes and the decision values of all the splits together."""
    return np.concatenate(list(scores["truth"])), np.concatenate(list(scores["decisions"]))


def summarise_with_auc(scores: pd.DataFrame, by: Sequence[str]) -> pd.DataFrame:
    """Return ``summarise``'s table, with the ``auc`` of each group's pooled decisions."""
    areas = [auc(*pooled(rows)) for _, rows in scores.groupby(list(by), sort=False)]
    return summarise(scores, by).assign(auc=areas)


def against_the_best(scores: pd.DataFrame) -> pd.DataFrame:
    """Return Li's Table 2: each method's mean, SD and AUC, and two tests against the most accurate selector.

    ``p_anova`` treats the two sets of accuracies as independent. ``p_paired`` pairs them by split, and ``low`` and
    ``high`` bound the best method's ``lead``.
    """
    tables = []
    for _, own in scores.groupby("dataset", sort=False):
        table = summarise_with_auc(own, ["dataset", "method", "family", "setting", "data"])
        selectors = table[table["family"] != "fixed"] if (table["family"] != "fixed").any() else table
        winner = selectors["method"][selectors["mean"].round(10).idxmax()]
        wide = own.pivot(index="split", columns="method", values="value")
        tests = pd.DataFrame([_tests(wide[winner], wide[name]) for name in table["method"]])
        tests[table["method"] == winner] = np.nan
        table = table.drop(columns=["low", "high"]).assign(against=winner).join(tests)
        table.loc[table["method"] != winner, "p_paired_holm"] = holm(tests["p_paired"][table["method"] != winner])
        tables.append(table.rename(columns={"setting": "best setting"}))
    first = ["dataset", "method", "best setting", "mean", "sd", "auc", "against", "p_anova", "p_paired", "data"]
    return pd.concat(tables, ignore_index=True)[[*first, "p_paired_holm", "lead", "low", "high", "n"]]


def _tests(best: pd.Series, other: pd.Series) -> dict[str, float]:
    paired = estimate(best - other)
    anova = scipy.stats.f_oneway(best, other).pvalue if np.ptp([best, other]) else 1.0
    return {
        "p_anova": anova,
        "p_paired": paired["p"],
        "lead": paired["mean"],
        "low": paired["low"],
        "high": paired["high"],
    }


def headlines(gaps: pd.DataFrame) -> pd.DataFrame:
    """Return each dataset's row of ``protocol_gap`` for the paper's best selector, or else for the best one here."""
    rows = gaps[gaps["dataset"] != "EEGMAT"]
    named, selects = rows["method"] == rows["dataset"].map(WINNERS), rows["method"] != "no selection"
    merit = rows["paper"].round(5) + 2 * selects + 4 * named
    return rows.loc[merit.groupby(rows["dataset"], sort=False).idxmax()]


def unpaired_difference(first: pd.Series, second: pd.Series) -> dict[str, float]:
    """Return Welch's test of two independent groups, each given by its ``mean``, ``sd`` and ``n``."""
    a, b = (group["sd"] ** 2 / group["n"] for group in (first, second))
    df = (a + b) ** 2 / (a**2 / (first["n"] - 1) + b**2 / (second["n"] - 1)) if a + b else np.nan
    return t_test(first["mean"] - second["mean"], a + b, df)
