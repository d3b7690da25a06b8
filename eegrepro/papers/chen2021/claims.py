"""The claims of Chen et al. 2021. Channels, order and features are our guesses, so comparisons are replications.

The released notebooks save fewer tables, so the old topics ask whether a newer one is there.
"""

import numpy as np
import pandas as pd

from eegrepro.claims import wording
from eegrepro.claims.ledger import Claims
from eegrepro.claims.saved import Tables
from eegrepro.claims.wording import percent
from eegrepro.evaluation.inference import LEVEL, negated
from eegrepro.papers.chen2021.recovery import AUC, BEST

NETWORKS = ["least squares", "LASSO", "LAPPS"]
RIVALS = ["unprocessed", *NETWORKS]
SHORTCUT = "smallest eigenvalues"
PENALISED = "a penalty in every fit"
_TEST = "Corrected resampled t-test."
_ORIGINAL = (
    "We read the paper's gain over Original as one over the unprocessed data. "
    "If it is over least squares, the verdicts on both can change."
)
_HOW = {"paper": "by random folds", "strict": "with subjects held out"}


def _last(table: pd.DataFrame) -> pd.DataFrame:
    """Return the rows of the last dataset, which the sentences quote, by ridge."""
    table = table[table["dataset"] == table["dataset"].iloc[-1]]
    return table[table["classifier"] == "ridge"] if "classifier" in table else table


def _where(tables: Tables) -> str:
    row = tables["results"].iloc[-1]
    name = {"Simulated": "simulated data", "Own": "your data", "EEGMAT": "EEG of mental arithmetic"}
    count = f" ({tables['next_segment']['subjects'][0]} subjects)" if "next_segment" in tables else ""
    return f"On {name.get(row['dataset'], row['dataset'])}{count}"


def _deciding(tables: Tables) -> str:
    """Return the protocol that the findings quote: the paper's on its own data alone."""
    return "paper" if tables["results"]["data"].iloc[-1] == "original" else "strict"


def _means(tables: Tables, protocol: str) -> pd.Series:
    rows = _last(tables["results"])
    return rows[rows["protocol"] == protocol].groupby("method", sort=False)["value"].mean()


def _test(tables: Tables, rival: str, protocol: str) -> pd.Series:
    """Return SC-SGA's lead over a rival; over LAPPS, with a penalty in every fit."""
    rows = _last(tables["penalised_only" if rival == "LAPPS" and "penalised_only" in tables else "significance"])
    return rows[(rows["second"] == rival) & (rows["protocol"] == protocol)].iloc[0]


def _name(tables: Tables, rival: str) -> str:
    unprocessed = "the unprocessed band levels" if "above_chance" in tables else "the unprocessed data"
    return unprocessed if rival == "unprocessed" else rival


def _lead(tables: Tables, rivals: list[str], protocol: str) -> str:
    """Write SC-SGA's leads. The rivals that the test cannot tell from it share one clause, with the bounds."""
    parts, unclear = [], []
    for rival in rivals:
        row, name = _test(tables, rival, protocol), _name(tables, rival)
        if row["low"] == row["high"] == 0:
            parts.append(f"SC-SGA and {name} score alike in every fold")
        elif row["low"] <= 0 <= row["high"]:
            size, low, high = (wording.signed(np.clip(row[end], -1, 1)) for end in ("difference", "low", "high"))
            unclear.append(f"{name} ({size} points; 95% interval {low} to {high})")
        else:
            parts.append(wording.lead("SC-SGA", name, row))
    if unclear:
        parts.append(f"SC-SGA has no clear lead over {' or '.join(unclear)}")
    return "; ".join(parts)


def _gain(row: pd.Series) -> str:
    """Write what the prior does to accuracy, or its bound."""
    if row["low"] == row["high"] == 0:
        return "changes no fold's accuracy"
    if pd.isna(row["low"]):
        return "is tested on too few splits to judge its accuracy"
    if row["low"] <= 0 <= row["high"]:
        return f"brings no clear gain in accuracy (at most {100 * min(row['high'], 1):.1f} points)"
    return f"{'adds' if row['difference'] > 0 else 'costs'} {abs(100 * row['difference']):.1f} points of accuracy"


def _change(row: pd.Series) -> str:
    size, low, high = (wording.signed(row[name] / 100, 2) for name in ("difference", "low", "high"))
    return f"{size}% (95% interval {low} to {high})"


def _predicted(tables: Tables) -> pd.DataFrame:
    return tables["next_segment"].set_index(["first", "second"])


def _fall(tables: Tables) -> str:
    """Write what the prior does to the error in the next segment, or its bound."""
    row = _predicted(tables).loc["prior", "no prior"]
    if row["low"] <= 0 <= row["high"]:
        return f"does not clearly help to predict the next segment (the error falls by {abs(row['low']):.2f}% at most)"
    change = f"the error in predicting the next segment by {abs(row['difference']):.2f}%"
    if row["difference"] > 0:
        return f"raises {change}"
    beats_shuffled = _predicted(tables).loc["prior", "shuffled prior"]["high"] < 0
    return f"lowers {change}, {'' if beats_shuffled else 'but not clearly '}more than its weights do when shuffled"


def _alpha_shares(tables: Tables) -> pd.Series:
    fits = tables["chosen_alpha"].query("method != 'LASSO'").groupby("alpha")["fits"].sum()
    return fits / fits.sum()


def _edges_found(tables: Tables) -> str:
    row = tables["recovery_prior_tests"].set_index(["metric", "noise", "first"]).loc[AUC, "correlated", "SC-SGA"]
    size, low, high = (wording.signed(row[name] / 100, 3) for name in ("difference", "low", "high"))
    effect = "has no clear effect on" if not row["p_holm"] < LEVEL else "raises" if row["difference"] > 0 else "lowers"
    return (
        f"In simulated networks whose linked channels correlate, the prior {effect} the AUC for finding arrows "
        f"({size}; 95% interval {low} to {high}; p = {row['p_holm']:.2g}, corrected for the number of designs)."
    )


def recovery(tables: Tables, claims: Claims) -> str:
    heavy = tables["recovery"].set_index(["metric", "noise", "method"])["mean"].sort_index()[BEST, "heavy-tailed"]
    tests = tables["recovery_prior_tests"]
    changes = 100 * np.expm1(tests[tests["metric"] == BEST].groupby("first")["difference"].agg(["min", "max"]))
    spans = {name: " to ".join(f"{wording.signed(end / 100, 0)}%" for end in ends) for name, ends in changes.iterrows()}
    return (
        f"In simulated networks with heavy tails, LAPPS errs by {percent(heavy['LAPPS'])} of the coefficients' size, "
        f"LASSO by {percent(heavy['LASSO'])} and least squares by {percent(heavy['least squares'])}. "
        f"Across the designs, the correlation prior changes LAPPS's error by {spans['SC-SGA']}, and the true network "
        f"as a prior by {spans['true prior']}. {_edges_found(tables)}"
    )


def accuracy(tables: Tables, claims: Claims) -> str:
    for name in filter(tables.__contains__, ("table4_ridge", "table5_ridge", "table6_ridge")):
        for (dataset, printed), rows in tables[name].query("protocol == 'paper'").groupby(["dataset", "printed as"]):
            claims.class_report(f"{dataset}, {printed}", rows, rows["data"].iloc[0])
    spreads = tables["stability_tests"].query("first in @RIVALS")
    claims.difference("Stability", spreads, f"{_TEST} Each rival's distance from its mean over folds, minus SC-SGA's.")
    means = _means(tables, "paper")
    rivals = ", ".join(f"{_name(tables, name)} {percent(means[name])}" for name in RIVALS[::-1] if name in means)
    return (
        f"{_where(tables)}, by ridge and random folds, SC-SGA scores {percent(means['SC-SGA'])}; {rivals}. "
        f"The highest score is {percent(means.max())}, by {means.idxmax()}."
    )


def swapped(tables: Tables, claims: Claims) -> str:
    rows = _last(tables["swapped_labels"]).set_index(["method", "labels", "protocol"]).sort_index().loc["SC-SGA"]
    mixed = rows.loc["swapped", "paper"]
    if mixed["low"] > 0 and _deciding(tables) == "strict":
        for claim in claims.printed:
            if claim.endswith("paper protocol") or claim == "Stability":
                claims.withhold(claim, "Random folds score above chance even with swapped labels.")
    return (
        f"{_where(tables)}, with swapped labels and random folds, SC-SGA {'still ' * bool(mixed['low'] > 0)}has "
        f"{wording.against_chance(mixed)}. With the same labels it has {percent(rows['mean']['swapped', 'strict'])} "
        f"once subjects are held out. It has {percent(rows['mean']['shuffled', 'paper'])} by random folds "
        "with shuffled labels."
    )


def strict(tables: Tables, claims: Claims) -> str:
    before, after = _means(tables, "paper"), _means(tables, "strict")
    sentence = f"{_where(tables)}, SC-SGA scores {percent(before['SC-SGA'])} by random folds. With subjects held out it"
    if "above_chance" not in tables:
        return f"{sentence} scores {percent(after['SC-SGA'])}."
    row = _last(tables["above_chance"]).query("method == 'SC-SGA' and protocol == 'strict'").iloc[0]
    beside = [f"{name} {percent(after[name])}" for name in after.index if name not in [*RIVALS, "SC-SGA"]]
    return f"{sentence} has {wording.against_chance(row)}. Accuracies beside it: {', '.join(beside)}."


def leads(tables: Tables, claims: Claims) -> str:
    present = [rival for rival in RIVALS[:3] if rival in _means(tables, "strict")]
    return f"{_where(tables)} with subjects held out, {_lead(tables, present, 'strict')}."


def tuning(tables: Tables, claims: Claims) -> str:
    if (shares := _alpha_shares(tables)).empty:
        return "Alpha is fixed in this run."
    return (
        f"LAPPS and SC-SGA take no penalty in {shares.get(0, 0):.0%} of their fits. "
        f"The largest alpha that they take is {shares.index[-1]:g}, in {shares.iloc[-1]:.0%}."
    )


def prior(tables: Tables, claims: Claims) -> str:
    return (
        f"{_where(tables)} with subjects held out and {PENALISED}, {_lead(tables, ['LAPPS'], 'strict')}. "
        f"By random folds, {_lead(tables, ['LAPPS'], 'paper')}."
    )


def next_segment(tables: Tables, claims: Claims) -> str:
    tests = _predicted(tables)
    control = tests.loc["hindsight prior", "no prior"]
    for rival in ("no prior", "shuffled prior"):
        claim, gain = f"Next segment, the prior against {rival}", negated(tests.loc[[("prior", rival)]])
        note = "Paired t-test over subjects, of the fall in error in percent."
        if rival == "no prior" and not tests.loc["prior", "shuffled prior"]["high"] < 0:
            note += " The prior is not shown to do better than its weights do when shuffled."
        claims.difference(claim, gain, note)
        if not control["high"] < 0:
            claims.withhold(claim, "The test does not find the gain from a prior made with hindsight.")
    edge = " Alpha often ends at its grid's edge." if tests["at_edge"].max() > 0.5 else ""
    return (
        f"{_where(tables)}, the prior changes the error in the next segment by "
        f"{_change(tests.loc['prior', 'no prior'])}. Against its own shuffled weights the change is "
        f"{_change(tests.loc['prior', 'shuffled prior'])}. A prior made with hindsight gives {_change(control)}, "
        f"and LASSO {_change(tests.loc['LASSO', 'no prior'])}.{edge}"
    )


def conclusion(tables: Tables, claims: Claims) -> str:
    protocol = _deciding(tables)
    gain = _gain(_test(tables, "LAPPS", protocol))
    if "next_segment" in tables:
        how = _HOW[protocol].capitalize()
        claims.in_short = f"{_where(tables)}, the correlation prior {_fall(tables)}. {how}, it {gain}."
    else:
        claims.in_short = f"{_where(tables)} {_HOW[protocol]}, the correlation prior {gain}."
    return f"{claims.in_short} {_edges_found(tables)}"


def shortcut(tables: Tables, claims: Claims) -> str:
    table = tables["shortcut"].pivot_table("mean", "method", "signals", sort=False)
    networks = table.filter([*NETWORKS, "SC-SGA"], axis=0)
    parts = [
        f"{name if name == 'as recorded' else f'with {name}'}, the smallest eigenvalues alone score "
        f"{percent(table[name][SHORTCUT])}, and the best network ({own.idxmax()}) {percent(own.max())}"
        for name, own in networks.items()
    ]
    chance = percent(tables["shortcut"]["chance"].iloc[0])
    return f"{_where(tables)} with subjects held out: {'; '.join(parts)}. Chance is {chance}."


def _at_chance(tables: Tables, protocol: str, classifier: str) -> set[str]:
    """Return the methods that are not shown to beat chance."""
    if "above_chance" not in tables:
        return set(tables["shortcut"].query("not low > chance and signals == 'as recorded'")["method"]) & {RIVALS[0]}
    rows = tables["above_chance"].query("protocol == @protocol and classifier == @classifier and not low > 0")
    return set(rows["method"])


def _compare(tables: Tables, claims: Claims, claim: str, rows: pd.DataFrame) -> None:
    """Judge one of SC-SGA's leads over its readings, unless it is a win over chance or a tie that shows nothing."""
    rival, protocol, classifier = rows.iloc[0][["second", "protocol", "classifier"]]
    tied = rival == "LAPPS" and _alpha_shares(tables).get(0, 0) > 0.5  # without a penalty the two are one fit
    if rival == "LAPPS" and PENALISED in rows["reading"].to_numpy():
        rows, tied = rows[rows["reading"] != "default"], False
    is_original = rival in RIVALS[:2] and classifier == "ridge" and not claim.endswith("strict protocol")
    claims.difference(claim, rows, f"{_TEST} {_ORIGINAL}" if is_original else _TEST)
    weak, verdict = _at_chance(tables, protocol, classifier), claims.verdict(claim)
    scores = tables["results"].query("protocol == @protocol and classifier == @classifier")
    if tied and verdict == "fails":
        claims.withhold(claim, "Most fits have no penalty, and so no prior.")
    elif rival in weak and (verdict == "holds" or (verdict == "fails" and "SC-SGA" in weak)):
        claims.withhold(claim, "The rival is not shown to beat chance.")
    elif scores.groupby("method")["value"].mean()[["SC-SGA", rival]].min() > 0.99:
        claims.withhold(claim, "Both methods are at the ceiling.")


def _find(tables: Tables, claims: Claims, tests: pd.DataFrame) -> None:
    protocol = _deciding(tables)
    other, means = "paper" if protocol == "strict" else "strict", _means(tables, protocol)
    for main, rivals in (("prior", ["LAPPS"]), ("networks", NETWORKS[:2]), ("features", ["unprocessed"])):
        if not (rivals := [rival for rival in rivals if rival in means]):
            continue
        parts = [_lead(tables, rivals, protocol)]
        if main == "prior" and "next_segment" in tables:
            parts.append(f"its prior {_fall(tables)}")
        elif main != "networks":
            parts.append(f"{_HOW[other]}, the difference is {wording.points(_test(tables, rivals[0], other))}")
        for rival in rivals:
            rows = tests[(tests["second"] == rival) & (tests["protocol"] == protocol)]
            ahead = _test(tables, rival, protocol)["low"] > 0
            if len(contrary := rows["reading"][rows["high"] < 0 if ahead else rows["low"] > 0]):
                way = "trails" if ahead else "leads"
                parts.append(f"under the reading '{contrary.iloc[0]}' it {way} {_name(tables, rival)}")
        claims.find(main, f"{_where(tables)} {_HOW[protocol]}, {'; '.join(parts)}.")


def readings(tables: Tables, claims: Claims) -> str:
    table = tables["readings"].query("second in @RIVALS")
    for (protocol, classifier, rival), rows in table.groupby(["protocol", "classifier", "second"], sort=False):
        claim = f"SC-SGA against {rival}, by {classifier}"
        _compare(tables, claims, f"{claim}, {protocol} protocol", rows)
        if (protocol, classifier) == ("strict", "ridge") and _deciding(tables) == "strict":
            _compare(tables, claims, f"{claim}, subjects held out", rows)
        elif (protocol, classifier) == ("strict", "ridge"):
            claims.skip(f"{claim}, subjects held out", "original", "On the paper's data, see its own protocol.")
    _find(tables, claims, tests := _last(table))
    among = tests[(tests["protocol"] == "strict") & tests["second"].isin(NETWORKS)]
    best, worst = (among.loc[place] for place in (among["difference"].idxmax(), among["difference"].idxmin()))
    return (
        f"{_where(tables)} with subjects held out, SC-SGA minus another network ranges from {wording.points(worst)}, "
        f"against {worst['second']} under the reading '{worst['reading']}', to {wording.points(best)}, "
        f"against {best['second']} under '{best['reading']}'."
    )


def error_counts(tables: Tables, claims: Claims) -> str:
    table = tables["error_counts"]
    implied, counted = (", ".join(f"{value:.0f}" for value in table[name]) for name in ("implied", "errors"))
    obtained = f"the accuracies of {', '.join(table['model'])} imply {implied} errors, where the text counts {counted}"
    agree = ((table["implied"] - table["errors"]).abs() <= 0.5).all()
    claims.comparison("Error counts", agree, obtained, "original", "Each to the nearest whole trial.")
    return f"Among {table['trials'][0]} test trials, {obtained}."


def quoted_leads(tables: Tables, claims: Claims) -> str:
    sentences = []
    for dataset, rival, score in [
        ("SEED all bands", "Original", "positive recall"),
        ("DEAP", "LASSO", "positive precision"),
    ]:
        ours, theirs = (claims.published(f"{dataset}, {name}: {score}") for name in ("SC-SGA", rival))
        claim, lead = f"{dataset}: the lead over {rival} in {score}", 100 * (ours - theirs)
        claims.number(claim, lead, "original", "The difference of the table's two values, in points.")
        sentences.append(
            f"On {claim.replace(':', ',')} is {claims.statement(claim)} in the text, and {lead:.2f} by the table."
        )
    return " ".join(sentences)


CHECKS = {
    "recovery": recovery,
    "accuracy": accuracy,
    "swapped labels": swapped,
    "strict protocol": strict,
    "leads": leads,
    "tuning": tuning,
    "prior": prior,
    "next segment": next_segment,
    "conclusion": conclusion,
    "shortcut": shortcut,
    "readings": readings,
    "error counts": error_counts,
    "quoted leads": quoted_leads,
}
