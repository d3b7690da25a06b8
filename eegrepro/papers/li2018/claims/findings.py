"""One sentence for each main claim, and the paper in short."""

import pandas as pd

from eegrepro.claims import rules, wording
from eegrepro.claims.ledger import Claims
from eegrepro.claims.saved import Tables
from eegrepro.claims.wording import percent
from eegrepro.papers.li2018.best_settings import WINNERS, headlines
from eegrepro.papers.li2018.claims import added, correlation, searchlight
from eegrepro.papers.li2018.claims.sentences import span, where
from eegrepro.papers.li2018.printed import HEADLINES


def _reproduced(tables: Tables) -> pd.DataFrame:
    """Return the headline numbers that this run has checked on the authors' features, by dataset."""
    table = tables["table2_printed_settings"] if "table2_printed_settings" in tables else HEADLINES.assign(data="")
    return table[table["data"] == "original"].astype({"setting": float}).merge(HEADLINES).set_index("dataset")


def _at_printed(tables: Tables, row: pd.Series) -> str:
    """Say what the scripts' procedure scores, and what that hangs on."""
    ours, alone = row["mean"], row["mean, released columns"]
    seeds = pd.Series([ours])
    if "readings" in tables:
        tried = tables["readings"].query("dataset == @row.name")
        seeds = pd.concat([seeds, tried["mean"][tried["reading"].str.startswith("solver's seed")]])
    over_seeds = f" ({span(100 * seeds, '.1f')}% over solver seeds)" if len(seeds) > 1 else ""
    needs = row.name == "DEAP" and abs(ours - row["printed"]) <= rules.CLOSE < abs(alone - row["printed"])
    proviso = f", but needs the unreleased asymmetry columns that we rebuilt ({percent(alone)} without)"
    return f"{percent(ours)} at the paper's setting{over_seeds}{proviso if needs else ''}"


def _strictly(row: pd.Series, skill: pd.DataFrame) -> str:
    """Write the strict accuracy; with unequal classes, the balanced one."""
    if row["chance"] == 0.5:
        return percent(row["strict"])
    plain = f"{percent(row['strict'])} (the commoner class has {percent(row['chance'])})"
    return wording.against_chance(skill.iloc[0]) if len(skill) else plain


def _accuracy(tables: Tables, row: pd.Series) -> str:
    reproduced, (gain, skill) = _reproduced(tables), added.strict_rows(tables, row)
    checked = row["data"] == "original" and row["dataset"] in reproduced.index
    first = _at_printed(tables, reproduced.loc[row["dataset"]]) if checked else f"{percent(row['paper'])} at its peak"
    then = _strictly(row, skill)
    if row["chance"] == 0.5:
        then += "".join(f", and gains {wording.points(each)} over no selection" for _, each in gain.iterrows())
    return f"On {where(row)}, {row['method']} scores {first}; tuned without the test subject, it reaches {then}."


def accuracies(tables: Tables, claims: Claims) -> None:
    """Give SEED and DEAP their findings. The last other dataset stands in for SEED, and one before it for DEAP."""
    rows = [row for _, row in headlines(tables["strict_protocol"]).iterrows()]
    for main, row in zip(("SEED", "DEAP"), rows[::-1], strict=False):
        claims.find(row["dataset"] if row["dataset"] in WINNERS else main, _accuracy(tables, row))


def _in_short(tables: Tables, one: str, rim: str) -> str:
    row, reproduced = headlines(tables["strict_protocol"]).iloc[-1], _reproduced(tables)
    gain, skill = added.strict_rows(tables, row)
    if len(reproduced) == len(HEADLINES) and row["data"] == "original":
        scores = " and ".join(f"{percent(reproduced['mean'][name])} on {name}" for name in ("SEED", "DEAP"))
        text = f"The authors' features give {scores}; tuned without the test subject, SEED gives"
        selector = "the paper's best selector"
    else:
        text = f"On {where(row)}, {row['method']} peaks at {percent(row['paper'])}; tuned without the test subject"
        text, selector = f"{text}, it gives", "selecting"
    text += f" {_strictly(row, skill)}"
    text += "".join(f", and {selector} gains {wording.points(each)}" for _, each in gain.iterrows())
    carriers = ", and ".join(filter(None, [one, rim]))
    return f"{text}. There, {carriers}." if carriers else f"{text}."


def conclusion(tables: Tables, claims: Claims) -> str:
    one = rim = ""
    if "one_feature" in tables:
        row = tables["one_feature"].iloc[0]
        often = "mostly " if row["folds"] < row["n"] else ""
        usual = f", {often}{row['feature']}," if 2 * row["folds"] > row["n"] else ""
        one = f"one column{usual} scores {percent(row['mean'])}"
    if "rim_and_inner" in tables:
        row = (table := tables["rim_and_inner"]).query("rhythm == 'all'").iloc[0]
        rim = f"rim electrodes score {percent(row['rim'])} against the inner ones' {percent(row['inner'])}"
        rim += added.muscle(table)
    accuracies(tables, claims)
    same_data = tables["fig5_values"]["data"].nunique() == 1  # not so in the smoke profile
    claims.find("mobility", searchlight.best_feature(tables) + (f"; {one}." if one and same_data else "."))
    claims.find("where", searchlight.best_places(tables) + (f"; {rim}." if rim else "."))
    claims.find("correlation", correlation.finding(tables))
    claims.in_short = _in_short(tables, one, rim)
    return claims.in_short


def readings(tables: Tables, claims: Claims) -> str:
    accuracies(tables, claims)  # which may now name the range over the solver's seeds
    return " ".join(
        f"On {where(rows.iloc[0])}, {result} scores {span(100 * rows['mean'], '.1f')}% under the readings tried, "
        f"where the paper has {percent(rows['printed'].iloc[0])}."
        for (_, result), rows in tables["readings"].groupby(["dataset", "result"], sort=False)
    )
