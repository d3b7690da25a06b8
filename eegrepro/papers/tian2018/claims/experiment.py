"""Tian's claims on behaviour and on the average N170."""

import pandas as pd

from eegrepro.claims import rules
from eegrepro.claims.ledger import Claims, with_interval
from eegrepro.claims.saved import Tables
from eegrepro.evaluation.inference import LEVEL

EMOTIONS = {"positive", "negative"}
_MARGIN = f"Paired t-test. The margin is {rules.SMALL_EFFECT} SD of the subjects' differences."


def oriented(tests: pd.DataFrame, first: str, second: str) -> pd.DataFrame:
    """Return the rows of ``first`` minus ``second``, whichever way round they were tested."""
    same, other = (tests[(tests["first"] == a) & (tests["second"] == b)] for a, b in ((first, second), (second, first)))
    return pd.concat([same, other.assign(difference=-other["difference"], low=-other["high"], high=-other["low"])])


def _no_difference(claims: Claims, claim: str, rows: pd.DataFrame, digits: int) -> None:
    obtained = with_interval(rows.iloc[0], digits)
    claims.judged(
        claim, rules.within_small_effect(rows), obtained, rows["data"].iloc[0], _MARGIN, rows["dataset"].iloc[0]
    )


def _listed(rows: pd.DataFrame, digits: int) -> str:
    return "; ".join(f"{row['first']} minus {row['second']} {with_interval(row, digits)}" for _, row in rows.iterrows())


def behaviour(tables: Tables, claims: Claims) -> str:
    anovas, tests = tables["fig2_anova"], tables["fig2_tests"]
    name = tests["dataset"].iloc[-1]  # real data comes last
    tests = tests[tests["dataset"] == name]
    for anova in (
        anovas[anovas["dataset"] == name].itertuples() if set(tests["first"]) | set(tests["second"]) >= EMOTIONS else []
    ):
        verdict = "holds" if anova.p_corrected < LEVEL else "inconclusive"
        evidence = f"F = {anova.F:.2f}, p = {anova.p_corrected:.3g}"
        claims.judged(f"{anova.measure} depends on emotion", verdict, evidence, anova.data, "Corrected ANOVA.")
        digits, own = 0 if anova.measure == "RT" else 3, tests[tests["measure"] == anova.measure]
        for first, second in (("negative", "positive"), ("negative", "neutral"), ("positive", "neutral")):
            claim, rows = f"{anova.measure}, {first} against {second}", oriented(own, first, second)
            if len(rows) and claims.statement(claim) == "no difference":
                _no_difference(claims, claim, rows, digits)
            elif len(rows):  # faster is less
                better = oriented(own, second, first) if anova.measure == "RT" else rows
                claims.difference(
                    claim, better, f"Paired t-test of {first} minus {second}.", with_interval(rows.iloc[0], digits)
                )
    rt, accuracy = (tests[tests["measure"] == measure] for measure in ("RT", "Accuracy"))
    return f"{name}, RT in ms: {_listed(rt, 0)}. Accuracy: {_listed(accuracy, 3)}."


def n170(tables: Tables, claims: Claims) -> str:
    tests, sites, clusters = tables["n170_by_emotion"], tables["fig3_electrode_tests"], tables["fig3_cluster_tests"]
    sentences = {}
    for name, rows in tests.groupby("dataset", sort=False):
        default = rows[rows["measure"] == rows["measure"].iloc[0]]
        sentences[name] = f"{name}, in µV: {_listed(default, 2)}."
        if rows["measure"].nunique() > 1:
            other = rows.drop(default.index).iloc[-1]
            sentences[name] += f" By the {other['measure']}, the last is {with_interval(other, 2)}."
        if len(own := sites[sites["dataset"] == name]):
            smallest = min(clusters["p"][clusters["dataset"] == name], default=1.0)
            sentences[name] += (
                f" {(own['p'] < LEVEL).sum()} of {len(own)} electrodes differ, "
                f"and the best cluster has p = {smallest:.3g}."
            )
    emotional = oriented(tests, "positive", "negative")
    if emotional.empty:
        return " ".join(sentences.values())
    name, data = emotional.sort_index().iloc[-1][["dataset", "data"]]  # real data comes last
    rows = emotional[emotional["dataset"] == name].rename(columns={"measure": "reading"})
    weak = " The faces were masked primes, which is a weak test." if name == "Masked faces" else ""
    # The paper names no direction, so the default reading's stands for it.
    signed = rows if rows["difference"].iloc[0] > 0 else rows.assign(low=-rows["high"], high=-rows["low"])
    claims.difference(
        "The N170 depends on emotion",
        signed,
        f"Paired t-test of positive minus negative.{weak}",
        with_interval(rows.iloc[0], 2),
    )
    if len(neutral := oriented(tests[tests["dataset"] == name], "negative", "neutral")):
        _no_difference(claims, "N170, negative against neutral", neutral, 2)
    if len(own := sites[sites["dataset"] == name]):
        found = own["p"] < LEVEL
        verdict = "holds" if found.all() and len(own) >= 12 else "inconclusive"
        claims.judged(
            "The N170 differs at every electrode", verdict, f"{found.sum()} of {len(own)}", data, "Paired t-tests."
        )
    if data != "simulated":
        claims.findings["N170"]["amplitude"] = sentences[name] + weak
    return " ".join(sentences.values())


def false_alarms(tables: Tables, claims: Claims) -> str:
    shares = tables["false_alarms"].set_index("measure")["significant"]
    trough, mean = shares["trough"], shares["mean"]
    return f"With no effect, {trough:.1%} of tests are significant by the trough, and {mean:.1%} by the mean."
