"""Li's comparison of selectors: a linear SVM after each, at every setting of a grid. The loop's fast path."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any, ClassVar

import numpy as np
import pandas as pd
from sklearn.base import clone
from sklearn.feature_selection import RFE
from sklearn.preprocessing import MinMaxScaler

from eegrepro.errors import InputError
from eegrepro.evaluation.loop import (
    Apply,
    Studies,
    check_methods,
    each_study,
    evaluate,
    long_table,
    one_by_one,
    step_name,
)
from eegrepro.evaluation.nested import choose_by_block
from eegrepro.evaluation.protocols import LeaveOneSubjectOut, Protocol
from eegrepro.evaluation.selectors import PENALTY, at_setting, same_settings, swept_parameter
from eegrepro.evaluation.splits import Split, subject_blocks
from eegrepro.evaluation.sweeps import LINEAR_SVM, selection_sweep
from eegrepro.study import Study


def settings_grid(
    studies: Studies, methods: Mapping[str, Any], counts: Sequence[int], penalties: Sequence[float]
) -> pd.DataFrame:
    """Return one row for each ``dataset``, ``method`` and ``setting`` to try, with the method's ``family``.

    A selector with ``k`` or ``n_features_to_select`` takes the counts that the study has columns for, and one
    around an estimator with ``C`` takes the penalties. Any other has one setting, the number of columns.
    """
    check_methods(methods, LINEAR_SVM)
    rows = []
    for study in each_study(studies):
        width = study.X.shape[1]
        for name, method in methods.items():
            if (parameter := swept_parameter(method)) is None:
                family, settings = "fixed", [float(width)]
            elif parameter == PENALTY:
                family, settings = "penalty", sorted(set(penalties))
            else:
                family = "wrapper" if isinstance(method, RFE) else "filter"
                settings = sorted({float(count) for count in counts if count <= width}) or [width]
            rows += [(study.name, name, family, setting) for setting in settings]
    return pd.DataFrame(rows, columns=["dataset", "method", "family", "setting"])


def _decisions(
    job: tuple, X: np.ndarray, y: np.ndarray, protocol: Protocol, liblinear: bool, gram: np.ndarray | None
) -> np.ndarray:
    split, method, settings = job
    scale = same_settings(MinMaxScaler(), protocol.fit_in_fold)  # which the sweep does without copies
    if protocol.fit_in_fold is not None and not scale:
        X = clone(protocol.fit_in_fold).fit(X[split.train], y[split.train]).transform(X)
    return selection_sweep(split, X, y, method, settings, scale, protocol.seed, liblinear, gram)


def sweep(
    studies: Studies,
    methods: Mapping[str, Any],
    protocols: Mapping[str, Protocol],
    grid: pd.DataFrame,
    apply: Apply = one_by_one,
    *,
    nested: bool = False,
    liblinear: bool = False,
) -> pd.DataFrame:
    """Return the long table with one row a split and ``setting``, holding the SVM's ``decisions`` and the ``truth``.

    With ``nested``, each split has one row, at the setting that cross-validation over the other subjects chose
    (see ``subject_blocks``). ``liblinear`` selects what ``LinearSVC`` does, instead of the optimum of its objective.
    """
    tables = []
    for study in each_study(studies):
        own = grid[grid["dataset"] == study.name]
        settings = {name: sorted(rows["setting"]) for name, rows in own.groupby("method", sort=False)}
        families = dict(zip(own["method"], own["family"], strict=True))
        for label, protocol in protocols.items() if settings else []:
            shared: dict[str, Any] = {
                "X": protocol.before_splitting(study),
                "y": study.y,
                "protocol": protocol,
                "liblinear": liblinear,
            }
            alike = protocol.fit_in_fold is None and bool({"fixed", "wrapper"} & set(families.values()))
            shared["gram"] = shared["X"] @ shared["X"].T if alike else None  # one for all the folds
            splits, y = protocol.splits(study), study.y
            plan = [(split, name, settings[name]) for name in settings for split in splits]
            if nested:
                plan = _narrowed(plan, study, methods, apply, shared)
            jobs = [(split, methods[name], tried) for split, name, tried in plan]
            found = apply(step_name(study, f"{label} sweeps"), _decisions, jobs, **shared)
            rows = [
                {"method": name, "family": families[name], "classifier": "linear SVM", "split": split.name}
                | {"setting": setting, "value": np.mean((values > 0) == y[split.test])}
                | {"decisions": values, "truth": y[split.test]}
                for (split, name, tried), by_setting in zip(plan, found, strict=True)
                for setting, values in zip(tried, by_setting, strict=True)
            ]
            tables.append(long_table(study, label, protocol.overlap(splits), rows))
    return pd.concat(tables, ignore_index=True) if tables else pd.DataFrame()


def _narrowed(
    plan: list[tuple[Split, str, list[float]]], study: Study, methods: Mapping[str, Any], apply: Apply, shared: dict
) -> list[tuple[Split, str, list[float]]]:
    """Leave each split the one setting that scores best without the block of its test subject."""
    if not isinstance(shared["protocol"], LeaveOneSubjectOut):
        raise InputError("A nested sweep chooses by blocks of subjects. Use the protocol LeaveOneSubjectOut.")
    blocks, pairs = subject_blocks(study.y, study.subjects, shared["protocol"].inner_folds)
    open_choices = {name: tried for _, name, tried in plan if len(tried) > 1}
    jobs = [(pair, methods[name], tried) for name, tried in open_choices.items() for pair in pairs]
    found = iter(apply(step_name(study, "inner sweeps"), _decisions, jobs, **shared))
    chosen = {name: choose_by_block(blocks, pairs, [next(found) for _ in pairs], study.y) for name in open_choices}
    return [
        (split, name, [tried[chosen[name][blocks[split.test[0]]]]] if name in chosen else tried)
        for split, name, tried in plan
    ]


@dataclass(frozen=True)
class _FirstSplits(LeaveOneSubjectOut):
    methods_apart: ClassVar[bool] = True

    def splits(self, study: Study) -> list[Split]:
        return super().splits(study)[:3]


def refit_times(
    studies: Studies, methods: Mapping[str, Any], protocol: Protocol, grid: pd.DataFrame, apply: Apply = one_by_one
) -> pd.DataFrame:
    """Time plain scikit-learn, which refits selector and SVM for each setting, at the middle of each ``grid``.

    The first three subjects are left out in turn. ``search`` is the ``seconds`` of a fit times the grid's size.
    """
    tables, first = [], _FirstSplits(**vars(protocol))
    for study in each_study(studies):
        own = grid[(grid["dataset"] == study.name) & (grid["family"] != "fixed")].groupby("method", sort=False)
        middles, sizes = own["setting"].quantile(0.5, interpolation="lower"), own.size()
        fixed = {name: at_setting(methods[name], setting) for name, setting in middles.items()}
        table = evaluate(study, fixed, {"timed": first}, LINEAR_SVM, apply=apply)
        tables.append(table.assign(setting=table["method"].map(middles), settings=table["method"].map(sizes)))
    table = pd.concat(tables)[["dataset", "method", "split", "setting", "settings", "seconds", "data"]]
    return table.assign(search=table["seconds"] * table["settings"])
