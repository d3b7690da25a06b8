"""One sentence for each main claim, and the paper in short."""

import pandas as pd

from eegrepro.claims import rules, wording
from eegrepro.claims.ledger import Claims
from eegrepro.claims.saved import Tables
from eegrepro.claims.wording import percent, span
from eegrepro.papers.li2018.best_settings import WINNERS, headlines
from eegrepro.papers.li2018.claims import added, correlation, searchlight
from eegrepro.papers.li2018.claims.sentences import adds, where
from eegrepro.papers.li2018.printed import HEADLINES

_SEED_HEADLINE = "SEED, RFE: accuracy at the text's setting"
_IN_WORDS = {"RFE": "recursive feature elimination", "L1": "L1 selection"}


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
    setting = "the setting in the paper's text" if row.name == "SEED" else "the paper's setting"  # Table 2's differs
    return f"{percent(ours)} at {setting}{over_seeds}{proviso if needs else ''}"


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
        then += "".join(f" and {adds(each)}" for _, each in gain.iterrows())
    method = _IN_WORDS.get(row["method"], row["method"])
    return f"On {where(row)}, {method} scores {first}; tuned and scaled without the test subject, it reaches {then}."


def accuracies(tables: Tables, claims: Claims) -> None:
    """Give SEED and DEAP their findings. The last other dataset stands in for SEED, and one before it for DEAP."""
    rows = [row for _, row in headlines(tables["strict_protocol"]).iterrows()]
    for main, row in zip(("SEED", "DEAP"), rows[::-1], strict=False):
        claims.find(row["dataset"] if row["dataset"] in WINNERS else main, _accuracy(tables, row))


def _in_short(tables: Tables, claims: Claims) -> str:
    row, reproduced = headlines(tables["strict_protocol"]).iloc[-1], _reproduced(tables)
    gain, skill = added.strict_rows(tables, row)
    if (row["dataset"], row["data"]) == ("SEED", "original") and "SEED" in reproduced.index:
        agrees = claims.verdict(_SEED_HEADLINE) in ("exact", "close")
        printed, ours = claims.published(_SEED_HEADLINE), percent(reproduced["mean"]["SEED"])
        outcome = f"is reproduced within a point ({ours})" if agrees else f"comes out at {ours}"
        text, selector = f"The paper's {printed:.0%} on SEED {outcome}", "the selector behind it"
    else:
        method = _IN_WORDS.get(row["method"], row["method"])
        text, selector = f"On {where(row)}, {method} peaks at {percent(row['paper'])}", "it"
    text += f"; tuned and scaled without the test subject, {selector} reaches {_strictly(row, skill)}"
    text += "".join(f" and {adds(each, interval=False)}" for _, each in gain.iterrows()) + "."
    if "rim_and_inner" in tables and (muscle := added.muscle(table := tables["rim_and_inner"])):
        lead = table.set_index("rhythm")["difference"]["all"]
        text += f" Electrodes on the cap's rim beat the inner ones by {100 * lead:.1f} points{muscle}."
    return text


def conclusion(tables: Tables, claims: Claims) -> str:
    one = rim = ""
    if "one_feature" in tables:
        row = tables["one_feature"].iloc[0]
        often = "mostly " if row["folds"] < row["n"] else ""
        usual = f", {often}{row['feature']}," if 2 * row["folds"] > row["n"] else ""
        one = f"a single column{usual} scores {percent(row['mean'])}"
    if "rim_and_inner" in tables:
        row = (table := tables["rim_and_inner"]).query("rhythm == 'all'").iloc[0]
        rim = f"the cap's rim scores {percent(row['rim'])} and its inside {percent(row['inner'])}"
        rim += added.muscle(table)
    accuracies(tables, claims)
    same_data = tables["fig5_values"]["data"].nunique() == 1  # not so in the smoke profile
    claims.find("mobility", searchlight.best_feature(tables) + (f"; {one}." if one and same_data else "."))
    claims.find("where", searchlight.best_places(tables) + (f"; {rim}." if rim else "."))
    claims.find("correlation", correlation.finding(tables))
    claims.in_short = _in_short(tables, claims)
    return claims.in_short


def readings(tables: Tables, claims: Claims) -> str:
    accuracies(tables, claims)  # which may now name the range over the solver's seeds
    return " ".join(
        f"On {where(rows.iloc[0])}, {result} scores {span(100 * rows['mean'], '.1f')}% under the readings tried, "
        f"where the paper has {percent(rows['printed'].iloc[0])}."
        for (_, result), rows in tables["readings"].groupby(["dataset", "result"], sort=False)
    )
