"""Tian's claims on behaviour and on the average N170."""

import pandas as pd

from eegrepro.claims import rules
from eegrepro.claims.ledger import Claims, with_interval
from eegrepro.claims.saved import Tables
from eegrepro.claims.wording import percent
from eegrepro.errors import log
from eegrepro.evaluation.inference import LEVEL
from eegrepro.papers.tian2018.claims.words import WEAK, gap, on, oriented
from eegrepro.papers.tian2018.sources import CONTROL, PRIMES

_MARGIN = f"Paired t-test. The margin is {rules.SMALL_EFFECT} SD of the subjects' differences."
_DEPENDS, _NEUTRAL = "The N170 depends on emotion", "N170, negative against neutral"
_EVERYWHERE = "The N170 differs at every electrode"


def _no_difference(claims: Claims, claim: str, rows: pd.DataFrame, digits: int) -> None:
    row = rows.iloc[0]
    claims.judged(
        claim, rules.within_small_effect(rows), with_interval(row, digits), row["data"], _MARGIN, row["dataset"]
    )


def behaviour(tables: Tables, claims: Claims) -> str:
    anovas, tests = tables["fig2_anova"], tables["fig2_tests"]
    name = tests["dataset"].iloc[-1]  # real data comes last
    tests = tests[tests["dataset"] == name]
    emotional = oriented(tests, "negative", "positive")
    for anova in anovas[anovas["dataset"] == name].itertuples() if len(emotional) else []:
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
    shown = (emotional if len(emotional) else tests).set_index("measure")
    time, accuracy = (
        gap(shown.loc["RT"], "response time", "ms", 0),
        gap(shown.loc["Accuracy"], "accuracy", "points", 1, 100),
    )
    return f"{on(name, shown['n'].iloc[0])}, {time}, and {accuracy}."


def main_electrodes(tables: Tables) -> pd.DataFrame:
    """Return the electrodes' tests in the user's or the simulated experiment."""
    sites = tables["fig3_electrode_tests"].query(f"dataset != {CONTROL!r}")
    return sites.assign(doubt=sites["doubt"].astype(object).fillna("") if "doubt" in sites else "")


def _amplitude(row: pd.Series) -> str:
    pair = row[["first", "second"]]
    names = {each: f"{name} faces" for each, name in pair.items() if name in ("positive", "neutral", "negative")}
    return gap(pd.Series({**row, **names}), "the N170", "µV", 2)


def _control(tests: pd.DataFrame, claims: Claims) -> tuple[str, str]:
    """Judge the run's measure on faces against cars. Return a sentence, and why it is no evidence if it fails."""
    if (rows := oriented(tests[tests["dataset"] == CONTROL], "Cars", "Faces")).empty:
        return "", ""
    row = rows.iloc[0]
    found, flaw = row["low"] > 0, f"the measure `{row['measure']}` misses faces against cars"
    test = "Paired t-test of cars minus faces, in µV."
    claims.comparison("Our measure finds faces against cars", found, with_interval(row, 2), row["data"], test)
    if not found:
        log.warning(f"The control fails: {flaw}, so the N170 gets no verdict. Try another `amplitude`.")
    words = gap(row, "the N170", "µV", 2).replace("Faces", "faces").replace("Cars", "cars")
    return f" The control {'passes' if found else 'fails'}: {words}.", "" if found else flaw


def n170(tables: Tables, claims: Claims) -> str:
    tests, sites = tables["n170_by_emotion"], main_electrodes(tables)
    control, flaw = _control(tests, claims)
    name = tests["dataset"][tests["dataset"] != CONTROL].iloc[-1]  # real data comes last
    tests, sites = tests[tests["dataset"] == name], sites[sites["dataset"] == name]
    flaw = next(filter(None, sites["doubt"]), flaw).partition(";")[0]
    rows, neutral = oriented(tests, "positive", "negative"), oriented(tests, "negative", "neutral")
    row = (rows if len(rows) else tests).iloc[0]
    sentence = f"{on(name, row['n'])}, {_amplitude(row)}"
    if len(rows):
        # The paper names no direction, so the default reading's stands for it.
        signed = rows if row["difference"] > 0 else oriented(tests, "negative", "positive")
        note = "Paired t-test of positive minus negative."
        claims.difference(_DEPENDS, signed.rename(columns={"measure": "reading"}), note, with_interval(row, 2))
    if len(rows) and len(neutral):
        _no_difference(claims, _NEUTRAL, neutral, 2)
    if len(rows) and len(sites):
        found = sites["p"] < LEVEL
        verdict = "holds" if found.all() and len(sites) >= 12 else "inconclusive"
        claims.judged(_EVERYWHERE, verdict, f"{found.sum()} of {len(sites)}", row["data"], "Paired t-tests.")
    for claim in (_DEPENDS, _NEUTRAL, _EVERYWHERE) if flaw else ():
        claims.withhold(claim, f"{flaw}.")
    if flaw:
        sentence += f"; but it gets no verdict, since {flaw}"
    elif name == PRIMES:
        sentence += f"; {WEAK}"
    claims.find("N170", f"{sentence}." if len(rows) else f"{sentence}; these are not the paper's emotions.")
    others = pd.concat([neutral, oriented(tests, "positive", "neutral")]).drop_duplicates("first")
    more = "".join(f" T{_amplitude(other)[1:]}." for _, other in others.iterrows()) if len(rows) else ""
    return f"{sentence}.{more}{control}"


def false_alarms(tables: Tables, claims: Claims) -> str:
    shares = tables["false_alarms"].set_index("measure")["significant"]
    control = oriented(tables["n170_by_emotion"], "Cars", "Faces")
    finding = ", ".join(control["measure"][control["low"] > 0]) or "no measure"
    missing = ", ".join(control["measure"][control["low"] <= 0]) or "none"
    rates = ", ".join(f"{percent(share)} by {measure}" for measure, share in shares.items())
    known = f"Faces against cars is found by {finding}, and missed by {missing}. " if len(control) else ""
    return f"{known}With a simulated N170 in real EEG and no effect, the share of significant tests is {rates}."
