"""The claims of Chen et al. 2020. Our data or our guesses differ from the paper's, so its results are replicated."""

import pandas as pd

from eegrepro.claims import wording
from eegrepro.claims.ledger import Claims
from eegrepro.claims.saved import Tables, printed_numbers
from eegrepro.claims.wording import percent, signed
from eegrepro.papers.chen2020.simulation import CLASSES
from eegrepro.papers.chen2020.tables import FILES

RIVALS = ["L1", "ridge", "elastic net"]
_TEST = "Corrected resampled t-test."
# Each question of the table of readings, as the claims name it.
_QUESTIONS = {"tuned": "paper protocol", "equal sizes": "equal sizes", "refitted": "refitted"}


def _task(dataset: str) -> str:
    """Own and simulated data stand in for SEED."""
    return dataset.replace("Own", "SEED").replace("Simulated", "SEED")


def _against_rivals(table: pd.DataFrame) -> pd.DataFrame:
    """Return L1/2's tests against the paper's rivals or, if the user has removed them all, against the others."""
    rows = table[table["first"] == "L1/2"]
    return rows[rows["second"].isin(RIVALS)] if rows["second"].isin(RIVALS).any() else rows


def _against_l1(rows: pd.DataFrame) -> pd.DataFrame:
    """Return the tests against L1, or against the first rival if there are none."""
    return rows[rows["second"] == ("L1" if "L1" in set(rows["second"]) else rows["second"].iloc[0])]


def _on_eeg(tables: Tables, name: str, protocol: str = "paper") -> pd.DataFrame:
    rows = _against_rivals(tables[name])
    return rows[(rows["protocol"] == protocol) & (rows["dataset"] != "Simulation")]


def _listed(names: pd.Series | list[str]) -> str:
    *rest, last = dict.fromkeys(names)
    return f"{', '.join(rest)} and {last}" if rest else last


def _where(rows: pd.DataFrame) -> str:
    names = _listed(rows["dataset"].str.split().str[0])
    words = {"substitute": f"substitute {names} data", "own": "your data", "simulated": "simulated EEG"}
    return words.get(rows["data"].iloc[0], names)


def _span(values: pd.Series, form: str) -> str:
    return " to ".join(dict.fromkeys(format(each, form) for each in (values.min(), values.max())))


def _standing(rows: pd.DataFrame) -> str:
    """Say how far L1/2's estimates lie from the rivals'."""
    gaps, rivals = (100 * rows["difference"]).round(1), _listed(rows["second"])
    if gaps.min() < 0 < gaps.max():
        return f"from {-gaps.min():.1f} points below to {gaps.max():.1f} above {rivals}"
    side = "above" if gaps.max() > 0 else "below"
    return f"{_span(gaps.abs(), '.1f')} points {side} {rivals}" if gaps.any() else f"the same as {rivals}"


def _bound(rows: pd.DataFrame) -> str:
    """Say what the intervals allow."""
    if rows["high"].max() <= 0:
        return "no 95% interval allows it a lead"
    if rows["low"].min() > 0:
        return f"at 95% confidence, each lead is at least {100 * rows['low'].min():.1f} points"
    return f"at 95% confidence, any lead is at most {100 * rows['high'].max():.1f} points"


def _printed_scores(tables: Tables, claims: Claims, name: str) -> None:
    report = tables[name].query("protocol == 'paper'")
    for (dataset, method), rows in report.groupby(["dataset", "method"], sort=False):
        claims.class_report(f"{dataset}, {method}", rows, rows["data"].iloc[0])


def _judge(claims: Claims, tests: pd.DataFrame, kind: str, note: str = _TEST) -> None:
    for (dataset, rival), rows in tests.groupby(["dataset", "second"], sort=False):
        if (claim := f"{_task(dataset)}, {kind}: L1/2 against {rival}") in claims:
            claims.difference(claim, rows, note)
            if not rows.iloc[0].get("rival_beats_chance", True):
                claims.withhold(claim, "The rival cannot be told from chance here.")


def _judge_readings(tables: Tables, claims: Claims, *questions: str) -> None:
    """Give the verdicts on these questions, once all the readings are in."""
    for question in questions if "readings" in tables else []:
        tests = _against_rivals(tables["readings"])
        note = _TEST if question == "tuned" else f"{_TEST} Mean over budgets."
        _judge(claims, tests[tests["question"] == question], _QUESTIONS[question], note)


def simulation(tables: Tables, claims: Claims) -> str:
    _printed_scores(tables, claims, "table1_scores_simulation")
    tests, seeds = tables["simulation_tests"], tables["simulation_by_seed"]
    rivals = _against_rivals(tests).sort_values("difference")
    _judge(claims, rivals, "paper protocol", "Paired t-test over datasets.")
    order = pd.DataFrame({"first": ["L1/2", "L1", "elastic net"], "second": ["L1", "elastic net", "ridge"]})
    if len(steps := tests.merge(order)) == 3:
        claims.difference("Simulation: the order", steps, "Each against the next, by paired t-tests over datasets.")
    nearest, *others = (row for _, row in rivals.iterrows())
    margins = [f"{signed(row['difference'])} over {row['second']}" for row in others]
    sentence = (
        f"Over {len(seeds)} datasets simulated by the paper's recipe, "
        f"{wording.lead('L1/2', nearest['second'], nearest)}"
        f"{f'; its margin is {_listed(margins)}' if margins else ''}."
    )
    claims.find("simulation", sentence)
    ours, best = (percent(seeds[name].mean()) for name in ("L1/2", "true features"))
    return f"{sentence} It scores {ours}, where a model given the true features scores {best}."


def accuracy(tables: Tables, claims: Claims) -> str:
    for name in (names.scores for names in FILES.values() if names.scores in tables):
        _printed_scores(tables, claims, name)
    _judge_readings(tables, claims, "tuned")
    rows = _on_eeg(tables, "significance")
    sentence = (
        f"On {_where(rows)}, by our default reading, L1/2 scores {_standing(rows)}; {_bound(rows)}, "
        "where the paper prints leads of 1 to 8."
    )
    claims.find("accuracy", sentence)
    return sentence


def _kept(tables: Tables) -> pd.DataFrame:
    """Return the mean count of components, with a row for each dataset and a column for each method."""
    saved = [tables[names.kept].query("protocol == 'paper'") for names in FILES.values() if names.kept in tables]
    return pd.concat(saved).set_index(["dataset", "method"]).filter(like="against the rest").mean(axis=1).unstack()


def _printed_counts(table: pd.DataFrame, claims: Claims) -> None:
    counts, (dataset, data) = table.set_index("method"), table[["dataset", "data"]].iloc[0]
    sides = [name for side in CLASSES if (name := f"{side} against the rest") in counts]
    for method in counts.index:
        for number, side in enumerate(sides, 1):
            if (claim := f"{dataset}, {method}: features kept by classifier {number}") in claims:
                claims.number(claim, counts[side][method], data, f"{side}.")
    if "ridge" in counts.index and (claim := f"{dataset}: principal components") in claims:
        claims.number(claim, counts.filter(like="against the rest").loc["ridge"].max(), data, "Ridge keeps them all.")


def sparsity(tables: Tables, claims: Claims) -> str:
    for name in (names.kept for names in FILES.values() if names.kept in tables):
        _printed_counts(tables[name].query("protocol == 'paper'"), claims)
    tests, kept = _on_eeg(tables, "sparsity_tests"), _kept(tables)
    sparse = tests.query("second != 'ridge'").dropna(subset="difference")  # ridge keeps all, so it is no test
    for dataset, rows in sparse.groupby("dataset", sort=False):
        fewer = rows.assign(difference=-rows["difference"], low=-rows["high"], high=-rows["low"])
        listing = ", ".join(f"{method} {count:.0f}" for method, count in kept.loc[dataset].dropna().items())
        note = f"{_TEST} On the log of the count, against the rivals that can drop features."
        claims.difference(f"{_task(dataset)}: sparsity", fewer, note, listing)
    theirs = [f"{name} keeps {_span(kept[name], '.0f')}" for name in sparse["second"].unique()]
    unsure = sparse.query("low <= 0 <= high")["dataset"]
    sentence = (
        f"On {_where(tests)}, L1/2 keeps {_span(kept['L1/2'], '.0f')} components"
        f"{f' where {_listed(theirs)}' if theirs else ''}"
        f"{f' (a gap within the error on {_listed(unsure)})' if len(unsure) else ''}; "
        f"it scores {_standing(_against_l1(_on_eeg(tables, 'significance')))}."
    )
    claims.find("fewer", sentence)
    return sentence


def electrodes(tables: Tables, claims: Claims) -> str:
    sentences = []
    for dataset, rows in tables["top_electrodes"].groupby("dataset", sort=False):
        data, overlap = rows["data"].iloc[0], ""
        if (claim := f"{dataset}: top electrodes") in claims:
            shared = len(set(rows["electrode"]) & set(claims.statement(claim).split()))
            verdict = "untested" if data != "original" else "holds" if shared == 5 else "inconclusive"
            obtained = f"{' '.join(rows['electrode'])}: {shared} in common"
            claims.judged(claim, verdict, obtained, data, "Needs the paper's features; ranks have no test.")
            overlap = f" ({shared} of the paper's five)"
        sentences.append(f"at {_listed(rows['electrode'])} for {dataset}{overlap}")
    if not sentences:
        return "Every L1/2 model is empty."
    return f"On {_where(tables['top_electrodes'])}, the largest weights lie {'; '.join(sentences)}."


def _best_at_equal_sizes(tables: Tables) -> tuple[pd.Series, pd.DataFrame | None]:
    """Return L1/2's largest lead over L1 among the datasets, and that dataset's tests by ``fit`` if there are any."""
    rows = _against_l1(_on_eeg(tables, "equal_size_tests"))
    best = rows.iloc[rows["difference"].argmax()]
    if "equal_size_refit" not in tables:
        return best, None
    refit = _against_l1(_on_eeg(tables, "equal_size_refit"))
    return best, refit[refit["dataset"] == best["dataset"]].set_index("fit")


def equal_sizes(tables: Tables, claims: Claims) -> str:
    _judge_readings(tables, claims, "equal sizes")
    rows, (best, refit) = _on_eeg(tables, "equal_size_tests"), _best_at_equal_sizes(tables)
    if refit is None:
        lead = wording.lead("it", best["second"], best)
        claims.find("informative", f"With equally many features, on L1/2's best task of {_where(rows)}, {lead}.")
    standings = [_standing(own) for _, own in rows.groupby("second", sort=False)]
    return f"On {_where(rows)}, with equally many features, L1/2 scores {'; '.join(standings)}."


def _merit(fits: pd.DataFrame) -> str:
    """Say where a lead at equal sizes comes from."""
    merits = {"refitted": "a better choice of features", "penalised minus refitted": "less shrinkage"}
    if shown := [words for fit, words in merits.items() if fits["low"][fit] > 0]:
        return f"the test shows {_listed(shown)}"
    if fits["low"]["penalised"] > 0:
        return f"{merits[fits['difference'][list(merits)].idxmax()]} seems the larger part, but the test cannot tell"
    return "the test confirms no lead"


def refit(tables: Tables, claims: Claims) -> str:
    best, fits = _best_at_equal_sizes(tables)
    if fits is None:
        return "This run refits no selection."
    sentence = (
        f"With equally many features, L1/2's best margin over {best['second']} is {wording.points(best)}, on "
        f"{best['dataset']} ({best['data']} data); with both refitted alike it is "
        f"{wording.points(fits.loc['refitted']).replace(' points', '').replace('95% interval ', '')}: {_merit(fits)}."
    )
    claims.find("informative", sentence)
    return sentence


def strict(tables: Tables, claims: Claims) -> str:
    tests = _on_eeg(tables, "significance", "strict")
    _judge(claims, tests, "strict protocol")
    gaps = tables["strict_protocol"].query("method == 'L1/2'")
    moves = [f"from {percent(row.paper)} to {percent(row.strict)} on {row.dataset}" for row in gaps.itertuples()]
    sentence = (
        f"On {_where(gaps)}, holding subjects out takes L1/2 {_listed(moves)}. It then scores {_standing(tests)}."
    )
    if "above_chance" not in tables:
        return sentence
    skill = tables["above_chance"].query("method == 'L1/2' and protocol == 'strict'").sort_values("difference").iloc[0]
    return f"{sentence} On {skill['dataset']}, it has {wording.against_chance(skill)}."


def controls(tables: Tables, claims: Claims) -> str:
    shuffled = tables["shuffled_labels"].query("method == 'L1/2'").iloc[0]
    alone = tables["subject_alone"]
    best = alone.iloc[(alone["mean"] - alone["chance"]).argmax()]
    ours = tables["strict_protocol"].query("method == 'L1/2'").set_index("dataset")["paper"][best["dataset"]]
    shortcut = (
        f"In random folds of {best['dataset']}, the subject's name alone scores {percent(best['mean'])}, L1/2 on the "
        f"EEG {percent(ours)}, and the commonest class {percent(best['chance'])}."
    )
    return (
        f"On {_where(alone)}, L1/2 scores {percent(shuffled['mean'])} with shuffled labels, where the commonest class "
        f"gives {percent(shuffled['chance'])}. "
        + (shortcut if best["mean"] > best["chance"] else "The subject's name alone does not beat the commonest class.")
    )


def conclusion(tables: Tables, claims: Claims) -> str:
    simulated, sized = (_against_l1(_against_rivals(tables["simulation_tests"])), _on_eeg(tables, "equal_size_tests"))
    rows, kept, rival = _on_eeg(tables, "significance"), _kept(tables), simulated["second"].iloc[0]
    bound = f" (any lead is at most {100 * rows['high'].max():.1f})" if rows["high"].max() > 0 else ""
    claims.in_short = (
        f"In the paper's simulation, L1/2 scores {_standing(simulated)}. On {_where(rows)}, by our default reading, "
        f"it keeps {_span(kept['L1/2'], '.0f')} features to {rival}'s {_span(kept[rival], '.0f')}, and scores "
        f"{_standing(rows)}{bound}; with equally few features, {_standing(_against_l1(sized))}."
    )
    return claims.in_short


def readings(tables: Tables, claims: Claims) -> str:
    _judge_readings(tables, claims, *_QUESTIONS)
    tests = _against_rivals(tables["readings"]).query("reading != 'default'")
    tuned, refitted = (tests[tests["question"] == name] for name in ("tuned", "refitted"))
    best = tuned.iloc[tuned["difference"].argmax()]
    return (
        f"Under the other readings of {_where(tuned)}, L1/2 scores {_standing(tuned)}. Where it does best "
        f"({best['dataset']}, {best['reading']}), {wording.lead('it', best['second'], best)}."
        + (f" Refitted at equal sizes, it scores {_standing(_against_l1(refitted))}." if len(refitted) else "")
    )


def equation13(tables: Tables, claims: Claims) -> str:
    table = tables["equation13_operator"]
    gap = (table["this library"] - table["brute force"]).abs().max()
    printed, mended = (table[f"equation 11, {name}"].abs().max() for name in ("as printed", "exponent -3/2"))
    obtained = f"equation 11 is off by up to {printed:.3f} as printed, and {mended:.3f} with the exponent -3/2"
    note = "A minimum must solve equation 11. A probable misprint, perhaps of our copy alone."
    claims.comparison("Equation 13", printed < 1e-3, obtained, "original", note)
    return f"At these values, {obtained}. The library's operator is within {gap:.4f} of brute force."


def arithmetic(tables: Tables, claims: Claims) -> str:
    printed_numbers(tables, claims, "printed_arithmetic")
    wrong = [row for row in tables["printed_arithmetic"].itertuples() if claims.verdict(row.claim) == "differs"]
    slips = [
        f"{claims.statement(row.claim)} where its other numbers give {row.implied:.3g} ({row.claim})" for row in wrong
    ]
    return f"The text prints {'; '.join(slips)}." if slips else "The text agrees with the tables."


def ceiling(tables: Tables, claims: Claims) -> str:
    table = tables["simulation_ceiling"]
    reached = table["value"].ge(0.99).groupby([table["label noise"], table["separation"]]).mean()
    noise, separation = reached.idxmax()
    return (
        f"Given the true features, a linear model reaches 99% for {reached[0.01, 1]:.0%} of {table['seed'].nunique()} "
        f"seeds at the default separation and label noise, and for {reached.max():.0%} at a separation of "
        f"{separation:g} with {noise:.0%} random labels."
    )


CHECKS = {
    "simulation": simulation,
    "accuracy": accuracy,
    "sparsity": sparsity,
    "electrodes": electrodes,
    "equal sizes": equal_sizes,
    "refit": refit,
    "strict protocol": strict,
    "controls": controls,
    "conclusion": conclusion,
    "readings": readings,
    "equation 13": equation13,
    "arithmetic": arithmetic,
    "ceiling": ceiling,
}
