"""The long table of scores, reshaped into the notebook's tables."""

from typing import NamedTuple

import numpy as np
import pandas as pd

from eegrepro.evaluation.inference import balanced, contrasts, per_split, summarise
from eegrepro.study import Study

KEYS = ["dataset", "protocol", "data"]
REPORT = ["dataset", "protocol", "method", "data"]


class Files(NamedTuple):
    """The names of a dataset's outputs, which carry the numbers of the paper's tables and figures."""

    scores: str
    kept: str
    confusion: str


FILES = {
    "beta": Files("table2_scores_beta", "table3_kept_beta", "fig3_confusion_beta"),
    "all bands": Files("table4_scores_all_bands", "table5_kept_all_bands", "fig4_confusion_all_bands"),
    "DEAP": Files("table6_scores_deap", "table7_kept_deap", "confusion_deap"),
}


def files(dataset: str) -> Files:
    return next(names for ending, names in FILES.items() if dataset.endswith(ending))


def rivals(scores: pd.DataFrame) -> list[tuple[str, str]]:
    """Pair L1/2 with each other method."""
    return [("L1/2", other) for other in scores["method"].unique() if other != "L1/2"]


def order_tests(scores: pd.DataFrame) -> pd.DataFrame:
    """Test L1/2 against each rival, and each rival against the next in the paper's order."""
    steps = [pair for pair in [("L1", "elastic net"), ("elastic net", "ridge")] if set(pair) <= set(scores["method"])]
    return contrasts(scores, KEYS, rivals(scores) + steps)


def by_question(scores: pd.DataFrame) -> pd.DataFrame:
    """Split names of the form ``(method, question, budget)`` into columns. A plain name was tuned freely."""
    parts = [name if isinstance(name, tuple) else (name, "tuned", 0) for name in scores["method"]]
    return scores.reset_index(drop=True).assign(**pd.DataFrame(parts, columns=["method", "question", "budget"]))


def leads(scores: pd.DataFrame, *apart: str) -> pd.DataFrame:
    """Test L1/2 minus each rival. Budgets are averaged, unless they are kept ``apart``."""
    by = [*KEYS, *apart]
    return contrasts(per_split(scores, by), by, rivals(scores))


def accuracy_leads(scores: pd.DataFrame, *apart: str) -> pd.DataFrame:
    """Return ``leads`` with the column ``rival_beats_chance``, by the interval of the rival's balanced accuracy."""
    by = [*KEYS, *apart]
    fair = balanced(scores, [*by, "method"])
    skill = summarise(per_split(fair.assign(value=fair["value"] - fair["chance"]), by), [*by, "method"])
    beats = skill.set_index([*by, "method"])["low"].gt(0).rename("rival_beats_chance")
    return leads(scores, *apart).join(beats, [*by, "second"])


def readings(scores: pd.DataFrame) -> pd.DataFrame:
    """Test each question under each reading. The paper's protocol is the default, and the strict one is none."""
    tests = accuracy_leads(scores.query("protocol != 'strict'"), "question")
    tests.insert(0, "reading", tests.pop("protocol").replace({"paper": "default"}))
    return tests.iloc[tests["question"].factorize()[0].argsort(kind="stable")]


def refits(sized: pd.DataFrame) -> pd.DataFrame:
    """Test L1/2's lead with the penalised weights and with refitted ones, and what the refit takes from it."""
    penalised, refitted = (sized[sized["question"] == name] for name in ("equal sizes", "refitted"))
    change = penalised.assign(value=penalised["value"].to_numpy() - refitted["value"].to_numpy())
    fits = {"penalised": penalised, "refitted": refitted, "penalised minus refitted": change}
    return leads(pd.concat(rows.assign(fit=name) for name, rows in fits.items()), "fit")


def by_budget(scores: pd.DataFrame) -> pd.DataFrame:
    """Return the accuracy at each budget, with the number of features really kept."""
    by = [*KEYS, "method", "budget"]
    return summarise(scores, by).join(scores.groupby(by)["kept"].mean(), by)


def kept_counts(scores: pd.DataFrame, study: Study) -> pd.DataFrame:
    """Return the mean count of features that serve to tell each class from the rest."""
    own = scores[scores["dataset"] == study.name]
    sides = [f"{side} against the rest" for side in study.classes[len(study.classes) == 2 :]]
    counts = [each.sum(axis=1) if len(each) in (1, len(sides)) else np.nan for each in own["support"]]
    table = pd.DataFrame([np.broadcast_to(each, len(sides)) for each in counts], own.index, sides)
    return table.join(own[REPORT]).groupby(REPORT, sort=False).mean().reset_index()


def alpha_edges(scores: pd.DataFrame) -> pd.DataFrame:
    """Count where in its grid each search ended."""
    counts = pd.crosstab([scores["dataset"], scores["data"], scores["method"]], scores["edge"])
    return counts.reset_index().rename_axis(columns=None)
