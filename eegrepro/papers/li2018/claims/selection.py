"""Section 3.1: the five selectors, by the paper's protocol."""

import numpy as np
import pandas as pd
import scipy.stats

from eegrepro.claims import rules
from eegrepro.claims.ledger import Claims
from eegrepro.claims.saved import Tables, printed_numbers
from eegrepro.claims.wording import percent, span
from eegrepro.evaluation.inference import LEVEL, contrasts, rounding_range
from eegrepro.papers.li2018.best_settings import WINNERS, unpaired_difference
from eegrepro.papers.li2018.claims.sentences import where

SELECTORS = ["chi-squared", "mutual information", "ANOVA F", "RFE", "L1"]
_WHOLE_GRID = {"DEAP": 230, "SEED": 446}
_SUBJECTS = {"DEAP": 32, "SEED": 15}


def best_settings(tables: Tables, claims: Claims) -> str:
    table2, curves = tables["table2_selection"].query("dataset != 'EEGMAT'"), tables["fig3_fig4_values"]
    for (name, method), rows in curves.groupby(["dataset", "method"], sort=False):
        for claim in filter(
            claims.__contains__, [f"{name}, {method}: best setting{end}" for end in ("", " in the text")]
        ):
            whole = len(rows) >= (100 if method == "L1" else _WHOLE_GRID[name])
            accuracy, data = rows.set_index("setting")["mean"], rows["data"].iloc[0]
            claims.best_setting(claim, accuracy, rules.CLOSE, whole, data)
            if method in WINNERS.values() and claims.verdict(claim) == "differs":
                lost = f"It loses {accuracy.max() - accuracy[claims.published(claim)]:.4f} to {accuracy.idxmax():g}"
                claims.skip(claim, data, f"{lost} by our solver, which keeps other features than the scripts' does.")
    for name, winner in WINNERS.items():
        own = table2[(table2["dataset"] == name) & table2["method"].isin(SELECTORS)].set_index("method")
        if len(own) == len(SELECTORS):
            _best_method(claims, name, winner, own, tables["table2_by_subject"])
    leaders = table2[table2["method"] == table2["against"]].set_index("dataset", drop=False)
    if set(WINNERS) <= set(leaders.index):
        gap = pd.DataFrame([unpaired_difference(leaders.loc["SEED"], leaders.loc["DEAP"])])
        rows = gap.rename(columns={"mean": "difference"}).assign(data=leaders["data"]["DEAP"])
        claims.difference("DEAP against SEED", rows, "SEED minus DEAP for the best methods, by Welch's t-test.")
    sentences = []
    for name, row in leaders.iterrows():
        others = table2[(table2["dataset"] == name) & ~table2["method"].isin([row["method"], "no selection"])]
        sentence = f"On {where(row)}, {row['method']} ranks first with {percent(row['mean'])}"
        if len(others):
            clear = " and ".join(others["method"][others["p_paired_holm"] < LEVEL]) or "none of them"
            sentence += f"; the other selectors lie {span(100 * others['lead'].abs(), '.1f')} points behind"
            sentence += f", and the corrected paired test tells {clear} from it"
        sentences.append(f"{sentence}.")
    return " ".join(sentences)


def _best_method(claims: Claims, name: str, winner: str, own: pd.DataFrame, scores: pd.DataFrame) -> None:
    pairs = [(winner, other) for other in SELECTORS if other != winner]
    leads = contrasts(scores[scores["dataset"] == name], ["dataset", "data"], pairs).round({"difference": 5})
    claims.description(f"{name}: the best method", leads, ", ".join(own.index[own["mean"] == own["mean"].max()]))
    reach = 1.96 * np.sqrt(2) * claims.standard_error(f"{name}, L1: AUC")  # unpaired, so on the wide side
    gaps = own["auc"]["L1"] - own["auc"].drop("L1")
    leads = pd.DataFrame({"difference": gaps, "low": gaps - reach, "high": gaps + reach, "data": own["data"]["L1"]})
    claims.description(f"{name}: the best AUC", leads.assign(dataset=name), own["auc"].idxmax())


def _note_rebuilt_columns(table: pd.DataFrame, claims: Claims) -> None:
    """Say of an accuracy that differs if it would be close without the columns that we rebuilt."""
    for _, row in table[table["named in"] == "Table 2"].iterrows():
        claim, alone = f"{row['dataset']}, {row['method']}: accuracy", row["mean, released columns"]
        if claims.verdict(claim) == "differs" and abs(alone - row["printed"]) <= rules.CLOSE:
            note = (
                f"This is with our rebuilt asymmetry columns. On the released ones alone it is {alone:.4f}, and close."
            )
            claims.number(claim, row["mean"], row["data"], note)


def printed(tables: Tables, claims: Claims) -> str:
    table = tables["table2_printed_settings"]
    printed_numbers(tables, claims, "table2_printed_settings")
    original = table[table["data"] == "original"]
    if original.empty:
        return "No printed accuracy can be checked on a part of the data."
    _note_rebuilt_columns(original, claims)
    original = original.assign(gap=100 * (original["mean"] - original["printed"]).abs())
    doubted = original.query("dataset == 'SEED' and method in ['RFE', 'L1'] and `named in` == 'Table 2'")
    sentences = [
        f"On {where(rows.iloc[0])}, our {len(rows)} accuracies lie {rows['gap'].mean():.1f} points from the printed "
        f"ones on average, and {rows['gap'].max():.1f} at most."
        for _, rows in original.drop(doubted.index).groupby("dataset", sort=False)
    ]
    if len(doubted):
        gaps = span(doubted["gap"], ".1f")
        sentences.append(f"That takes RFE and L1 at the scripts' settings; at Table 2's, they lie {gaps} points off.")
    areas = claims.table().query("claim.str.endswith('L1: AUC') and verdict != 'untested'", engine="python")
    if listing := [f"{row.obtained} on {row.claim[:4]}" for row in areas.itertuples()]:
        sentences.append(f"L1's AUC is {' and '.join(listing)}.")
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
    whole = "whole" not in times or times["whole"].all()
    sentences = [
        f"On {'' if whole else 'a few channels of '}{where(rows.iloc[0])}, one fold's search takes "
        + ", ".join(f"{seconds:.1f} s by {name}" for name, seconds in searches.sort_values().items())
        + "."
        for _, rows in times.groupby("dataset", sort=False)
        for searches in [rows.groupby("method")["search"].mean()]
    ]
    times = times[times["method"].isin(SELECTORS)]
    if not whole:
        claims.skip("L1 is the cheapest", times["data"].iloc[0], "A verdict needs all columns: use the paper profile.")
    elif times["method"].nunique() == len(SELECTORS):
        # The paper says neither on which dataset it compared, nor whether one fit or a search.
        kinds = {"search": "search", "seconds": "fit"}
        logs = pd.concat(
            times.assign(value=np.log(times[column]), reading=times["dataset"] + f", {kind}")
            for column, kind in kinds.items()
        )
        leads = contrasts(logs, ["reading", "dataset", "data"], [(other, "L1") for other in SELECTORS if other != "L1"])
        cheapest = logs.pivot_table("value", "reading", "method", sort=False).idxmin(axis=1)
        obtained = "cheapest on " + "; ".join(f"{reading}: {name}" for reading, name in cheapest.items())
        claims.difference("L1 is the cheapest", leads, "Paired log times, on today's scikit-learn.", obtained)
    return " ".join(sentences)
