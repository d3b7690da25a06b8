"""The one cross-validation loop: studies x protocols x methods, into one long table."""

import time
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from functools import cache, partial
from typing import Any

import numpy as np
import pandas as pd
from sklearn.base import clone

from eegrepro.errors import InputError
from eegrepro.evaluation.protocols import Protocol
from eegrepro.evaluation.selectors import PENALTY, at_setting, ranking_of, swept_parameter
from eegrepro.evaluation.splits import Split, repeated_folds
from eegrepro.study import Study

Studies = Study | Iterable[Study] | Mapping[str, Study]
# The signature of ``Run.map``, which is parallel and cached.
Apply = Callable[..., list[Any]]
Folds = list[tuple[np.ndarray, np.ndarray]]


def one_by_one(label: str, function: Callable[..., Any], items: Iterable[Any], **shared: Any) -> list[Any]:
    """Stand in for ``Run.map`` outside a run."""
    return [function(item, **shared) for item in items]


def each_study(studies: Studies) -> list[Study]:
    if isinstance(studies, Study):
        return [studies]
    return list(studies.values() if isinstance(studies, Mapping) else studies)


def step_name(study: Study, what: str) -> str:
    return f"{', '.join([study.name, *map(str, study.tags.values())])}: {what}"


def long_table(study: Study, protocol: str, overlap: float, rows: list[dict[str, Any]]) -> pd.DataFrame:
    """Return rows of scores with the columns that say where they come from."""
    table = pd.DataFrame(rows).assign(metric="accuracy", data=study.data, chance=study.chance, overlap=overlap)
    table.insert(0, "dataset", study.name)
    table.insert(1, "protocol", protocol)
    return table.assign(**study.tags)


def evaluate(
    studies: Studies,
    methods: Mapping[Any, Any],
    protocols: Mapping[str, Protocol],
    classifiers: Mapping[str, Any] | None = None,
    describe: Callable[[Any], Mapping[str, Any]] | None = None,
    sizes: Sequence[int] = (),
    apply: Apply = one_by_one,
) -> pd.DataFrame:
    """Fit every method to every split, and return one row a score.

    Parameters
    ----------
    studies
        Studies of features.
    methods
        From a name to a classifier or, if ``classifiers`` are given, to a transformer or ``"passthrough"``. A
        parameter ``cv``, at any depth, is set to the protocol's inner folds.
    protocols
        From a name to a protocol. The names ``paper`` and ``strict`` are the two that reports compare.
    classifiers
        Each is fitted after each method.
    describe
        Returns more columns from a fitted method, such as the number of features that it kept.
    sizes
        With ``classifiers``: the numbers of ``features`` that each selector keeps in turn. A selector that ranks is
        fitted once, and its rows name the ``columns`` that it kept. A method without a size is repeated at each.
    apply
        ``Run.map``, which ``Run.evaluate`` passes.

    Returns
    -------
    pandas.DataFrame
        The columns of results.csv, with each split's ``repeat``, its ``truth`` and ``predicted`` labels, the
        processor ``seconds`` of the fit, and the ``chance`` and ``overlap`` that tests and plots need.

    Examples
    --------
    >>> from sklearn.svm import SVC
    >>> from eegrepro.evaluation import LeaveOneSubjectOut
    >>> study = Study("toy", [[0], [1]] * 3, ["a", "b"] * 3, [1, 1, 2, 2, 3, 3], "simulated")
    >>> evaluate(study, {"SVM": SVC()}, {"strict": LeaveOneSubjectOut()})["value"].tolist()
    [1.0, 1.0, 1.0]
    """
    check_methods(methods, classifiers)
    planned = [
        (study, name, each, each.splits(study)) for study in each_study(studies) for name, each in protocols.items()
    ]
    tables = []
    for study, name, protocol, splits in planned:
        shared: dict[str, Any] = {
            "X": _before_splitting(study, protocol, apply),
            "y": study.y,
            "groups": protocol.groups(study),
        }
        shared |= {"protocol": protocol, "classifiers": classifiers, "describe": describe}
        shared |= {"sizes": sorted(sizes), "subjects": study.subjects}
        lots = [{key: method} for key, method in methods.items()] if protocol.methods_apart else [dict(methods)]
        jobs = [(split, lot) for split in splits for lot in lots]
        found, classes = apply(step_name(study, name), _fit_split, jobs, **shared), np.array(study.classes)
        rows = [
            {"split": split.name, "repeat": split.repeat}
            | row
            | {"truth": study.labels[split.test], "predicted": classes[row["predicted"]]}
            for (split, _), fits in zip(jobs, found, strict=True)
            for row in fits
        ]
        tables.append(long_table(study, name, protocol.overlap(splits), rows))
    return pd.concat(tables, ignore_index=True)


def _before_splitting(study: Study, protocol: Protocol, apply: Apply) -> np.ndarray:
    """Return ``protocol.before_splitting(study)``, as a cached step if it fits something."""
    if protocol.fit_on_all is None:
        return protocol.before_splitting(study)
    return apply(step_name(study, "fit on all trials"), protocol.before_splitting, [study])[0]


def check_methods(methods: Mapping[Any, Any], classifiers: Mapping[str, Any] | None) -> None:
    if not methods:
        raise InputError("`methods` is empty. Give it a name and an estimator.")
    needs = {"transform": methods, "predict": classifiers} if classifiers else {"predict": methods}
    for ability, estimators in needs.items():
        for name, each in estimators.items():
            usable = hasattr(each, ability) and hasattr(each, "get_params") and not isinstance(each, type)
            if not (usable or (ability == "transform" and each == "passthrough")):
                kind = "transformer" if ability == "transform" else "classifier"
                raise InputError(f"{name!r} must be a scikit-learn {kind} with `{ability}`, made with its brackets.")


def _inner_folds(y: np.ndarray, groups: np.ndarray | None, protocol: Protocol) -> Folds:
    return [(each.train, each.test) for each in repeated_folds(y, protocol.inner_folds, 1, protocol.seed, groups)]


def _ready(estimator: Any, folds: Callable[[], Folds], seed: int) -> Any:
    """Return an unfitted copy that tunes on the inner folds, and draws no unseeded random numbers."""
    copy = clone(estimator)
    parameters = copy.get_params()
    searches = [name.removesuffix("cv") for name in parameters if name.rpartition("__")[2] == "cv"]
    # A search inside a search sees fewer rows than the folds number, so it keeps its own.
    outermost = [name for name in searches if not any(name != other and name.startswith(other) for other in searches)]
    unseeded = [name for name, value in parameters.items() if name.endswith("random_state") and value is None]
    return copy.set_params(**{f"{name}cv": folds() for name in outermost}, **dict.fromkeys(unseeded, seed))


def _fit_split(
    job: tuple[Split, Mapping[Any, Any]],
    X: np.ndarray,
    y: np.ndarray,
    groups: np.ndarray | None,
    protocol: Protocol,
    classifiers: Mapping[str, Any] | None,
    describe: Callable[[Any], Mapping[str, Any]] | None,
    sizes: Sequence[int],
    subjects: np.ndarray,
) -> list[dict[str, Any]]:
    split, methods = job
    train, test, about = protocol.in_split(X, y, subjects, split)
    known = y[split.train]
    folds = cache(partial(_inner_folds, known, None if groups is None else groups[split.train], protocol))
    ready = partial(_ready, folds=folds, seed=(protocol.seed + split.repeat) % 2**32)
    if protocol.fit_in_fold is not None:
        prepare = ready(protocol.fit_in_fold)
        train, test = prepare.fit_transform(train, known), prepare.transform(test)
    rows = []
    for name, method in methods.items():
        start, found = time.process_time(), []
        if classifiers:
            unfitted = method if isinstance(method, str) else ready(method)
            for fitted, variants, seen, unseen in _reductions(unfitted, train, known, test, sizes):
                for key, classifier in classifiers.items():
                    predicted = ready(classifier).fit(seen, known).predict(unseen)
                    found += [(fitted, {"classifier": key, "predicted": predicted} | each) for each in variants]
        else:
            fitted = ready(method).fit(train, known)
            decisions = {"decisions": _decisions(fitted, test)} if protocol.keeps_decisions else {}
            found.append((fitted, {"classifier": name, "predicted": fitted.predict(test)} | decisions))
        seconds = time.process_time() - start
        for fitted, row in found:
            score = {"method": name, "value": np.mean(row["predicted"] == y[split.test]), "seconds": seconds}
            rows.append({**score, **row, **about, **(describe(fitted) if describe else {})})
    return rows


def _decisions(fitted: Any, test: np.ndarray) -> np.ndarray:
    """Return a score that rises with the second class, from whatever the classifier offers."""
    if hasattr(fitted, "decision_function"):
        return fitted.decision_function(test)
    return fitted.predict_proba(test)[:, 1] if hasattr(fitted, "predict_proba") else fitted.predict(test)


def _reductions(
    method: Any, train: np.ndarray, known: np.ndarray, test: np.ndarray, sizes: Sequence[int]
) -> Iterator[tuple[Any, list[dict[str, Any]], np.ndarray, np.ndarray]]:
    """Yield a fitted transformer, the rows that it stands for, and the training and test features that it leaves."""
    everywhere = [{"features": size} for size in sizes] or [{}]
    if isinstance(method, str):
        yield method, everywhere, train, test
    elif not sizes or swept_parameter(method) in (None, PENALTY):
        yield method.fit(train, known), everywhere, method.transform(train), method.transform(test)
    else:
        fitted = at_setting(method, sizes[-1]).fit(train, known)
        order = ranking_of(fitted)
        for size in sizes:
            if order is None:
                fitted = at_setting(method, size).fit(train, known)
                kept = {"columns": fitted.get_support(indices=True)} if hasattr(fitted, "get_support") else {}
                yield fitted, [{"features": size} | kept], fitted.transform(train), fitted.transform(test)
            else:
                yield (
                    fitted,
                    [{"features": size, "columns": order[:size]}],
                    train[:, order[:size]],
                    test[:, order[:size]],
                )
