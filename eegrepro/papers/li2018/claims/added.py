"""What we add: the strict protocol, what carries the accuracy, and the controls."""

import pandas as pd

from eegrepro.claims import wording
from eegrepro.claims.ledger import Claims
from eegrepro.claims.saved import Tables
from eegrepro.claims.wording import percent, series, span
from eegrepro.papers.li2018.best_settings import WINNERS, headlines
from eegrepro.papers.li2018.claims.sentences import adds, where
from eegrepro.papers.li2018.tables import gains


def strict_rows(tables: Tables, row: pd.Series) -> tuple[pd.DataFrame, pd.DataFrame]:
    """Return a method's strict gain over no selection, and its balanced accuracy. Either may have no row."""
    results = tables["results"]
    leads = gains(results[(results["dataset"] == row["dataset"]) & (results["protocol"] == "strict")])
    skill = tables["strict_above_chance"] if "strict_above_chance" in tables else results[:0]
    own = (skill["dataset"] == row["dataset"]) & (skill["method"] == row["method"])
    return leads[leads["first"] == row["method"]], skill[own]


def strict(tables: Tables, claims: Claims) -> str:
    sentences = []
    for _, row in headlines(tables["strict_protocol"]).iterrows():
        name, (gain, skill) = row["dataset"], strict_rows(tables, row)
        for claim, rows, note in (
            (f"{name}: a gain from selection by the strict protocol", gain, "Accuracy minus that without selection"),
            (f"{name}: above chance by the strict protocol", skill, "Balanced accuracy minus chance"),
        ):
            if name in WINNERS and len(rows):
                claims.difference(claim, rows, f"{note}, for {row['method']}, across subjects.")
            elif name in WINNERS:
                claims.skip(claim, row["data"], "The notebook that ran does not compute this.")
        sentence = (
            f"On {where(row)}, {row['method']} scores {percent(row['paper'])} at its peak and "
            f"{percent(row['strict'])} by the strict protocol"
        )
        sentence += "".join(f", with {wording.against_chance(each)}" for _, each in skill.iterrows())
        sentence += "".join(f"; it then {adds(each)}" for _, each in gain.iterrows())
        sentences.append(f"{sentence}.")
    return " ".join(sentences)


def one_feature(tables: Tables, claims: Claims) -> str:
    row = tables["one_feature"].iloc[0]
    lead = pd.Series({"difference": row["lead"], "low": row["lead_low"], "high": row["lead_high"]})
    return (
        f"On {where(row)}, one column scores {percent(row['mean'])}, and in {row['folds']} of {row['n']} folds it is "
        f"{row['feature']}; that is {wording.points(lead)} against {row['against']}, the best selector, at its peak."
    )


def muscle(table: pd.DataFrame) -> str:
    """Return a clause on muscle if the rim leads, does so in a fast rhythm, and leads most there."""
    leads = table.set_index("rhythm")
    alone = leads.drop("all")
    top = alone["difference"].idxmax()
    fits = leads["low"]["all"] > 0 and top in ("beta", "gamma") and alone["low"][top] > 0
    return ", which fits muscle activity without proving it" if fits and leads["data"][top] != "simulated" else ""


def rim(tables: Tables, claims: Claims) -> str:
    if "rim_and_inner" not in tables:
        return "This cap lacks 10-05 names on the rim or inside it, so the two cannot be compared."
    table = tables["rim_and_inner"]
    whole, alone = table[table["rhythm"] == "all"], table[table["rhythm"] != "all"]
    claims.difference("Rim against inner electrodes", whole, "All columns of either part, paired by subject.")
    row, clear = whole.iloc[0], alone["rhythm"][alone["low"] > 0]
    by_rhythm = series(f"{wording.signed(each.difference)} in {each.rhythm}" for each in alone.itertuples())
    return (
        f"On {where(row)}, the {row['rim_electrodes']} rim electrodes score {percent(row['rim'])} and the "
        f"{row['inner_electrodes']} inner ones {percent(row['inner'])}, a difference of {wording.points(row)}"
        f"{muscle(table)}. By rhythm it is {by_rhythm}; the test confirms a lead in "
        f"{series(clear) if len(clear) else 'none'}."
    )


def subject_scaling(tables: Tables, claims: Claims) -> str:
    table = tables["subject_power"]
    powers, data = span(table["power"], ".0f"), table["data"].iloc[0]
    test = "Ten of 15 trials are kept, so their mean power is at most 1.5 after z-scoring, and 1 after scaling to ±1."
    claims.comparison("SEED: scaled by subject", scaled := table["power"].max() <= 1.5, powers, data, test)
    return (
        f"In the authors' SEED features, a subject's mean beta power at T7 is {powers}; scaling by subject would "
        f"leave at most 1.5, so they {'may have been' if scaled else 'were not'} scaled that way."
    )


def controls(tables: Tables, claims: Claims) -> str:
    shuffled = tables["shuffled_labels"].set_index("protocol")
    honest = shuffled.assign(dataset=shuffled["dataset"].str.removesuffix(", shuffled")).loc["strict"]
    scaling = tables["subject_scaling"].query("protocol == 'strict'")
    means = scaling.groupby("scaling")["mean"].mean()
    return (
        f"With shuffled labels on {where(honest)}, the paper's protocol scores {percent(shuffled['mean']['paper'])} "
        f"and the strict one {percent(honest['mean'])} (95% interval {percent(max(honest['low'], 0))} to "
        f"{percent(min(honest['high'], 1))}; chance is {percent(honest['chance'])}). On {where(scaling.iloc[0])}, the "
        f"methods' strict accuracy averages {percent(means['scaled by subject'])} with scaling by subject and "
        f"{percent(means['no scaling'])} without; with {scaling['n'].iloc[0]} subjects, each is uncertain by about "
        f"{100 * (scaling['high'] - scaling['mean']).median():.0f} points."
    )
