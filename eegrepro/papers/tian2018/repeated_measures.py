"""Tests on a table with one row a subject and one column a condition or classifier."""

from collections.abc import Sequence
from itertools import combinations, product

import numpy as np
import pandas as pd
import scipy.stats

from eegrepro.errors import InputError
from eegrepro.evaluation.inference import LEVEL, estimate, holm


def repeated_anova(wide: pd.DataFrame) -> dict[str, float]:
    """Return a one-way repeated-measures ANOVA, with Greenhouse and Geisser's correction for sphericity."""
    n, k = wide.shape
    if n < 2 or k < 2 or wide.isna().any(axis=None):
        raise InputError("The ANOVA needs two subjects and two conditions, with a value for each pair. Add them.")
    effects = wide.mean() - wide.mean(axis=None)
    residuals = (wide.sub(wide.mean(axis=1), axis=0) - effects).to_numpy()
    spread = residuals.T @ residuals
    df1, df2 = k - 1, (k - 1) * (n - 1)
    with np.errstate(divide="ignore", invalid="ignore"):
        F = (n * (effects**2).sum() / df1) / (np.trace(spread) / df2)
        epsilon = np.trace(spread) ** 2 / (df1 * (spread**2).sum())
    corrected = scipy.stats.f.sf(F, epsilon * df1, epsilon * df2)
    return {
        "F": F,
        "df1": df1,
        "df2": df2,
        "p": scipy.stats.f.sf(F, df1, df2),
        "epsilon": epsilon,
        "p_corrected": corrected,
    }


def paired_tests(wide: pd.DataFrame) -> pd.DataFrame:
    """Return paired t-tests between all columns, on the rows that have both. ``p_one_sided`` is as observed."""
    table = pd.DataFrame(
        [{"first": a, "second": b} | estimate((wide[a] - wide[b]).dropna()) for a, b in combinations(wide, 2)]
    )
    return table.rename(columns={"mean": "difference"}).assign(p_one_sided=table["p"] / 2, p_holm=holm(table["p"]))


def _wins(tests: pd.DataFrame, p: str, lower_is_better: bool) -> list[tuple[str, str]]:
    """Return the better and the worse of each pair that differs significantly."""
    return [
        (row.first, row.second) if (row.difference > 0) != lower_is_better else (row.second, row.first)
        for row in tests[tests[p] < LEVEL].itertuples()
    ]


def rank_by_tests(tests: pd.DataFrame, p: str = "p", lower_is_better: bool = False) -> list[list[str]]:
    """Group the columns of ``paired_tests``, best first, so that each significantly beats all in later groups."""
    wins, left, groups = _wins(tests, p, lower_is_better), sorted({*tests["first"], *tests["second"]}), []
    left.sort(key=lambda name: -sum(winner == name for winner, _ in wins))
    while left:
        size = next(n for n in range(1, len(left) + 1) if set(product(left[:n], left[n:])) <= set(wins))
        groups.append(sorted(left[:size]))
        left = left[size:]
    return groups


def _in_words(groups: list[list[str]], wins: list[tuple[str, str]]) -> str:
    """Write a ranking. Where the tests give none, name the pairs that differ."""
    if len(groups) > 1:
        return " > ".join(map(", ".join, groups))
    return "; ".join(map(" > ".join, wins)) or "n.s."


def classifier_tests(scores: pd.DataFrame, metrics: Sequence[str]) -> tuple[pd.DataFrame, pd.DataFrame]:
    """Return paired t-tests between classifiers for each metric, and the ranking that they imply (Tian's Table 4).

    ``scores`` has one row a ``subject`` and ``classifier``. Less is better for ``CT``, the computing time.
    """
    names = list(scores["classifier"].unique())
    if len(names) < 2:
        raise InputError("The classifiers are compared with each other, so `methods` needs two. Add one.")
    tests = {
        name: paired_tests(scores.pivot(index="subject", columns="classifier", values=name)[names]) for name in metrics
    }
    ranking = []
    for sides, p in (("two-sided", "p"), ("one-sided", "p_one_sided"), ("two-sided, Holm", "p_holm")):
        places = {metric: rank_by_tests(tests[metric], p, metric == "CT") for metric in metrics}
        row = {metric: _in_words(each, _wins(tests[metric], p, metric == "CT")) for metric, each in places.items()}
        firsts = [name for each in places.values() if len(each) > 1 for name in each[0]]
        ranking.append({"tests": sides} | row | {"Winner": ", ".join(pd.Series(firsts).mode()) or "none"})
    return pd.concat(tests, names=["metric"]).reset_index("metric").reset_index(drop=True), pd.DataFrame(ranking)


def classifier_tests_by(
    scores: pd.DataFrame, by: list[str], metrics: Sequence[str]
) -> tuple[pd.DataFrame, pd.DataFrame]:
    """Return ``classifier_tests`` for each group of ``by`` that has two subjects or more."""
    groups = [(key, rows) for key, rows in scores.groupby(by, sort=False) if rows["subject"].nunique() > 1]
    found = {key: classifier_tests(rows, metrics) for key, rows in groups}
    tests, ranking = (pd.concat({key: each[part] for key, each in found.items()}, names=by) for part in (0, 1))
    return tests.reset_index(by).reset_index(drop=True), ranking.reset_index(by).reset_index(drop=True)


def tests_by(table: pd.DataFrame, by: list[str]) -> tuple[pd.DataFrame, pd.DataFrame]:
    """Return the ANOVA and the paired t-tests of each group of a table of ``subject``, ``condition`` and ``value``."""
    anovas, pairs = [], []
    for keys, rows in table.groupby(by, sort=False):
        wide = rows.pivot(index="subject", columns="condition", values="value")[list(rows["condition"].unique())]
        tags = dict(zip(by, keys, strict=True))
        anovas.append(tags | repeated_anova(wide.dropna()))
        for row in paired_tests(wide[wide.columns[::-1]]).to_dict("records"):
            pairs.append(tags | row | {"n": len(wide[[row["first"], row["second"]]].dropna())})
    return pd.DataFrame(anovas), pd.DataFrame(pairs)
