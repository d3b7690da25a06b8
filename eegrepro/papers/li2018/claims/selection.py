"""Section 3.1: the five selectors, by the paper's protocol and by the strict one."""

import numpy as np
import pandas as pd
import scipy.stats

from eegrepro.claims.ledger import Claims, with_interval
from eegrepro.claims.saved import Tables, printed_numbers
from eegrepro.evaluation.inference import contrasts, estimate, rounding_range
from eegrepro.papers.li2018.best_settings import unpaired_difference

WINNERS = {"DEAP": "L1", "SEED": "RFE"}
SELECTORS = ["chi-squared", "mutual information", "ANOVA F", "RFE", "L1"]
_WHOLE_GRID = {"DEAP": 230, "SEED": 446}
_SUBJECTS = {"DEAP": 32, "SEED": 15}


def _leaders(table2: pd.DataFrame) -> pd.DataFrame:
    return table2[table2["method"] == table2["against"]].set_index("dataset")


def best_settings(tables: Tables, claims: Claims) -> str:
    table2, curves = tables["table2_selection"].query("dataset != 'EEGMAT'"), tables["fig3_fig4_values"]
    for (name, method), rows in curves.groupby(["dataset", "method"], sort=False):
        for claim in filter(
            claims.__contains__, [f"{name}, {method}: best setting{end}" for end in ("", " in the text")]
        ):
            whole = len(rows) >= (100 if method == "L1" else _WHOLE_GRID[name])
            allowed = claims.standard_error(f"{name}, {method}: accuracy")
            claims.best_setting(claim, rows.set_index("setting")["mean"], allowed, whole, rows["data"].iloc[0])
    for name, winner in WINNERS.items():
        own = table2[(table2["dataset"] == name) & table2["method"].isin(SELECTORS)].set_index("method")
        if len(own) == len(SELECTORS):
            _best_method(claims, name, winner, own, tables["table2_by_subject"])
    leaders = _leaders(table2)
    if set(WINNERS) <= set(leaders.index):
        gap = pd.DataFrame([unpaired_difference(leaders.loc["SEED"], leaders.loc["DEAP"])])
        rows = gap.rename(columns={"mean": "difference"}).assign(data=leaders["data"]["DEAP"])
        claims.difference("DEAP against SEED", rows, "SEED minus DEAP for the best methods, by Welch's t-test.")
    clear = table2[(table2["p_paired_holm"] < 0.05) & (table2["method"] != "no selection")]
    best = "; ".join(f"on {name}, {row['method']} with {row['mean']:.3f}" for name, row in leaders.iterrows())
    return (
        f"The most accurate selector is: {best}. It leads another selector significantly in {len(clear)} of "
        f"{(table2['lead'].notna() & (table2['method'] != 'no selection')).sum()} paired tests, "
        "after Holm's correction."
    )


def _best_method(claims: Claims, name: str, winner: str, own: pd.DataFrame, scores: pd.DataFrame) -> None:
    pairs = [(winner, other) for other in SELECTORS if other != winner]
    leads = contrasts(scores[scores["dataset"] == name], ["dataset", "data"], pairs)
    claims.description(f"{name}: the best method", leads, ", ".join(own.index[own["mean"] == own["mean"].max()]))
    reach = 1.96 * np.sqrt(2) * claims.standard_error(f"{name}, L1: AUC")  # unpaired, so on the wide side
    gaps = own["auc"]["L1"] - own["auc"].drop("L1")
    leads = pd.DataFrame({"difference": gaps, "low": gaps - reach, "high": gaps + reach, "data": own["data"]["L1"]})
    claims.description(f"{name}: the best AUC", leads.assign(dataset=name), own["auc"].idxmax())


def printed(tables: Tables, claims: Claims) -> str:
    table = tables["table2_printed_settings"]
    printed_numbers(tables, claims, "table2_printed_settings")
    original = table[table["data"] == "original"]
    if original.empty:
        return "No printed accuracy can be checked on a part of the data."
    sentences = []
    for name, rows in original.groupby("dataset", sort=False):
        gaps = [(rows[column] - rows["printed"]).abs() for column in ("mean", "mean, released columns")]
        sentences.append(
            f"On {name}, our accuracies lie {gaps[0].mean():.4f} from the printed ones on average "
            f"and {gaps[0].max():.4f} "
            f"at most; on the released columns alone, {gaps[1].mean():.4f} and {gaps[1].max():.4f}."
        )
    for name, accuracy in (("SEED", "SEED, RFE: accuracy at the text's setting"), ("DEAP", "DEAP, L1: accuracy")):
        if "untested" not in (claims.verdict(accuracy), claims.verdict(f"{name}, L1: AUC")):
            ours = claims.table().set_index("claim")["obtained"]
            claims.findings[name]["printed"] = (
                f"At the paper's settings, {WINNERS[name]} scores {float(ours[accuracy]):.2%} and L1 has an AUC of "
                f"{float(ours[f'{name}, L1: AUC']):.3f}."
            )
    return " ".join(sentences)


def _anova_p(values: np.ndarray, n: int) -> float:
    """Return the p of a one-way ANOVA of two groups of n, from [mean, SD, mean, SD]."""
    return scipy.stats.ttest_ind_from_stats(*values[:2], n, *values[2:], n).pvalue


def p_values(tables: Tables, claims: Claims) -> str:
    """Recompute Table 2's p-values from its own means and SDs."""
    inputs = {}
    for name, winner in WINNERS.items():
        for method in (each for each in SELECTORS if each != winner):
            claim, n = f"{name}, {method}: p against the best method", _SUBJECTS[name]
            parts = [f"{name}, {each}: {part}" for each in (winner, method) for part in ("accuracy", "SD")]
            inputs[claim] = values = np.array([claims.published(part) for part in parts])
            bounds = rounding_range(lambda each, n=n: _anova_p(each, n), values, 4)  # type: ignore[misc]
            claims.number(claim, _anova_p(values, n), "original", "From the printed means and SDs.", bounds)
    agreeing = sum(claims.verdict(claim) != "differs" for claim in inputs)
    sentence = f"{agreeing} of the {len(inputs)} printed p-values follow from the printed means and SDs."
    table, text = (claims.published(f"SEED, RFE: best setting{end}") for end in ("", " in the text"))
    note = "Table 2's steps for RFE and L1 look swapped: the ROC scripts have 130 features and C = 0.12."
    claims.comparison("SEED, RFE: one setting", table == text, f"{table:g} and {text:g}", "original", note)
    if "table2_printed_settings" not in tables:
        return sentence
    claim = "SEED, ANOVA F: p against the best method"
    ours = tables["table2_printed_settings"].query("dataset == 'SEED' and method == 'ANOVA F' and data == 'original'")
    for mean in ours["mean"]:
        *winner_values, printed_mean, sd = inputs[claim]
        low, high = rounding_range(lambda each: _anova_p(each, 15), [*winner_values, round(mean, 4), sd], 4)
        fits = low <= claims.published(claim) <= high
        sentence += (
            f" For ANOVA F on SEED, the printed mean of {printed_mean} implies p = {_anova_p(inputs[claim], 15):.4f}, "
            f"where the table has {claims.published(claim)}. Our mean, {mean:.4f}, gives {low:.4f} to {high:.4f}"
            + (", so the printed mean is probably a misprint." if fits else ".")
        )
    return sentence


def cost(tables: Tables, claims: Claims) -> str:
    times = tables["selection_cost"]
    papers = times[times["dataset"].isin(WINNERS)]
    times = papers if len(papers) else times
    times = times[times["method"].isin(SELECTORS)]
    cheapest = {
        column: ", ".join(
            f"{own.groupby('method')[column].mean().idxmin()} on {name}" for name, own in times.groupby("dataset")
        )
        for column in ("search", "seconds")
    }
    if times["method"].nunique() == len(SELECTORS):
        # The paper says neither on which dataset it compared, nor whether one fit or a search.
        logs = pd.concat(
            times.assign(value=np.log(times[column]), reading=times["dataset"] + ", " + column) for column in cheapest
        )
        leads = contrasts(logs, ["reading", "dataset", "data"], [(other, "L1") for other in SELECTORS if other != "L1"])
        obtained = f"cheapest search: {cheapest['search']}; cheapest fit: {cheapest['seconds']}"
        claims.difference("L1 is the cheapest", leads, "Paired log times, on today's scikit-learn.", obtained)
    return (
        f"The cheapest search of the paper's grid is: {cheapest['search']}. "
        f"The cheapest single fit is: {cheapest['seconds']}."
    )


def strict(tables: Tables, claims: Claims) -> str:
    gaps, results, sentences = tables["strict_protocol"], tables["results"], []
    for name, leader in _leaders(tables["table2_selection"]).drop("EEGMAT", errors="ignore").iterrows():
        row = gaps.set_index(["dataset", "method"]).loc[name, leader["method"]]
        own = results[(results["dataset"] == name) & (results["method"] == leader["method"])]
        above = pd.Series(estimate(own["value"][own["protocol"] == "strict"] - row["chance"])).rename(
            {"mean": "difference"}
        )
        sentences.append(
            f"On {name}, {leader['method']} goes from {row['paper']:.3f} to {row['strict']:.3f}, a change of "
            f"{with_interval(row)}. That leaves it {with_interval(above)} from chance."
        )
        if name in WINNERS:
            rows = pd.DataFrame([above]).assign(dataset=name, data=row["data"])
            claims.difference(
                f"{name}: above chance by the strict protocol", rows, "Accuracy minus chance, across subjects."
            )
            claims.findings[name]["strict"] = (
                f"With the setting and scaling chosen without the test subject, the best selector here "
                f"({leader['method']}) goes from {row['paper']:.1%} to {row['strict']:.1%}; "
                f"chance is {row['chance']:.1%}."
            )
    return " ".join(sentences)


def controls(tables: Tables, claims: Claims) -> str:
    shuffled = tables["shuffled_labels"].set_index("protocol")
    scaling = tables["subject_scaling"].query("protocol == 'strict'")
    means = scaling.groupby("scaling")["mean"].mean()
    return (
        f"With shuffled labels, the paper's protocol scores {shuffled['mean']['paper']:.3f} and the strict one "
        f"{shuffled['mean']['strict']:.3f}; chance is {shuffled['chance']['strict']:.3f}. By the strict protocol "
        f"and averaged over the methods, {scaling['dataset'].iloc[0]} scores {means['scaled by subject']:.3f} "
        f"with scaling by subject and {means['no scaling']:.3f} without."
    )


def conclusion(tables: Tables, claims: Claims) -> str:
    table = claims.table()
    own = table[table["basis"] == "reproduction"]["verdict"].value_counts()
    numbers, statements = (
        own.reindex(kinds, fill_value=0)
        for kinds in (["exact", "close", "differs"], ["holds", "fails", "inconclusive"])
    )
    if not numbers.sum() + statements.sum():
        return "This run lacks the authors' features, so it reproduces nothing. The summary says what it found."
    words = {"holds": "stays above chance", "fails": "falls below chance", "inconclusive": "cannot be told from chance"}
    strictly = [
        f"accuracy on {name} {words[verdict]}"
        for name in WINNERS
        if (verdict := claims.verdict(f"{name}: above chance by the strict protocol")) in words
    ]
    return (
        f"On the authors' features, {numbers['exact'] + numbers['close']} of {numbers.sum()} printed numbers come out "
        f"exactly or within one standard error. Of {statements.sum()} statements, {statements['holds']} hold, "
        f"{statements['inconclusive']} cannot be decided and {statements['fails']} fail. By the strict protocol, which "
        f"the paper does not claim, {', and '.join(strictly)}."
    )
