"""The claims of Chen et al. 2020. Our data or our guesses differ from the paper's, so all are replications."""

import pandas as pd

from eegrepro.claims import wording
from eegrepro.claims.ledger import Claims
from eegrepro.claims.saved import Tables

RIVALS = ["L1", "ridge", "elastic net"]
_CLASSES = ["neutral", "positive", "negative"]
_TEST = "Corrected resampled t-test."


def _task(dataset: str) -> str:
    """Own and simulated data stand in for SEED."""
    return dataset.replace("Own", "SEED").replace("Simulated", "SEED")


def _against_rivals(table: pd.DataFrame) -> pd.DataFrame:
    return table[(table["first"] == "L1/2") & table["second"].isin(RIVALS)]


def _printed_scores(tables: Tables, claims: Claims, name: str) -> None:
    report = tables[name].query("protocol == 'paper'")
    for (dataset, method), rows in report.groupby(["dataset", "method"], sort=False):
        claims.class_report(f"{dataset}, {method}", rows, rows["data"].iloc[0])


def equation13(tables: Tables, claims: Claims) -> str:
    table = tables["equation13_operator"]
    gap = (table["this library"] - table["brute force"]).abs().max()
    printed, mended = (table[f"equation 11, {name}"].abs().max() for name in ("as printed", "exponent -3/2"))
    obtained = f"equation 11 is off by up to {printed:.3f} as printed, and {mended:.3f} with the exponent -3/2"
    note = "A probable misprint, perhaps of our copy alone. It does not bear on the paper's results."
    claims.judged("Equation 13", "holds" if printed < 1e-3 else "inconclusive", obtained, "original", note)
    return f"At these values, {obtained}. The library's operator is within {gap:.4f} of brute force."


def simulation(tables: Tables, claims: Claims) -> str:
    _printed_scores(tables, claims, "table1_scores_simulation")
    tests = tables["simulation_tests"]
    for rival, rows in _against_rivals(tests).groupby("second"):
        claims.difference(f"Simulation, paper protocol: L1/2 against {rival}", rows, "Paired t-test over datasets.")
    steps = tests.merge(
        pd.DataFrame({"first": ["L1/2", "L1", "elastic net"], "second": ["L1", "elastic net", "ridge"]})
    )
    if len(steps) == 3:
        claims.difference("Simulation: the order", steps, "Each against the next, by paired t-tests over datasets.")
    seeds = tables["simulation_by_seed"].dropna()
    claims.findings["simulation"]["order"] = sentence = (
        f"Over {len(seeds)} simulated datasets L1/2 scores {seeds['L1/2'].mean():.3f}, where a model given the true "
        f"features scores {seeds['true features'].mean():.3f}. Its leads: over {wording.each(_against_rivals(tests))}."
    )
    return sentence


def ceiling(tables: Tables, claims: Claims) -> str:
    table = tables["simulation_ceiling"]
    reached = table.assign(reached=table["value"] >= 0.99).groupby(["label noise", "separation"])["reached"].mean()
    parts = [
        f"with {noise:.0%} random labels, "
        + ", ".join(f"{share:.0%} at {gap:g}" for gap, share in reached[noise].items())
        for noise in reached.index.unique("label noise")
    ]
    seeds = table["seed"].nunique()
    return f"The share of {seeds} seeds whose ceiling is 0.99 or more, by separation: {'; '.join(parts)}."


def accuracy(tables: Tables, claims: Claims) -> str:
    for name in ("table2_scores_beta", "table4_scores_all_bands", "table6_scores_deap"):
        if name in tables:
            _printed_scores(tables, claims, name)
    readings = _against_rivals(tables["readings"]).query("question == 'tuned'")
    for (dataset, rival), rows in readings.groupby(["dataset", "second"], sort=False):
        claims.difference(f"{_task(dataset)}, paper protocol: L1/2 against {rival}", rows, _TEST)
    default = readings[readings["reading"] == readings["reading"].iloc[0]]
    failing = claims.table().query("main == 'accuracy' and verdict == 'fails'")
    claims.findings["accuracy"]["tuned"] = sentence = (
        f"With each penalty tuned, L1/2 is {wording.tally(default)}. Over all readings it is "
        f"{wording.tally(readings)}. In {len(failing)} comparisons, every reading rules out the printed gain."
    )
    return sentence


def sparsity(tables: Tables, claims: Claims) -> str:
    listings = []
    for name in filter(tables.__contains__, ("table3_kept_beta", "table5_kept_all_bands", "table7_kept_deap")):
        table = tables[name].query("protocol == 'paper'").set_index("method")
        counts, (dataset, data) = table.filter(like="against the rest"), table[["dataset", "data"]].iloc[0]
        sides = [f"{side} against the rest" for side in _CLASSES if f"{side} against the rest" in counts]
        for method in table.index:
            for number, side in enumerate(sides, 1):
                if (claim := f"{dataset}, {method}: features kept by classifier {number}") in claims:
                    claims.number(claim, counts[side][method], data, f"{side}.")
        if "ridge" in table.index and (claim := f"{dataset}: principal components") in claims:
            claims.number(claim, counts.loc["ridge"].max(), data, "Ridge keeps them all.")
        listing = ", ".join(f"{method} {count:.0f}" for method, count in counts.mean(axis=1).items())
        rows = _against_rivals(tables["sparsity_tests"]).query("dataset == @dataset")
        fewer = rows.assign(difference=-rows["difference"], low=-rows["high"], high=-rows["low"])
        claims.difference(f"{_task(dataset)}: sparsity", fewer, f"{_TEST} On the log of the count.", listing)
        listings.append(f"{dataset}: {listing}")
    claims.findings["fewer"]["kept"] = sentence = f"Components kept on average. {'. '.join(listings)}."
    return sentence


def equal_sizes(tables: Tables, claims: Claims) -> str:
    readings = _against_rivals(tables["readings"]).query("question == 'equal sizes'")
    for (dataset, rival), rows in readings.groupby(["dataset", "second"], sort=False):
        claims.difference(f"{_task(dataset)}, equal sizes: L1/2 against {rival}", rows, f"{_TEST} Mean over budgets.")
    default = readings[readings["reading"] == readings["reading"].iloc[0]]
    claims.findings["informative"]["sizes"] = sentence = (
        f"At equal numbers of features, L1/2 is {wording.tally(default)}. Against L1 alone: "
        f"{wording.each(default[default['second'] == 'L1'], 'dataset')}."
    )
    return f"{sentence} Over all readings it is {wording.tally(readings)}."


def electrodes(tables: Tables, claims: Claims) -> str:
    sentences = []
    for dataset, rows in tables["top_electrodes"].groupby("dataset", sort=False):
        if (claim := f"{dataset}: top electrodes") in claims:
            shared = set(rows["electrode"]) & set(claims.statement(claim).split())
            obtained = f"{' '.join(rows['electrode'])}: {len(shared)} in common"
            verdict = (
                "untested" if rows["data"].iloc[0] != "original" else "holds" if len(shared) == 5 else "inconclusive"
            )
            claims.judged(
                claim, verdict, obtained, rows["data"].iloc[0], "Needs the paper's features; ranks have no test."
            )
        sentences.append(f"{dataset}: {', '.join(rows['electrode'])}.")
    return f"The largest weights. {' '.join(sentences)}" if sentences else "Every L1/2 model is empty."


def strict(tables: Tables, claims: Claims) -> str:
    tests = _against_rivals(tables["significance"]).query("protocol == 'strict'")
    for (dataset, rival), rows in tests.groupby(["dataset", "second"], sort=False):
        claims.difference(f"{_task(dataset)}, strict protocol: L1/2 against {rival}", rows, _TEST)
    gaps = tables["strict_protocol"].query("method == 'L1/2'")
    shuffled = tables["shuffled_labels"].query("method == 'L1/2'").iloc[0]
    return (
        f"{wording.protocol_change(gaps)} With subjects held out, it is {wording.tally(tests)}. With shuffled labels "
        f"it scores {shuffled['mean']:.3f}, where chance is {shuffled['chance']:.3f}."
    )


def conclusion(tables: Tables, claims: Claims) -> str:
    return wording.outcomes(
        claims,
        {
            "simulation": "That L1/2 wins the simulation",
            "accuracy": "That it is more accurate on EEG",
            "fewer": "That it keeps fewer features",
            "informative": "That it does more with as many",
        },
    )


CHECKS = {
    "equation 13": equation13,
    "simulation": simulation,
    "ceiling": ceiling,
    "accuracy": accuracy,
    "sparsity": sparsity,
    "equal sizes": equal_sizes,
    "electrodes": electrodes,
    "strict protocol": strict,
    "conclusion": conclusion,
}
