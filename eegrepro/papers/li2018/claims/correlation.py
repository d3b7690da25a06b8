"""Section 3.3: correlation between features, and the networks of channels."""

import pandas as pd

from eegrepro.claims.ledger import Claims, with_interval
from eegrepro.claims.saved import Tables
from eegrepro.claims.wording import span
from eegrepro.evaluation.inference import LEVEL
from eegrepro.features.names import RHYTHMS
from eegrepro.papers.li2018.claims.sentences import where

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
    return span(r, ".2f")


def _opening(tables: Tables, table: pd.DataFrame) -> str:
    return f"On {where(table.assign(dataset=tables['fig5_by_subject']['dataset'].iloc[0]).iloc[0])},"


def _power(tables: Tables) -> str:
    table = tables["fig6_values"].query("first != second and first in [2, 3, 4, 9] and second in [2, 3, 4, 9]")
    return f"{_opening(tables, table)} the four measures of power correlate at r = {_span(table['r'])}"


def _overall(tables: Tables, measure: str) -> pd.DataFrame:
    """Return the test over all features for the real labels, and below it for each shuffle."""
    return tables["network_tests"].query("measure == @measure") if "network_tests" in tables else pd.DataFrame()


def _interval(row: pd.Series) -> str:
    return f"{row['difference']:+.3f} (95% interval {row['low']:+.3f} to {row['high']:+.3f})".replace("-", "−")


def _channel_gap(tables: Tables) -> str:
    tests, overall = tables["fig8_tests"], _overall(tables, "mean correlation")
    size = _interval(overall.iloc[0]) if len(overall) else f"{tests['difference'].mean():+.3f}"
    return (
        f"from {tests['second'].iloc[0]} to {tests['first'].iloc[0]} trials, the mean r between channels changes "
        f"by {size}, averaged over features"
    )


def finding(tables: Tables) -> str:
    return f"{_power(tables)}; {_channel_gap(tables)}." if "fig8_tests" in tables else f"{_power(tables)}."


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
    return (
        f"{_power(tables)}, and mobility and peak frequency at {_span(table.query('first == 5 and second == 7')['r'])}."
    )


def channels(tables: Tables, claims: Claims) -> str:
    tests = tables["fig8_tests"]
    higher = tests["difference"] > 0
    obtained = f"higher in {higher.sum()} of {len(tests)}"
    if len(overall := _overall(tables, "mean correlation")):
        obtained += f"; across subjects, the mean difference is {with_interval(overall.iloc[0])}"
    if _of_emotions(tests):
        claims.vague("Mean correlation by emotion", higher.mean() > 0.5, obtained, tests["data"].iloc[0])
    return (
        f"{_opening(tables, tests)} {_channel_gap(tables)}; it rises for {higher.sum()} of the {len(tests)} "
        "features and rhythms."
    )


def clustering(tables: Tables, claims: Claims) -> str:
    table, overall = tables["table3_thresholds"], _overall(tables, "clustering")
    differ, data = table[["channels", "permutation"]].notna().sum(), table["data"].iloc[0]
    for claim, test, note in (
        ("across channels", "channels", "Paired t-tests, uncorrected."),
        ("by permutation", "permutation", "Corrected over thresholds. A feature that does not pass may still differ."),
    ):
        verdict = "holds" if differ[test] == len(table) else "inconclusive"
        claims.judged(f"Clustering differs, {claim}", verdict, f"{differ[test]} of {len(table)}", data, note)
    alarms = f"With shuffled labels, this test marks {table['false alarms, channels'].mean():.0%} of the thresholds."
    claims.withhold("Clustering differs, across channels", alarms)
    if "printed" in table:
        same = table[["channels", "subjects"]].eq(table["printed"], axis=0).any(axis=1).sum()
        shares = ", ".join(
            f"{table[f'agreement, {unit}'].mean():.0%} across {unit}" for unit in ("channels", "subjects")
        )
        claims.number("Rows of Table 3 with the printed ranges", same, data, f"Ordinary clustering agrees at {shares}.")
    sentence = (
        f"{_opening(tables, table)} a t-test across channels marks some threshold for "
        f"{differ['channels'] / len(table):.0%} of the features, and the permutation test for "
        f"{differ['permutation'] / len(table):.0%}."
    )
    if overall.empty:
        return f"{sentence} {alarms}"
    claim, real, shuffled = "Clustering differs, over all features", overall.iloc[0], overall[1:]
    passed = (shuffled["p"] < LEVEL).sum()
    note = f"One two-sided t-test across subjects, p = {real['p']:.4f}; {passed} of {len(shuffled)} shuffles pass it."
    claims.judged(claim, "holds" if real["p"] < LEVEL else "inconclusive", with_interval(real), data, note)
    if 2 * passed > len(shuffled):
        claims.withhold(claim, "Shuffled labels pass this test too.")
    first, second = tables["fig8_tests"][["first", "second"]].iloc[0]
    return (
        f"{sentence} With shuffled labels, that t-test marks {shuffled['flagged'].mean():.0%}. Over all features, "
        f"clustering in {first} minus {second} trials is {_interval(real)}, p = {real['p']:.3g}; {passed} of "
        f"{len(shuffled)} shuffles pass this test."
    )


def inferred_reading(tables: Tables, claims: Claims) -> str:
    steps = tables["table3_inferred"]
    baseline, ours, last = steps.iloc[0], steps.iloc[1], steps.iloc[-1]
    obtained = f"{last['agreement']:.0%} of thresholds agree; {last['equal rows']} rows are equal"
    claims.inferred("Table 3 by the inferred reading", obtained, last["data"], "table3_inferred.csv has each step.")
    return (
        f"On the authors' SEED features, agreement with the printed ranges goes from {ours['agreement']:.0%} of "
        f"thresholds to {last['agreement']:.0%}, "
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
        f"{_opening(tables, table)} left anterior clustering in {first} trials is {obtained}; of those mapped, the "
        f"largest difference is {_interval(widest)}, at r > {widest['threshold']:g}."
    )
