"""The claims of Chen et al. 2020. Our data or our guesses differ from the paper's, so its results are replicated."""

from itertools import product

import pandas as pd

from eegrepro.claims import wording
from eegrepro.claims.ledger import Claims
from eegrepro.claims.saved import Tables, printed_numbers
from eegrepro.claims.wording import percent, series, signed
from eegrepro.evaluation.inference import negated
from eegrepro.papers.chen2020.phrases import ahead_on, doubt, span, standing, where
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


def _best_by_name(tables: Tables) -> pd.Series:
    """Return the dataset where the subject's name alone gains most over chance, with L1/2's accuracy as ``ours``."""
    alone = tables["subject_alone"]
    best = alone.iloc[(alone["mean"] - alone["chance"]).argmax()].copy()
    best["ours"] = tables["strict_protocol"].query("method == 'L1/2'").set_index("dataset")["paper"][best["dataset"]]
    return best


def _ruled_out(tables: Tables) -> str | None:
    """Return the substitute dataset, if any, in whose random folds the subject's name does as well as the EEG."""
    if "subject_alone" not in tables:
        return None
    best = _best_by_name(tables)
    suffices = best["mean"] > best["chance"] and best["ours"] <= best["high"]
    return best["dataset"] if suffices and best["data"] == "substitute" else None


def _quotable(tables: Tables, name: str) -> pd.DataFrame:
    """Return the tests in random folds, less a dataset that the control has ruled out, unless it is the only one."""
    rows = _on_eeg(tables, name)
    return rows[rows["dataset"] != _ruled_out(tables)] if rows["dataset"].nunique() > 1 else rows


def _saved(tables: Tables, kind: str) -> list[pd.DataFrame]:
    """Return each dataset's table of ``scores`` or of features ``kept``, by the paper's protocol."""
    names = (getattr(files, kind) for files in FILES.values())
    return [tables[name].query("protocol == 'paper'") for name in names if name in tables]


def _printed_scores(report: pd.DataFrame, claims: Claims) -> None:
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
    _printed_scores(tables["table1_scores_simulation"], claims)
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
        f"{f'; its margin is {series(margins)}' if margins else ''}."
    )
    claims.find("simulation", sentence)
    ours, best = (percent(seeds[name].mean()) for name in ("L1/2", "true features"))
    return f"{sentence} It scores {ours}, where a model given the true features scores {best}."


def recovery(tables: Tables, claims: Claims) -> str:
    noise = tables["simulation_recovery"].set_index("method")["noise columns (of 993)"].dropna()
    counts = [f"{method} keeps {round(count, 1):g}" for method, count in noise.items()]
    return f"Of the simulation's 993 noise columns, {series(counts)}, on average."


def accuracy(tables: Tables, claims: Claims) -> str:
    _printed_scores(pd.concat(_saved(tables, "scores")), claims)
    _judge_readings(tables, claims, "tuned")
    return _find_accuracy(tables, claims)


def _find_accuracy(tables: Tables, claims: Claims) -> str:
    rows = _quotable(tables, "significance")
    most = 100 * rows["high"].max()
    sentence = (
        f"On {where(rows)}, by our reading of the method, L1/2 scores {standing(rows)}, where the paper has it 1 to 8 "
        f"points above; the 95% intervals allow {f'a lead of at most {most:.1f} points' if most > 0 else 'no lead'}."
    )
    claims.find("accuracy", sentence)
    return sentence


def _kept(tables: Tables) -> pd.DataFrame:
    """Return the mean count of components, with a row for each dataset and a column for each method."""
    counts = pd.concat(_saved(tables, "kept")).set_index(["dataset", "method"])
    return counts.filter(like="against the rest").mean(axis=1).unstack()


def _printed_counts(table: pd.DataFrame, claims: Claims) -> None:
    sides = [name for side in CLASSES if (name := f"{side} against the rest") in table]
    for _, row in table.iterrows():
        for number, side in enumerate(sides, 1):
            if (claim := f"{row.dataset}, {row.method}: features kept by classifier {number}") in claims:
                claims.number(claim, row[side], row.data, f"{side}.")
        if row.method == "ridge" and (claim := f"{row.dataset}: principal components") in claims:
            claims.number(claim, row[sides].max(), row.data, "Ridge keeps them all.")


def _sparse(tests: pd.DataFrame) -> pd.DataFrame:
    return tests.query("second != 'ridge'").dropna(subset="difference")  # ridge keeps all, so it is no test


def sparsity(tables: Tables, claims: Claims) -> str:
    for table in _saved(tables, "kept"):
        _printed_counts(table, claims)
    sparse, kept = _sparse(_on_eeg(tables, "sparsity_tests")), _kept(tables)
    for dataset, rows in sparse.groupby("dataset", sort=False):
        listing = ", ".join(f"{method} {count:.0f}" for method, count in kept.loc[dataset].dropna().items())
        note = f"{_TEST} On the log of the count, against the rivals that can drop features."
        claims.difference(f"{_task(dataset)}: sparsity", negated(rows), note, listing)
    return _find_fewer(tables, claims)


def _find_fewer(tables: Tables, claims: Claims) -> str:
    tests = _quotable(tables, "sparsity_tests")
    sparse, kept = _sparse(tests), _kept(tables).loc[tests["dataset"]]
    theirs = [f"{name} keeps {span(kept[name], '.0f')}" for name in sparse["second"].unique()]
    scores = _against_l1(_quotable(tables, "significance"))
    sentence = (
        f"On {where(tests)}, L1/2 keeps {span(kept['L1/2'], '.0f')} features"
        f"{f' where {series(theirs)}{doubt(sparse)}' if theirs else ''}; it scores {standing(scores)}{doubt(scores)}."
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
        sentences.append(f"at {series(rows['electrode'])} for {dataset}{overlap}")
    if not sentences:
        return "Every L1/2 model is empty."
    return f"On {where(tables['top_electrodes'])}, the largest weights lie {'; '.join(sentences)}."


def equal_sizes(tables: Tables, claims: Claims) -> str:
    _judge_readings(tables, claims, "equal sizes")
    rows = _on_eeg(tables, "equal_size_tests")
    best = _against_l1(rows).sort_values("difference").iloc[-1]
    sentence = (
        f"On {where(rows)}, with equally many features, L1/2 scores {standing(rows)}{doubt(rows)}; "
        f"its best margin over {best['second']} is {wording.points(best)}, on {best['dataset']}."
    )
    if "equal_size_refit" not in tables:
        claims.find("informative", sentence)
    return sentence


def refit(tables: Tables, claims: Claims) -> str:
    if "equal_size_refit" not in tables:
        return "This run refits no selection."
    fits = _against_l1(_quotable(tables, "equal_size_refit")).groupby("fit")
    whole, choice, shrinkage = map(fits.get_group, ["penalised", "refitted", "penalised minus refitted"])
    parts = {"the first": choice, "the second": shrinkage}
    shown = [f"{name} on {clear}" for name, rows in parts.items() if (clear := ahead_on(rows))]
    neither = f"the total on {clear}, but neither part" if (clear := ahead_on(whole)) else "neither gain"
    sentence = (
        f"On {where(whole)}, with equally many features, L1/2 scores {standing(whole)}: "
        f"{span(100 * choice['difference'], '+z.1f')} from its choice of features (at most "
        f"{signed(choice['high'].max())}, at 95% confidence), and {span(100 * shrinkage['difference'], '+z.1f')} from "
        f"shrinking their weights less; the test confirms {', and '.join(shown) or neither}."
    )
    claims.find("informative", sentence)
    return sentence


def strict(tables: Tables, claims: Claims) -> str:
    tests = _on_eeg(tables, "significance", "strict")
    _judge(claims, tests, "strict protocol")
    gaps = tables["strict_protocol"].query("method == 'L1/2'")
    moves = [f"from {percent(row.paper)} to {percent(row.strict)} on {row.dataset}" for row in gaps.itertuples()]
    sentence = (
        f"On {where(gaps)}, holding subjects out takes L1/2 {series(moves)}. "
        f"It then scores {standing(tests)}{doubt(tests)}."
    )
    if "above_chance" not in tables:
        return sentence
    skill = tables["above_chance"].query("method == 'L1/2' and protocol == 'strict'").sort_values("difference").iloc[0]
    return f"{sentence} On {skill['dataset']}, it has {wording.against_chance(skill)}."


def controls(tables: Tables, claims: Claims) -> str:
    shuffled = tables["shuffled_labels"].query("method == 'L1/2'").iloc[0]
    best = _best_by_name(tables)
    shortcut = "The subject's name alone does not beat the commonest class."
    if best["mean"] > best["chance"]:
        shortcut = (
            f"In random folds of {best['dataset']}, the subject's name alone scores {percent(best['mean'])}, L1/2 on "
            f"the EEG {percent(best['ours'])}, and the commonest class {percent(best['chance'])}."
        )
    if _ruled_out(tables):
        shortcut += " So these folds give no verdict on accuracy."
        for kind, rival in product(_QUESTIONS.values(), RIVALS):
            claims.withhold(f"{best['dataset']}, {kind}: L1/2 against {rival}", "The subject's name does as well.")
    return (
        f"On {where(tables['subject_alone'])}, L1/2 scores {percent(shuffled['mean'])} with shuffled labels, "
        f"where the commonest class gives {percent(shuffled['chance'])}. {shortcut}"
    )


def _eeg_in_short(tables: Tables) -> str:
    tuned, sized = (_against_l1(_quotable(tables, name)) for name in ("significance", "equal_size_tests"))
    if _ruled_out(tables) in set(tuned["dataset"]):
        return f"On {where(tuned)} the subject's name scores as well as the EEG, so random folds give no verdict."
    kept, rival = _kept(tables).loc[tuned["dataset"]].mean(), tuned["second"].iloc[0]
    return (
        f"On {where(tuned)} it keeps about {kept['L1/2']:.0f} features to {rival}'s {kept[rival]:.0f} and scores "
        f"{standing(tuned)}{doubt(tuned)}; with equally many features, its margin is "
        f"{span(100 * sized['difference'], '+z.1f')} points{doubt(sized)}."
    )


def conclusion(tables: Tables, claims: Claims) -> str:
    if _ruled_out(tables):  # the findings were worded before the control
        for find in (_find_accuracy, _find_fewer, refit):
            find(tables, claims)
    simulated = _against_l1(_against_rivals(tables["simulation_tests"]))
    in_simulation = f"In our version of the paper's simulation, L1/2 scores {standing(simulated)}{doubt(simulated)}."
    claims.in_short = f"{in_simulation} {_eeg_in_short(tables)}"
    return claims.in_short


def readings(tables: Tables, claims: Claims) -> str:
    _judge_readings(tables, claims, *_QUESTIONS)
    tuned = _against_rivals(tables["readings"]).query("reading != 'default' and question == 'tuned'")
    best = tuned.iloc[tuned["difference"].argmax()]
    return (
        f"On {where(tuned)}, under the other readings, L1/2 scores {standing(tuned)}{doubt(tuned)}. Its best margin "
        f"is {wording.points(best)}, over {best['second']} on {best['dataset']} ({best['reading']})."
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
    slips = [f"{row.claim}, {claims.statement(row.claim)} instead of {row.implied:.3g}." for row in wrong]
    return f"The text disagrees with the tables. {' '.join(slips)}" if slips else "The text agrees with the tables."


def ceiling(tables: Tables, claims: Claims) -> str:
    designs = tables["simulation_ceiling"].groupby(["label noise", "separation"])["value"]
    default = designs.get_group((0.01, 1))
    return (
        f"Given the true features, a linear model averages {percent(default.mean())} at the default separation and "
        f"label noise, where the best of {len(default)} seeds gives {percent(default.max())}. In the easiest design "
        f"it averages {percent(designs.mean().max())}."
    )


CHECKS = {
    "simulation": simulation,
    "recovery": recovery,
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
