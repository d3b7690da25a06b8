"""The claims of Jiang et al. 2020. The tasks and features are our guesses, so all but the algebra are replications."""

import pandas as pd

from eegrepro.claims import rules
from eegrepro.claims.ledger import Claims, with_interval
from eegrepro.claims.saved import Tables
from eegrepro.claims.wording import percent, points, series, signed
from eegrepro.evaluation.inference import LEVEL
from eegrepro.papers.jiang2020.controls import HIGH, MAINS, PLAIN
from eegrepro.papers.jiang2020.phrases import if_simulated, sides, size, standing

OTHERS = ["mRMR", "ReliefF", "SVM-RFE"]
_TEST = "Corrected resampled t-test; assumed task and features."
_FEATURES = {"spectrum": "spectra", "time-frequency": "spectrograms", "raw": "raw samples"}
_COUNTS = {2: "two", 3: "three", 4: "four", 5: "five"}
_SEPARABLE = "Stacking makes the classes more linearly separable"


def _leads(tables: Tables) -> pd.DataFrame:
    """Return the tests of the tasks on the main features, the last task first."""
    table = tables["readings" if "readings" in tables else "leads"]
    return table[table["reading"] == table.groupby("dataset")["reading"].transform("first")]


def _last_task(tables: Tables) -> pd.Series:
    return tables["table2_tasks"].iloc[-1]


def _on(tables: Tables, bonn: str = "") -> str:
    """Open a finding with the data of the last task."""
    task, kind = _last_task(tables), _leads(tables)["reading"].iloc[0].split(", ")[-1]
    data = {"own": "your data", "simulated": "simulated data"}.get(task["data"], f"Bonn's {bonn or _FEATURES[kind]}")
    count, whose = task["classes"].count(" vs ") + 1, "our" if task["data"] == "original" else "the"
    return f"On {data}, in {whose} {_COUNTS.get(count, count)}-class task"


def _as_readings(rows: pd.DataFrame, task: str) -> pd.DataFrame:
    """Put a task first, and the others after it as readings: any of them could be the one that the paper means."""
    return rows.assign(reading=rows["dataset"]).sort_values("dataset", key=lambda names: names != task, kind="stable")


def _over_random(tables: Tables) -> pd.DataFrame:
    tests = tables["control_tests"].query("protocol == 'paper' and classifier == 'RBF-SVM'")
    return tests.query("second == 'random features' and features != 'whole curve'")


def tuning(tables: Tables, claims: Claims) -> str:
    table = tables["chosen_theta"]
    counts = table.groupby("theta")["splits"].sum()
    at_edge = table["splits"][table["at the edge"]].sum() / counts.sum()
    sentence = (
        f"The search most often takes θ = {counts.idxmax():g}. It ends at an edge in {at_edge:.0%} of the splits."
    )
    sentence += " Widen theta_choices." * bool(at_edge > 0.2)
    if "nonzero_rows" in tables:
        row = tables["nonzero_rows"].query("method == 'SDE-JS'").set_index("dataset").loc[_last_task(tables)["task"]]
        sentence += (
            f" In {row.name}, SDE-JS uses about {row['median']:.0f} features ({row['fewest']:.0f} to {row['most']:.0f} "
            "over the splits); the rest of its ranking orders rows that are as good as zero."
        )
    return sentence


def curves(tables: Tables, claims: Claims) -> str:
    tests = tables["baseline_tests"].query("protocol == 'paper' and first == 'SDE-JS'")
    for (classifier, rival), rows in tests.groupby(["classifier", "second"], sort=False):
        for task in rows["dataset"]:
            if (claim := f"{task}, {classifier}: SDE-JS against {rival}") in claims:
                claims.difference(claim, _as_readings(rows, task), _TEST)
    above = tables["above_15_tests"] if "above_15_tests" in tables else tests[:0]
    for classifier, rows in above.groupby("classifier"):
        claim = f"Task 3, {classifier}: SDE-JS against E-JS above 15 features"
        if claim in claims and "Task 3" in set(rows["dataset"]):
            claims.difference(claim, _as_readings(rows, "Task 3"), _TEST)
    values = tables["fig4_fig5_values"].query("protocol == 'paper' and classifier == 'RBF-SVM'")
    means = values.query("method == 'SDE-JS'").groupby("dataset", sort=False)["mean"].mean()
    sentence = "Averaged over the numbers of features, the RBF-SVM on SDE-JS's selection scores " + series(
        f"{percent(mean)} in {task}" for task, mean in means.items()
    )
    if len(random := _over_random(tables)):
        row = random.iloc[-1]
        sentence += f". In {row['dataset']}, its top {row['features']} gain {points(row)} over as many random ones"
    return f"{sentence}.{if_simulated(values)}"


def selection(tables: Tables, claims: Claims) -> str:
    if "readings" in tables:  # a verdict waits for all the readings
        for (first, rival), rows in tables["readings"].query("second in @OTHERS").groupby(["first", "second"]):
            claims.difference(f"{first} against {rival}", rows, f"{_TEST} Mean over sizes and classifiers.")
    rows = _leads(tables).query("second in @OTHERS")
    last, stacked = rows["dataset"] == _last_task(tables)["task"], rows["first"] == "SDE-JS"
    if not last.any():
        return "This run has none of the usual selectors."
    elsewhere, clear = rows[stacked & ~last], []
    for verb, which in sides(elsewhere).items():
        largest = elsewhere["difference"][which].abs().groupby(elsewhere["second"], sort=False).max()
        if gaps := [f"{rival} by up to {size(gap)}" for rival, gap in largest.items()]:
            clear.append(f"{verb} {series(gaps)}")
    sentence = f"{_on(tables)}, SDE-JS {standing(rows[stacked & last])}"
    sentence += f"; in some other tasks it {series(clear)}." if clear else "."
    claims.find("selection", sentence)
    return f"{sentence} Without stacking, E-JS {standing(rows[~stacked & last])} in the last task."


def _stacking_gain(tables: Tables) -> str:
    rows = _leads(tables).query("first == 'SDE-JS' and second == 'E-JS'")
    return f"the stack {standing(rows[:1], 'a single regression')}"


def _setting(single: str) -> str:
    """Return "tuned θ" for the name "E-JS, tuned θ"."""
    return single.removeprefix("E-JS, ")


def _simulated_gain(stacks: pd.DataFrame) -> str:
    """Give the largest clear gain, or a bound. A gain over a badly tuned regression is told as that."""
    most, clear = stacks["high"].max(), stacks[(stacks["low"] > 0) & (stacks["p_holm"] < LEVEL)]
    if clear.empty:
        return "no setting that we tried gains " + (f"more than {size(most)}" if most > 0 else "anything")
    best = clear.iloc[clear["difference"].argmax()]
    strongest = stacks[stacks["accuracy"] == stacks["accuracy"].max()]
    if best.name in strongest.index:
        return f"it does gain {size(best['difference'])} at its best setting (at most {size(most)} at any)"
    return (
        f"it gains {size(best['difference'])} with {_setting(best['second'])}, but at most "
        f"{size(max(strongest['high'].max(), 0))} with {_setting(strongest['second'].iloc[0])}, which is more accurate"
    )


def _find_stacking(tables: Tables, claims: Claims) -> str:
    sentence = f"{_on(tables)}, {_stacking_gain(tables)}"
    if "simulated_stacking" in tables:
        stacks = _simulated_stacks(tables)
        sentence += f"; on {stacks['datasets'].iloc[0]} simulated datasets, {_simulated_gain(stacks)}"
    claims.find("stacking", f"{sentence}.")
    return f"{sentence}."


def stacking(tables: Tables, claims: Claims) -> str:
    planted = tables["planted_gain"]
    found, missed = (planted["difference"][(planted["low"] > 0) == side] for side in (True, False))
    if "readings" in tables:
        rows = tables["readings"].query("first == 'SDE-JS' and second == 'E-JS'")
        claims.difference("Stacking helps", rows, f"{_TEST} Mean over sizes and classifiers.")
        if found.empty:
            claims.withhold("Stacking helps", "the test finds none of the planted gains.")
    power = "misses every planted gain, so it has too little power here"
    if len(found):
        power = f"finds a planted gain of {size(found.min())}"
        power += f", and misses one of {size(missed.max())}" if 0 < missed.max() < found.min() else ""
    return f"{_find_stacking(tables, claims)} In the control, the test {power}."


def _judge_theta(tables: Tables, claims: Claims, tests: pd.DataFrame) -> None:
    note = "0.001 to 0.05 minus the larger values. Theta's scale follows the features', which we guessed."
    room = _over_random(tables).set_index("dataset")["difference"]
    for task, rows in tests.groupby("dataset"):
        if (robust := f"{task}: robustness to theta") in claims:
            claims.difference(f"{task}: the best theta", _as_readings(tests, task), note)
            claims.no_difference(robust, rows, note)
            if claims.verdict(robust) == "holds" and not room.get(task, 0) > rules.ACCURACY_MARGIN:
                claims.withhold(robust, "as many random features are within the margin too.")


def _judge_layers(claims: Claims, deeper: pd.Series, depth_matters: bool) -> None:
    """Judge that deeper stacks gain too little to matter. That they lose is no failure: the paper expects it."""
    if (claim := f"{deeper['dataset']}: the number of layers") in claims:
        margin = -rules.ACCURACY_MARGIN
        verdict = "holds" if deeper["low"] > margin else "fails" if deeper["high"] < margin else "inconclusive"
        note = f"4 to 6 layers minus all deeper stacks. The margin is {rules.ACCURACY_MARGIN}."
        claims.judged(claim, verdict, with_interval(deeper), deeper["data"], note, deeper["dataset"])
        if verdict == "holds" and not depth_matters:
            claims.withhold(claim, "nothing shows that 4 to 6 layers beat one, so any depth would pass.")


def settings(tables: Tables, claims: Claims) -> str:
    tests, last = tables["fig6_tests"], _last_task(tables)
    for task in tables["table2_tasks"]["task"]:
        for what in ("the best theta", "robustness to theta", "the number of layers"):
            if f"{task}: {what}" in claims:
                claims.skip(f"{task}: {what}", last["data"], "This run's Figure 6 lacks it. Use the paper profile.")
    _judge_theta(tables, claims, tests.query("question == 'theta'"))
    single = tests.query("question == 'stacking'")
    for _, deeper in tests.query("question == 'layers'").iterrows():
        _judge_layers(claims, deeper, any(single["low"][single["dataset"] == deeper["dataset"]] > 0))
    own = dict(iter(tests[tests["dataset"] == last["task"]].groupby("question")))
    found = [f"a stack of four to six layers {standing(own['stacking'], 'one layer')}"] if "stacking" in own else []
    if "layers" in own:
        row = own["layers"].iloc[0]
        gain = f"gains at most {size(row['low'])}" if row["low"] < 0 else "gains nothing"
        gain = gain if row["low"] < row["high"] else f"changes accuracy by {signed(-row['difference'])} points"
        found.append(f"going beyond six layers {gain}")
    too_few = "This run's stacks have under four layers, so it cannot say how many are enough."
    claims.find("layers", sentence := f"{_on(tables)}, {', and '.join(found)}." if found else too_few)
    if "theta" in own:
        sentence += (
            f" Keeping θ in the advised range, not above it, changes accuracy by {points(own['theta'].iloc[0])}."
        )
    return sentence


def span(tables: Tables, claims: Claims) -> str:
    table = tables["span"]
    added, control = table["new directions"]
    obtained = f"{added or 'no'} new directions to the features"
    note = f"By equation 3, a layer's input is a linear map of the features. A nonlinear shift adds {control}."
    claims.comparison(_SEPARABLE, added > 0, obtained, table["data"].iloc[0], note)
    check = f"it adds {obtained}, where a nonlinear shift adds {control}"
    if not control:
        claims.withhold(_SEPARABLE, "the control adds no direction either.")
        check = "that cannot be checked, since a nonlinear shift adds no direction either"
    algebra = "By the paper's equations a layer is a linear remix, which cannot make classes more linearly separable"
    claims.find("separability", sentence := f"{algebra}; o{_on(tables)[1:]}, {check}.")
    return sentence


def _simulated_stacks(tables: Tables) -> pd.DataFrame:
    return tables["simulated_stacking"].query("second != 'random features'")


def simulation(tables: Tables, claims: Claims) -> str:
    _find_stacking(tables, claims)
    ordered, control = _simulated_stacks(tables).sort_values("difference"), tables["simulated_stacking"][-1:]
    worst, best = ordered.iloc[0], ordered.iloc[-1]
    singles = ordered.sort_values("accuracy").itertuples()
    scores = series(f"{percent(row.accuracy)} with {_setting(row.second)}" for row in singles)
    return (
        f"On {best['datasets']} simulated datasets, E-JS scores {scores}. Stacking changes that by {points(best)} "
        f"at best ({best['first']}), and by {points(worst)} at worst ({worst['first']}). By the same test, E-JS with "
        f"{_setting(control['first'].iloc[0])} {standing(control, 'a random selection')}."
    )


def shortcut(tables: Tables, claims: Claims) -> str:
    table, sentences = tables["shortcut"], []
    for task, rows in table.groupby("dataset", sort=False):
        score = rows.set_index("method")["balanced"]
        if simple := [f"{percent(score[name])} from {name}" for name in (MAINS, HIGH, PLAIN) if name in score]:
            sentences.append(
                f"In {task}, where chance is {percent(rows['chance'].iloc[0])}, the balanced accuracy is "
                f"{series(simple)}, against {percent(score['SDE-JS'])} from SDE-JS's selection."
            )
    return " ".join(sentences) + if_simulated(table) if sentences else "This needs signals of a second or more."


def stability(tables: Tables, claims: Claims) -> str:
    means = tables["selection_stability"].groupby("method", sort=False)["kuncheva"].mean().dropna()
    if means.empty:
        return "Stability needs two splits, and a selection that leaves some features out."
    listing = series(
        f"{round(value, 2) + 0:.2f} for {name}" for name, value in means.sort_values(ascending=False).items()
    )
    return f"Averaged over the tasks, Kuncheva's index is {listing}.{if_simulated(tables['selection_stability'])}"


def strict(tables: Tables, claims: Claims) -> str:
    row = tables["strict_protocol"].query("method == 'SDE-JS' and classifier == 'RBF-SVM'").iloc[-1]
    return (
        f"{_on(tables)}, SDE-JS with the RBF-SVM scores {percent(row['paper'])} by the paper's protocol and "
        f"{percent(row['strict'])} by the strict one, a change of {points(row)}; chance is {percent(row['chance'])}."
    )


def conclusion(tables: Tables, claims: Claims) -> str:
    algebra = ", and by its equations cannot make classes more linearly separable" if "span" in tables else ""
    claims.in_short = f"{_on(tables, 'epilepsy EEG')}, {_stacking_gain(tables)}{algebra}."
    if len(gaps := _leads(tables).query("first == 'SDE-JS' and second in @OTHERS")["difference"]):
        worst, best = (f"{size(gap)} {'below' if gap < 0 else 'above'}" for gap in (gaps.min(), gaps.max()))
        claims.in_short += f" Across tasks, its accuracy runs from {worst} to {best} the usual feature selectors'."
    return claims.in_short


def readings(tables: Tables, claims: Claims) -> str:
    selection(tables, claims)
    stacking(tables, claims)
    table = tables["readings"].query("first == 'SDE-JS'")
    rows = table[~table["reading"].isin(_leads(tables)["reading"])]
    gains, clear = rows.query("second == 'E-JS'")["difference"], sides(rows)
    found = [
        f"In the reading “{name}”, SDE-JS {standing(own)}."
        for name, own in rows[clear["leads"] | clear["trails"]].groupby("reading", sort=False)
    ]
    return (
        f"Under the other guesses, stacking changes accuracy by {signed(gains.min())} to {signed(gains.max())} points. "
        f"{' '.join(found) or 'No interval excludes zero.'}{if_simulated(rows)}"
    )


def shuffled(tables: Tables, claims: Claims) -> str:
    row = tables["shuffled_labels"].iloc[0]
    doubt = " That is above chance, so something may leak." * bool(row["low"] > row["chance"])
    score, chance = percent(row["balanced"]), percent(row["chance"])
    return f"With shuffled labels, SDE-JS has a balanced accuracy of {score}; chance is {chance}.{doubt}"


CHECKS = {
    "curves": curves,
    "selection": selection,
    "stacking": stacking,
    "settings": settings,
    "span": span,
    "simulation": simulation,
    "shortcut": shortcut,
    "stability": stability,
    "strict protocol": strict,
    "conclusion": conclusion,
    "tuning": tuning,
    "readings": readings,
    "shuffled labels": shuffled,
}
