"""The verdict rules. They are the same for every paper, and know none."""

import math
from collections.abc import Sequence

import numpy as np
import pandas as pd
import scipy.stats

from eegrepro.evaluation.inference import LEVEL, holm

BASES = ("arithmetic", "reproduction", "replication", "added")
VERDICTS = ("exact", "close", "differs", "holds", "fails", "inconclusive", "untested")
# A printed accuracy, or its SD or AUC, is close within one point.
CLOSE = 0.01
# "No difference" in accuracy means within two points, the least gain that any of the papers advertises.
ACCURACY_MARGIN = 0.02
# In any other unit, it means within this share of the SD of the subjects' differences: Cohen's small effect.
SMALL_EFFECT = 0.2


def basis_of(listed: str, data: str) -> str:
    """Return a claim's basis in a run. It is the listed one, but only the paper's own data can reproduce."""
    return "replication" if listed in ("arithmetic", "reproduction") and data != "original" else listed


def tolerance(kind: str, value: float, sd: float, n: float) -> float:
    """Return one standard error of a printed number, by its kind; 0 for kinds that have none."""
    if kind == "mean":
        return sd / math.sqrt(n)
    if kind == "sd":
        return value / math.sqrt(2 * (n - 1))
    if kind == "proportion":  # of n test trials
        return math.sqrt(value * (1 - value) / n)
    if kind == "auc":  # Hanley and McNeil's formula, for n trials in two equal classes
        q1, q2 = value / (2 - value), 2 * value**2 / (1 + value)
        return math.sqrt(value * (1 - value) + (n / 2 - 1) * (q1 + q2 - 2 * value**2)) / (n / 2)
    return 0.0


def by_intervals(rows: pd.DataFrame, gain: float = math.nan) -> str:
    """Judge "every difference is positive" by the rows' intervals, ``low`` to ``high``.

    It fails if one lies below zero, or spans zero and stops short of the printed ``gain``. Among several rows one
    may fall below zero by luck, so that must survive Holm's correction of their ``p``.
    """
    if (rows["low"] > 0).all():
        return "holds"
    against = rows["high"] < 0
    if "p" in rows:
        against &= holm(rows["p"]) < LEVEL
    short = (rows["low"] <= 0) & (rows["high"] < gain) & (rows["high"] > rows["low"])
    return "fails" if against.any() or short.all() else "inconclusive"


def by_means(rows: pd.DataFrame) -> str:
    """Judge a plain description of the paper's own data as the paper did, by the sign of each ``difference``.

    Where a sign is not the paper's, only an interval can say that the paper is wrong.
    """
    return "holds" if (rows["difference"] > 0).all() else by_intervals(rows)


def within_margin(rows: pd.DataFrame, margin: float) -> str:
    """Judge "no difference": every interval lies within the margin, or one lies wholly beyond it."""
    if (np.maximum(-rows["low"], rows["high"]) < margin).all():
        return "holds"
    return "fails" if ((rows["low"] > margin) | (rows["high"] < -margin)).any() else "inconclusive"


def over_readings(verdicts: Sequence[str]) -> str:
    """Return the first reading's verdict, unless it may follow from that choice of ours.

    ``holds`` and ``fails`` alike stand only if most readings agree, and none says the opposite.
    """
    opposite = {"holds": "fails", "fails": "holds"}.get(verdicts[0])
    if opposite and (opposite in verdicts or 2 * list(verdicts).count(verdicts[0]) <= len(verdicts)):
        return "inconclusive"
    return verdicts[0]


def within_small_effect(rows: pd.DataFrame) -> str:
    """Judge "no difference" in a measure with its own unit, from a paired test of ``n`` subjects."""
    first = rows.iloc[0]
    error = (first["high"] - first["low"]) / 2 / scipy.stats.t.ppf(1 - LEVEL / 2, first["n"] - 1)
    return within_margin(rows.iloc[:1], SMALL_EFFECT * error * math.sqrt(first["n"]))
