"""The notebook's tables, from its studies and its long tables of scores."""

from collections.abc import Iterable, Mapping, Sequence

import numpy as np
import pandas as pd

from eegrepro.evaluation.inference import above_chance, contrasts, per_split, summarise
from eegrepro.papers.jiang2020.stability import selection_shares
from eegrepro.study import Study

JOINT, CONTROLS = ["SDE-JS", "E-JS"], ["random features", "all features"]
ADVISED_THETA, ADVISED_LAYERS = (0.001, 0.05), (4, 6)
_CURVE = ["dataset", "protocol", "classifier"]
RECORDED = {
    "A": "healthy, eyes open",
    "B": "healthy, eyes closed",
    "C": "between seizures, opposite hemisphere",
    "D": "between seizures, epileptogenic zone",
    "E": "during a seizure",
}


def sets(study: Study) -> pd.DataFrame:
    """Return Table 1."""
    table = pd.Series(study.labels).value_counts().sort_index().rename_axis("set").reset_index(name="segments")
    if study.has_signals:
        trials = study.X
        table = table.assign(
            seconds=trials.lengths[0] / trials.sfreq, channels=len(trials.ch_names), hertz=trials.sfreq
        )
    if study.name == "Bonn":
        table["recorded"] = table["set"].map(RECORDED)
    return table.assign(data=study.data)


def tasks(problems: Mapping[str, Study]) -> pd.DataFrame:
    """Return Table 2."""
    rows = [(name, " vs ".join(task.classes), len(task), task.chance, task.data) for name, task in problems.items()]
    return pd.DataFrame(rows, columns=["task", "classes", "segments", "chance", "data"])


def rivals(scores: pd.DataFrame) -> list[str]:
    """Return the selectors that are neither l2,1 regressions nor controls."""
    return [name for name in scores["method"].unique() if name not in JOINT + CONTROLS]


def paired(scores: pd.DataFrame, by: Sequence[str], pairs: Iterable[tuple[str, str]]) -> pd.DataFrame:
    """Test each pair on the splits that both have, after averaging each split over whatever ``by`` leaves out."""
    by, pairs = [*by, "data"], list(pairs)
    means = per_split(scores[scores["method"].isin(np.ravel(pairs))], by)
    present = means.groupby([*by, "split"])["method"].transform("size") == means["method"].nunique()
    return contrasts(means[present], by, pairs)


def against(scores: pd.DataFrame, others: Iterable[str]) -> pd.DataFrame:
    """Test SDE-JS minus each of the others, for each task and classifier."""
    return paired(scores, _CURVE, [("SDE-JS", other) for other in others])


def against_controls(scores: pd.DataFrame, top: int) -> pd.DataFrame:
    """Test SDE-JS minus each control, at ``top`` features and over the whole curve."""
    spans = {str(top): scores[scores["features"] == top], "whole curve": scores}
    controls = [name for name in CONTROLS if name in set(scores["method"])]
    return pd.concat(against(rows, controls).assign(features=span) for span, rows in spans.items())


def leads(readings: Mapping[str, pd.DataFrame]) -> pd.DataFrame:
    """Test the l2,1 selectors against their rivals and each other, over all sizes and classifiers of each reading."""
    scores = pd.concat(rows.assign(reading=name) for name, rows in readings.items())
    pairs = [(first, other) for first in JOINT for other in rivals(scores)]
    return paired(scores, ["reading", "dataset"], [*pairs, ("SDE-JS", "E-JS")])


def chosen_theta(scores: pd.DataFrame, choices: Sequence[float]) -> pd.DataFrame:
    """Count the splits in which the search took each theta."""
    searches = scores.query("method == 'E-JS'").drop_duplicates(["dataset", "protocol", "split"])
    table = searches.groupby(["dataset", "protocol", "theta", "data"]).size().reset_index(name="splits")
    return table.assign(**{"at the edge": table["theta"].isin([min(choices), max(choices)]) & (len(choices) > 1)})


def nonzero_rows(scores: pd.DataFrame) -> pd.DataFrame:
    """Say over the splits how many rows of W are not zero."""
    fits = scores.dropna(subset="nonzero").drop_duplicates(["dataset", "method", "split"])
    counts = fits.groupby(["dataset", "method", "data"])["nonzero"]
    return counts.agg(median="median", fewest="min", most="max").reset_index()


def ranges(grid: pd.DataFrame) -> pd.DataFrame:
    """Test the advised thetas against larger ones, and the advised depths against deeper stacks and one layer."""
    small, middling = grid["theta"].between(*ADVISED_THETA), grid["layers"].between(*ADVISED_LAYERS)
    questions = {
        "theta": (small, "beyond", grid["theta"] > ADVISED_THETA[1]),
        "layers": (middling, "beyond", grid["layers"] > ADVISED_LAYERS[1]),
        "stacking": (middling, "one layer", grid["layers"] == 1),
    }
    tests = []
    for question, (advised, name, rest) in questions.items():
        if advised.any() and rest.any():
            both = pd.concat([grid[advised].assign(method="advised"), grid[rest].assign(method=name)])
            tests.append(paired(both.assign(question=question), ["question", "dataset"], [("advised", name)]))
    return pd.concat(tests) if tests else pd.DataFrame(columns=["question", "dataset", "data"])


def as_recommended(grid: pd.DataFrame, scores: pd.DataFrame) -> pd.DataFrame:
    """Test SDE-JS at the advised settings, as far as the grid has them, against each other method in ``scores``."""
    if not (small := grid["theta"].between(*ADVISED_THETA)).any():
        return pd.DataFrame(columns=["dataset", "data"])
    middling = grid["layers"].between(min(ADVISED_LAYERS[0], grid["layers"].max()), ADVISED_LAYERS[1])
    both = pd.concat([grid[small & middling].assign(method="SDE-JS as recommended"), scores])
    pairs = [("SDE-JS as recommended", other) for other in scores["method"].unique() if other != "SDE-JS"]
    return paired(both, ["dataset"], pairs)


def simulated_gains(scores: pd.DataFrame, pairs: Iterable[tuple[str, str]]) -> pd.DataFrame:
    """Test each pair over the simulated datasets, beside the accuracy of its second method."""
    table = contrasts(scores, ["data"], pairs)
    accuracy = scores.groupby("method")["value"].mean()
    return table.assign(accuracy=table["second"].map(accuracy), datasets=scores["split"].nunique())


def beside_chance(scores: pd.DataFrame) -> pd.DataFrame:
    """Return each method's accuracy, and its balanced accuracy with the interval of that."""
    by = ["dataset", "method", "data"]
    table = above_chance(scores, by).rename(columns={"mean": "balanced", "n": "splits"})
    table["accuracy"] = summarise(scores, by)["mean"]
    for end in ("low", "high"):
        table[end] = (table["chance"] + table[end]).clip(0, 1)
    return table[[*by, "splits", "accuracy", "balanced", "low", "high", "chance"]]


def selections(scores: pd.DataFrame, width: int) -> pd.DataFrame:
    """Return for each task and selector the ``shares`` of splits that keep each feature, and Kuncheva's index."""
    fits = scores.dropna(subset="columns").drop_duplicates(["dataset", "method", "split"])
    rows = [
        (*keys, *selection_shares(list(own["columns"]), width))
        for keys, own in fits.groupby(["dataset", "method", "data"], sort=False)
    ]
    return pd.DataFrame(rows, columns=["dataset", "method", "data", "shares", "kuncheva"])
