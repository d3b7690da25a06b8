"""What the paper's printed numbers imply for each other."""

from itertools import product

import numpy as np
import pandas as pd

from eegrepro.claims.ledger import Claims
from eegrepro.claims.published import published_table

_PAIRS = ("negative against positive", "negative against neutral", "positive against neutral")


def averages(rows: pd.DataFrame, claims: Claims) -> pd.DataFrame:
    """Return the mean and SD of each column of Tables 1-3, beside the printed ones."""
    columns = rows.drop(columns="subject").melt("classifier", var_name="metric")
    table = columns.groupby(["classifier", "metric"], sort=False)["value"].agg(mean="mean", SD="std").reset_index()
    names = table["classifier"] + ", " + table["metric"]
    return table.assign(**{f"printed {each}": (names + f": {each}").map(claims.published) for each in ("mean", "SD")})


def beside_bounds(tests: pd.DataFrame) -> pd.DataFrame:
    """Add the printed t and bound on p to ``classifier_tests``, and whether that bound holds."""
    tests = tests.merge(published_table("tian2018_tests"))
    for sides, p in (("two-sided", "p"), ("one-sided", "p_one_sided")):
        tests[f"holds {sides}"] = (tests[p] < tests["bound"]) == (tests["relation"] == "<")
    return tests


def f_range(t: np.ndarray) -> tuple[float, float]:
    """Return the least and the greatest repeated-measures F of three conditions with these paired ``abs(t)``.

    F is the mean of the t², weighted by the variances of the three differences. One mean difference is the sum of the
    other two, and the three SDs must form a triangle. That leaves one free ratio, which is searched on a grid.
    """
    share, found = np.linspace(0, 1, 4001), []
    for widest in range(3):
        own = np.roll(t, widest)
        sds = np.array([np.ones_like(share), share, 1 - share]) / own[:, None]
        possible = sds[:, 2 * sds.max(axis=0) <= sds.sum(axis=0) + 1e-12]
        found += list(own**2 @ possible**2 / (possible**2).sum(axis=0))
    return min(found), max(found)


def f_values(claims: Claims) -> pd.DataFrame:
    """Return each printed F, the range that its t-values allow within rounding, and F if they share one error term."""
    rows = []
    for measure in ("RT", "Accuracy"):
        t = np.array([claims.published(f"{measure}, {pair}: t") for pair in _PAIRS])
        ends = [f_range(t + rounding) for rounding in product((-0.005, 0.005), repeat=3)]
        rows.append((measure, claims.published(f"{measure}: F"), np.min(ends), np.max(ends), np.mean(t**2)))
    return pd.DataFrame(rows, columns=["measure", "printed F", "least", "greatest", "if pooled"])


def greatest_kappa(accuracy: pd.Series) -> pd.Series:
    """Return the greatest kappa that a 2 x 2 table can have at an accuracy."""
    return accuracy**2 / (1 + (1 - accuracy) ** 2)


def row_checks(rows: pd.DataFrame) -> pd.DataFrame:
    """Return how far each accuracy lies ``outside`` its SE and SP, and each kappa above its greatest value."""
    between = rows["CA"].clip(rows[["SE", "SP"]].min(axis=1), rows[["SE", "SP"]].max(axis=1))
    table = rows[["classifier", "subject", "CA", "SE", "SP"]].assign(outside=(rows["CA"] - between).abs())
    excess = (rows["Kappa"] - greatest_kappa(rows["CA"])).clip(0)
    return table.assign(Kappa=rows["Kappa"], kappa_excess=excess).round(3)
