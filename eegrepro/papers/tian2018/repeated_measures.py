"""Tests on a table with one row a subject and one column a condition or classifier."""

from collections.abc import Sequence
from itertools import combinations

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
    """Return paired t-tests between all columns. ``p_one_sided`` is in the direction that was observed."""
    table = pd.DataFrame([{"first": a, "second": b} | estimate(wide[a] - wide[b]) for a, b in combinations(wide, 2)])
    return table.rename(columns={"mean": "difference"}).assign(p_one_sided=table["p"] / 2, p_holm=holm(table["p"]))


def rank_by_tests(tests: pd.DataFrame, p: str = "p", lower_is_better: bool = False) -> list[list[str]]:
    """Group the columns of ``paired_tests`` by how many others are significantly better, fewest first."""
    losses = dict.fromkeys([*tests["first"], *tests["second"]], 0)
    for row in tests[tests[p] < LEVEL].itertuples():
        losses[row.second if (row.difference > 0) != lower_is_better else row.first] += 1
    return [sorted(name for name in losses if losses[name] == count) for count in sorted(set(losses.values()))]


def classifier_tests(scores: pd.DataFrame, metrics: Sequence[str]) -> tuple[pd.DataFrame, pd.DataFrame]:
    """Return paired t-tests between classifiers for each metric, and the ranking that they imply (Tian's Table 4).

    ``scores`` has one row a ``subject`` and ``classifier``. Less is better for ``CT``, the computing time.
    """
    names = list(scores["classifier"].unique())
    tests = {
        name: paired_tests(scores.pivot(index="subject", columns="classifier", values=name)[names]) for name in metrics
    }
    ranking = []
    for sides, p in (("two-sided", "p"), ("one-sided", "p_one_sided"), ("two-sided, Holm", "p_holm")):
        places = {metric: rank_by_tests(tests[metric], p, metric == "CT") for metric in metrics}
        row = {metric: " > ".join(map(", ".join, each)) if len(each) > 1 else "n.s." for metric, each in places.items()}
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
        anovas.append(tags | repeated_anova(wide))
        pairs += [tags | row | {"n": len(wide)} for row in paired_tests(wide[wide.columns[::-1]]).to_dict("records")]
    return pd.DataFrame(anovas), pd.DataFrame(pairs)
