"""The notebook's results, in the shapes of its tables."""

from collections.abc import Mapping

import numpy as np
import pandas as pd

from eegrepro.evaluation.inference import summarise
from eegrepro.papers.tian2018.erp_group import ErpGroup
from eegrepro.papers.tian2018.erp_protocol import six_scores, with_averages
from eegrepro.papers.tian2018.repeated_measures import classifier_tests_by

SIX = ["CA", "AUC", "SE", "SP", "Kappa", "CT"]
STATISTICS = ["difference", "low", "high", "t", "p", "p_one_sided", "p_holm"]
_STEMS = {"L1LR": "table1_l1lr", "RBF-SVM": "table2_rbf_svm", "LDA": "table3_lda"}


def stacked(parts: Mapping[str, pd.DataFrame], column: str) -> pd.DataFrame:
    """Join tables, with each one's name in a column."""
    return pd.concat([rows.assign(**{column: name}) for name, rows in parts.items()], ignore_index=True)


def subject_means(trials: pd.DataFrame, column: str) -> pd.DataFrame:
    """Return the mean ``value`` of a column of behaviour, for each condition and subject."""
    return (
        trials.groupby(["dataset", "data", "condition", "subject"], sort=False)[column].mean().reset_index(name="value")
    )


def real_if_any(table: pd.DataFrame) -> pd.DataFrame:
    """Return the rows of real data, or all if there are none."""
    real = table[table["data"] != "simulated"]
    return real if len(real) else table


def by_subject(folds: pd.DataFrame) -> pd.DataFrame:
    """Average the long table of ``WithinSubjects`` over each subject's folds."""
    folds = folds.assign(subject=folds["split"].str.rpartition(", fold ")[0])
    return (
        folds.groupby(["dataset", "classifier", "metric", "subject", "data"], sort=False)["value"].mean().reset_index()
    )


def over_subjects(folds: pd.DataFrame) -> pd.DataFrame:
    """Return the mean of ``by_subject`` with its 95% interval."""
    return summarise(by_subject(folds), ["dataset", "classifier", "metric", "data"])


def with_stock_times(scores: pd.DataFrame, timings: pd.DataFrame) -> pd.DataFrame:
    """Give ``six_scores`` the times that the paper compares: the SVM's search, and one fit of each other classifier."""
    wanted = timings[(timings["comparison"] == "a search") == (timings["classifier"] == "RBF-SVM")]
    keys = ["dataset", "classifier", "subject"]
    return scores.drop(columns="CT").merge(wanted[[*keys, "CT"]], "left", keys)


def time_ratios(scores: pd.DataFrame, by: list[str]) -> pd.DataFrame:
    """Return paired t-tests of the logarithm of ``CT``. A time below the clock's step counts as 0.1 ms."""
    return classifier_tests_by(scores.assign(CT=np.log(scores["CT"].clip(1e-4))), by, ["CT"])[0]


def by_classifier(scores: pd.DataFrame) -> dict[str, pd.DataFrame]:
    """Return Tables 1-3, and one more for each added classifier, by the names of their files."""
    parts = enumerate(scores.groupby("classifier", sort=False), 1)
    return {_STEMS.get(name, f"table_added_{number}"): with_averages(rows, SIX) for number, (name, rows) in parts}


def in_place_of(scores: pd.DataFrame, others: pd.DataFrame) -> pd.DataFrame:
    """Return ``six_scores`` with the rows of some classifiers replaced."""
    order = list(dict.fromkeys([*scores["classifier"], *others["classifier"]]))
    joined = pd.concat([others, scores]).drop_duplicates(["classifier", "subject"])
    return joined.sort_values("classifier", key=lambda names: names.map(order.index), kind="stable")


def grid_edges(folds: pd.DataFrame) -> pd.DataFrame:
    """Return the share of searches that ended at an edge of their grid."""
    searches = folds.dropna(subset="at_edge")
    return searches.groupby(["dataset", "classifier", "data"], sort=False)["at_edge"].mean().reset_index()


def as_results(scores: pd.DataFrame) -> pd.DataFrame:
    """Return ``six_scores`` as a long table whose splits are the subjects."""
    results = scores.melt(["dataset", "protocol", "classifier", "subject", "data", "chance"], SIX[:-1], "metric")
    results = results.rename(columns={"subject": "split"}).replace({"metric": {"CA": "accuracy"}})
    chance = results.groupby("dataset")["chance"].transform("mean")
    return results.assign(method="N170 window", chance=chance, overlap=0.0)


def growth(groups: Mapping[float, ErpGroup], folds: Mapping[float, pd.DataFrame]) -> pd.DataFrame:
    """Return accuracy by the size of a ``planted`` effect, and that size as ``measured`` at the best electrode."""
    rows = pd.concat(six_scores(own).assign(planted=effect) for effect, own in folds.items()).rename(
        columns={"CA": "value"}
    )
    table, largest = summarise(rows, ["dataset", "classifier", "planted", "data"]), max(groups)
    return table.assign(measured=table["planted"] / (largest or 1) * groups[largest].largest_difference().mean())


def main_contrasts(tests: pd.DataFrame, groups: list[ErpGroup]) -> pd.DataFrame:
    """Return the tests between each group's two main conditions."""
    wanted = pd.DataFrame([(each.name, *each.conditions) for each in groups], columns=["dataset", "second", "first"])
    return tests.merge(wanted)


def measures_tried(tests: pd.DataFrame, control: ErpGroup, alarms: pd.DataFrame) -> pd.DataFrame:
    """Set each measure's test of the control beside its share of false alarms, and the times of the troughs."""
    own = tests[tests["dataset"] == control.name]
    rates = own["measure"].map(alarms.set_index("measure")["significant"])
    troughs = {
        f"{each}' trough": control.lowest(control.at_sites(each).mean(axis=(0, 1))) for each in control.conditions
    }
    columns = ["measure", "first", "second", "difference", "low", "high", "p", "data"]
    return own[columns].assign(false_alarms=rates, **troughs)
