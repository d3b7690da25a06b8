"""The claims of Jiang et al. 2020. The tasks and features are our guesses, so all are replications."""

import pandas as pd

from eegrepro.claims import rules, wording
from eegrepro.claims.ledger import Claims, with_interval
from eegrepro.claims.saved import Tables

OTHERS = ["mRMR", "ReliefF", "SVM-RFE"]
_TEST = "Corrected resampled t-test; assumed task and features."


def _as_readings(rows: pd.DataFrame, task: str) -> pd.DataFrame:
    """Put a task first, and the others after it as readings: any of them could be the one that the paper means."""
    return rows.assign(reading=rows["dataset"]).sort_values("dataset", key=lambda names: names != task, kind="stable")


def tuning(tables: Tables, claims: Claims) -> str:
    table = tables["chosen_theta"]
    counts = table.groupby("theta")["splits"].sum()
    at_edge = table["splits"][table["at the edge"]].sum()
    advice = " Widen theta_choices." if at_edge > counts.sum() / 5 else ""
    return (
        f"Cross-validation most often takes theta = {counts.idxmax():g}. It ends at an edge of the grid in {at_edge} "
        f"of {counts.sum()} splits.{advice}"
    )


def curves(tables: Tables, claims: Claims) -> str:
    tests = tables["baseline_tests"].query("protocol == 'paper' and first == 'SDE-JS'")
    for (classifier, rival), rows in tests.groupby(["classifier", "second"], sort=False):
        for task in rows["dataset"]:
            if (claim := f"{task}, {classifier}: SDE-JS against {rival}") in claims:
                claims.difference(claim, _as_readings(rows, task), _TEST)
    above = tables["above_15_tests"] if "above_15_tests" in tables else tests[:0]
    for classifier, rows in above.groupby("classifier"):
        if (claim := f"Task 3, {classifier}: SDE-JS against E-JS above 15 features") in claims and "Task 3" in set(
            rows["dataset"]
        ):
            claims.difference(claim, _as_readings(rows, "Task 3"), _TEST)
    every = tables["fig4_fig5_values"].query("method == 'all features' and protocol == 'paper'")
    room = ", ".join(f"{task} {value:.3f}" for task, value in every.groupby("dataset")["mean"].mean().items())
    random = tables["control_tests"].query(
        "protocol == 'paper' and second == 'random features' and features == 'whole curve'"
    )
    return (
        f"Without any selection the tasks score: {room}. Over the whole curve, against the three other selectors, "
        f"SDE-JS is {wording.tally(tests[tests['second'].isin(OTHERS)])}. Against random features it is "
        f"{wording.tally(random)}."
    )


def selection(tables: Tables, claims: Claims) -> str:
    readings = tables["readings"].query("second in @OTHERS")
    for (first, rival), rows in readings.groupby(["first", "second"]):
        claims.difference(f"{first} against {rival}", rows, f"{_TEST} Mean over sizes and classifiers.")
    stacked = readings[readings["first"] == "SDE-JS"]
    default = stacked[stacked["reading"] == stacked["reading"].iloc[0]]
    claims.findings["selection"]["readings"] = sentence = (
        f"On {default['reading'].iloc[0]}, SDE-JS's leads are: over {wording.each(default)}. Over all "
        f"{stacked['reading'].nunique()} readings it is {wording.tally(stacked)}."
    )
    return f"{sentence} E-JS alone is {wording.tally(readings[readings['first'] == 'E-JS'])}."


def stacking(tables: Tables, claims: Claims) -> str:
    readings = tables["readings"].query("first == 'SDE-JS' and second == 'E-JS'")
    claims.difference("Stacking helps", readings, f"{_TEST} Mean over sizes and classifiers.")
    planted = tables["planted_gain"]
    found, missed = (planted["difference"][(planted["low"] > 0) == side] for side in (True, False))
    power = [f"finds a planted gain of {found.min():.3f}"] * bool(len(found))
    power += [f"misses one of {missed.max():.3f}" if power else "misses every planted gain"] * bool(len(missed))
    small = sum(rules.within_margin(rows, rules.ACCURACY_MARGIN) == "holds" for _, rows in readings.groupby("reading"))
    claims.findings["stacking"]["readings"] = sentence = (
        f"SDE-JS minus E-JS is {with_interval(readings.iloc[0])}. It is {wording.tally(readings, 'readings')}; under "
        f"{small}, the whole interval lies within {rules.ACCURACY_MARGIN} of zero. "
        f"The same test {', and '.join(power)}."
    )
    return sentence


def settings(tables: Tables, claims: Claims) -> str:
    tests = tables["fig6_tests"]
    thetas, depths = (tests[tests["question"] == name] for name in ("theta", "layers"))
    for task, rows in thetas.groupby("dataset"):
        if f"{task}: the best theta" in claims:
            note = "0.001 to 0.05 minus the larger values. Theta's scale follows the features', which we guessed."
            claims.difference(f"{task}: the best theta", _as_readings(thetas, task), note)
            claims.no_difference(f"{task}: robustness to theta", rows, note)
    for task, rows in depths.groupby("dataset"):
        if f"{task}: the number of layers" in claims:
            note = "4 to 6 layers minus all deeper stacks. This does not show that stacking helps."
            claims.no_difference(f"{task}: the number of layers", rows, note)
    if len(depths):
        claims.findings["layers"]["depths"] = (
            f"Four to six layers minus deeper stacks: {wording.each(depths, 'dataset')}."
        )
    small = f"The paper's range of theta minus the larger values: {wording.each(thetas, 'dataset')}. " * bool(
        len(thetas)
    )
    return small + "".join(claims.findings["layers"].values()) or "This grid lacks the paper's ranges."


def stability(tables: Tables, claims: Claims) -> str:
    means = tables["selection_stability"].groupby("method", sort=False)["kuncheva"].mean()
    return (
        f"Kuncheva's index, averaged over tasks: {', '.join(f'{name} {value:.2f}' for name, value in means.items())}."
    )


def strict(tables: Tables, claims: Claims) -> str:
    gaps: pd.DataFrame = tables["strict_protocol"].query("method == 'SDE-JS' and classifier == 'RBF-SVM'")
    return wording.protocol_change(gaps)


def conclusion(tables: Tables, claims: Claims) -> str:
    return wording.outcomes(
        claims,
        {
            "selection": "That SDE-JS beats the usual selectors",
            "stacking": "That stacking adds to E-JS",
            "layers": "That four to six layers are enough",
        },
    )


CHECKS = {
    "tuning": tuning,
    "curves": curves,
    "selection": selection,
    "stacking": stacking,
    "settings": settings,
    "stability": stability,
    "strict protocol": strict,
    "conclusion": conclusion,
}
