"""Section 3.3: correlation between features, and the networks of channels."""

import pandas as pd

from eegrepro.claims.ledger import Claims, with_interval
from eegrepro.claims.saved import Tables
from eegrepro.features.names import RHYTHMS

FOUR = list(RHYTHMS)
# For each statement: the features on either side, the sign, and the rhythms.
_STATEMENTS = {
    "Redundant features": ([2, 3, 4, 9], [2, 3, 4, 9], 1, FOUR),
    "Peak-to-peak and peak density": ([1, 8], [1, 2, 3, 7, 8, 9], 1, FOUR),
    "Mobility and peak frequency": ([5], [7], 1, FOUR),
    "Mobility and complexity": ([5], [6], -1, ["beta"]),
    "Correlation dimension": ([12], [13, 17], 1, FOUR[2:]),
    "Singular and spectral entropy": ([16], [18], -1, FOUR),
}


def _span(r: pd.Series) -> str:
    return " to ".join(dict.fromkeys([f"{r.min():.2f}", f"{r.max():.2f}"]))


def _of_emotions(table: pd.DataFrame) -> bool:
    return (table["first"].iloc[0], table["second"].iloc[0]) == ("negative", "positive")


def features(tables: Tables, claims: Claims) -> str:
    table = tables["fig6_values"].query("first != second")
    for claim, (firsts, seconds, sign, rhythms) in _STATEMENTS.items():
        rows = table[table["first"].isin(firsts) & table["second"].isin(seconds) & table["rhythm"].isin(rhythms)]
        if set(rows["rhythm"]) == set(rhythms):
            obtained = f"r = {_span(rows['r'])}"
            if claim == "Peak-to-peak and peak density":
                seventh = rows["second"] == 7
                obtained = (
                    f"r = {_span(rows['r'][seventh])} with feature 7, and {_span(rows['r'][~seventh])} with the rest"
                )
            claims.vague(claim, (sign * rows["r"] > 0).all(), obtained, table["data"].iloc[0])
    power = table[table["first"].isin([2, 3, 4, 9]) & table["second"].isin([2, 3, 4, 9])]
    claims.findings["correlation"]["features"] = sentence = (
        f"Features 2, 3, 4 and 9 correlate at r = {_span(power['r'])}."
    )
    return sentence


def channels(tables: Tables, claims: Claims) -> str:
    tests = tables["fig8_tests"]
    higher, (first, second, data) = tests["difference"] > 0, tests[["first", "second", "data"]].iloc[0]
    clear = {unit: (higher & (tests[f"p_{unit}_holm"] < 0.05)).sum() for unit in ("channels", "subjects")}
    if _of_emotions(tests):
        claims.vague(
            "Mean correlation by emotion", higher.mean() > 0.5, f"higher in {higher.sum()} of {len(tests)}", data
        )
    sentence = f"Channels correlate more in {first} than in {second} trials for {higher.sum()} of {len(tests)} features"
    claims.findings["correlation"]["channels"] = (
        f"{sentence}; across subjects, {clear['subjects']} of those differences survive correction."
    )
    return (
        f"{sentence}. After Holm's correction, {clear['channels']} are significant across channels "
        f"and {clear['subjects']} across subjects."
    )


def clustering(tables: Tables, claims: Claims) -> str:
    table = tables["table3_thresholds"]
    differ = table[["channels", "subjects", "permutation", "permutation, all features"]].notna().sum()
    data = table["data"].iloc[0]
    for claim, test, note in (
        (
            "across channels",
            "channels",
            "Paired t-tests, uncorrected; these also flag shuffled labels (see the table).",
        ),
        (
            "by permutation",
            "permutation",
            "Corrected over thresholds. A feature that is not significant may still differ.",
        ),
    ):
        verdict = "holds" if differ[test] == len(table) else "inconclusive"
        claims.judged(f"Clustering differs, {claim}", verdict, f"{differ[test]} of {len(table)}", data, note)
    if "printed" in table:
        same = table[["channels", "subjects"]].eq(table["printed"], axis=0).any(axis=1).sum()
        shares = ", ".join(
            f"{table[f'agreement, {unit}'].mean():.0%} across {unit}" for unit in ("channels", "subjects")
        )
        claims.number("Rows of Table 3 with the printed ranges", same, data, f"Ordinary clustering agrees at {shares}.")
    return (
        f"Clustering differs at some threshold for {differ['channels']} of {len(table)} features across channels, "
        f"{differ['subjects']} across subjects, and {differ['permutation']} by the permutation test "
        f"({differ['permutation, all features']} when also corrected over features). With shuffled labels, "
        f"{table['false alarms, channels'].mean():.0%} of thresholds are significant across channels and "
        f"{table['false alarms, subjects'].mean():.0%} across subjects; a sound test gives 5%."
    )


def inferred_reading(tables: Tables, claims: Claims) -> str:
    steps = tables["table3_inferred"]
    baseline, ours, last = steps.iloc[0], steps.iloc[1], steps.iloc[-1]
    obtained = f"{last['agreement']:.0%} of thresholds agree; {last['equal rows']} rows are equal"
    claims.inferred("Table 3 by the inferred reading", obtained, last["data"], "table3_inferred.csv has each step.")
    return (
        f"Agreement with the printed ranges goes from {ours['agreement']:.0%} of thresholds "
        f"to {last['agreement']:.0%}, "
        f"and the equal rows from {ours['equal rows']} to {last['equal rows']} of 72. Marking no threshold at all "
        f"would agree at {baseline['agreement']:.0%}."
    )


def left_anterior(tables: Tables, claims: Claims) -> str:
    table = tables["fig9_left_anterior"]
    if table["difference"].isna().all():
        return "No channel lies in the left anterior region."
    mapped, first = table[table["mapped"]], table["first"].iloc[0]
    obtained = (
        f"higher at {(mapped['difference'] > 0).sum()} of the {len(mapped)} mapped thresholds, and at "
        f"{(table['difference'] > 0).sum()} of all {len(table)}"
    )
    if _of_emotions(table) and table["rhythm"].iloc[0] == "beta":
        claims.description("Left anterior clustering", mapped, obtained)
    widest = mapped.iloc[mapped["difference"].argmax()]
    return (
        f"For {first} trials, left anterior clustering is {obtained}. The largest mapped difference, at "
        f"r > {widest['threshold']:g}, is {with_interval(widest)} across subjects."
    )
