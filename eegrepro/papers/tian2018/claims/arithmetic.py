"""Tian's printed numbers against its other printed numbers."""

from functools import partial

import numpy as np
import pandas as pd
import scipy.stats

from eegrepro.claims.ledger import Claims
from eegrepro.claims.published import published_rows
from eegrepro.claims.saved import Tables
from eegrepro.evaluation.inference import rounding_range

# Averaging over folds of 32 trials can move accuracy outside by the covariance of a fold's class share (SD 0.09)
# with its SE - SP (SD about 0.12), so by about 0.01 at most.
# Kappa's bound is convex, with a second derivative near 2, so folds whose accuracies have an SD of 0.07 add 0.005.
_BEYOND_AVERAGING = 0.02
_SUBJECTS, _EMOTIONS = 20, 3


def _column(classifier: str, metric: str) -> tuple[np.ndarray, np.ndarray]:
    """Return a printed column's values, and the digits that each has."""
    texts = [row[metric] for row in published_rows("tian2018_tables") if row["classifier"] == classifier]
    return np.array(texts, dtype=float), np.array([len(text.partition(".")[2]) for text in texts])


def _t(pair: np.ndarray) -> float:
    differences = pair[0] - pair[1]
    return abs(differences.mean() / differences.std(ddof=1) * np.sqrt(len(differences)))


def _missing_digit(pair: np.ndarray, digits: np.ndarray, printed: float) -> str:
    """Say which third digit of an input printed with two would give the printed t."""
    for place in map(tuple, np.argwhere(digits == 2)):
        for value in pair[place] + np.arange(-5, 6) / 1000:
            trial = pair.copy()
            trial[place] = value
            if abs(_t(trial) - printed) < 0.0005:
                return f"It follows exactly if S{place[1] + 1}'s {pair[place]:.2f} is {value:.3f}."
    return ""


def _numbers(tables: Tables, claims: Claims) -> pd.DataFrame:
    """Check the averages and the t-values. Return the tests whose t differs."""
    for row in tables["table1to3_printed_averages"].to_dict("records"):
        for name, statistic in (("mean", np.mean), ("SD", partial(np.std, ddof=1))):
            bounds = rounding_range(statistic, *_column(row["classifier"], row["metric"]))  # type: ignore[arg-type]
            claims.number(f"{row['classifier']}, {row['metric']}: {name}", row[name], "original", bounds=bounds)
    tests = tables["printed_tests"].dropna(subset="printed_t")
    tests["claim"] = tests["metric"] + ", " + tests["first"] + " against " + tests["second"] + ": t"
    for row in tests.itertuples():
        pair, digits = np.stack([_column(name, row.metric) for name in (row.first, row.second)], axis=1)
        note = _missing_digit(pair, digits, row.printed_t) if abs(abs(row.t) - row.printed_t) > 0.0005 else ""
        claims.number(row.claim, abs(row.t), "original", note, rounding_range(_t, pair, digits))
    return tests[tests["claim"].map(claims.verdict) == "differs"]


def _bounds_and_ranks(tables: Tables, claims: Claims, wrong: pd.DataFrame) -> None:
    tests, ranking = tables["printed_tests"], tables["table4_printed_ranking"].set_index("tests")
    once = f"This rests on {'; '.join(wrong['claim'])}, and is counted there alone."
    sided = "The paper does not say how many sides its tests have; this is the one-sided reading."
    other = "The paper's bounds fit one-sided tests, so the two-sided reading is shown and not judged."
    for sides in ("two-sided", "one-sided"):
        missed = tests[~tests[f"holds {sides}"]]
        explained = len(missed.merge(wrong[["metric", "first", "second"]])) == len(missed)
        found = {
            f"Printed p-values, {sides}": (missed.empty, f"{len(tests) - len(missed)} of {len(tests)} hold", explained)
        }
        for metric, order in ranking.loc[sides].drop("data").items():
            claim = f"Ranking by {metric}, {sides}"
            found[claim] = (order == claims.statement(claim), order, metric in set(wrong["metric"]))
        for claim, (holds, obtained, explained) in found.items():
            if sides == "two-sided" or (explained and not holds):
                claims.judged(claim, "untested", obtained, "original", other if sides == "two-sided" else once)
            else:
                claims.comparison(claim, holds, obtained, "original", sided)


def _rows(claims: Claims, claim: str, excess: pd.Series, where: str) -> str:
    """Judge that no row of Tables 1-3 passes a bound by more than averaging explains, and count those that do."""
    far = int((excess > _BEYOND_AVERAGING).sum())
    rows = f"{where} in {(excess > 0).sum()} of {len(excess)} rows, and by over {_BEYOND_AVERAGING} in {far}"
    note = "Averaging over folds explains up to about 0.01. The scores may come from different runs or thresholds."
    claims.comparison(claim, far == 0, rows, "original", note)
    return rows


def _f_values(tables: Tables, claims: Claims) -> str:
    within, between = (_EMOTIONS - 1) * (_SUBJECTS - 1), _EMOTIONS * (_SUBJECTS - 1)
    F = claims.published("RT: F")
    p = partial(scipy.stats.f.sf, dfn=_EMOTIONS - 1, dfd=within)
    note = (
        f"For 2 and {within} degrees of freedom. A between-subjects ANOVA, with 2 and {between}, "
        f"gives {p(F, dfd=between):.4f}. The effect is significant either way."
    )
    claims.number("RT: p from the printed F", p(F), "original", note, (p(F + 0.005), p(F - 0.005)))
    if "printed_f" not in tables:
        return ""
    spans = []
    for measure, printed, least, greatest, pooled, _ in tables["printed_f"].itertuples(index=False):
        spans.append(f"{least:.1f} to {greatest:.1f}")
        obtained = f"{spans[-1]} if the t-tests are paired, and {pooled:.1f} if they share one error term"
        claim = f"{measure}: F fits the printed t-values"
        claims.comparison(claim, least <= printed <= greatest, obtained, "original", "F is a weighted mean of the t².")
    return f" F is printed as {F}, where the t-values allow {spans[0]} for response time and {spans[1]} for accuracy."


def check(tables: Tables, claims: Claims) -> str:
    wrong, rows = _numbers(tables, claims), tables["printed_rows"]
    _bounds_and_ranks(tables, claims, wrong)
    winner = tables["table4_printed_ranking"].set_index("tests").loc["one-sided", "Winner"]
    listing = "; ".join(f"{row.claim} is {abs(row.t):.3f}, printed {row.printed_t:.3f}" for row in wrong.itertuples())
    outside = _rows(claims, "Accuracy lies between sensitivity and specificity", rows["outside"], "outside")
    sentence = (
        f"By one-sided tests, the paper's own tables make {winner} the winner. "
        f"Their t-values follow from the rows{f', but for this: {listing}' if listing else ''}. "
        f"Against sensitivity and specificity, accuracy lies {outside}."
    )
    if "kappa_excess" in rows:
        sentence += f" Kappa is {_rows(claims, 'Kappa fits the accuracy', rows['kappa_excess'], 'above its bound')}."
    return sentence + _f_values(tables, claims)
