"""What the selectors cost, when each setting is fitted from scratch."""

from collections.abc import Mapping
from typing import Any

import pandas as pd

from eegrepro.evaluation.estimators import check_methods
from eegrepro.evaluation.loop import Studies, as_protocol, each_study, score
from eegrepro.evaluation.protocols import Protocol
from eegrepro.evaluation.selection import LINEAR_SVM, entry_of
from eegrepro.steps import Apply, Lot, one_by_one
from eegrepro.study import Study


def first_channels(study: Study, count: int) -> Study:
    """Return the study with the columns of its first channels."""
    return study.with_features(study.X.iloc[:, study.columns(channel=study.X.columns.unique("channel")[:count])])


def refit_times(
    studies: Studies, methods: Mapping[str, Any], protocol: Protocol, grid: pd.DataFrame, apply: Apply = one_by_one
) -> pd.DataFrame:
    """Time one fit of each selector and of a linear ``SVC`` after it, at the middle of each ``grid``.

    The first three splits are timed. ``search`` is the ``seconds`` of a fit times the grid's size.
    """
    tables, protocol = [], as_protocol(protocol)
    check_methods(methods, LINEAR_SVM)
    for study in each_study(studies):
        own = grid[(grid["dataset"] == study.name) & (grid["family"] != "fixed")].groupby("method", sort=False)
        middles = own["setting"].quantile(0.5, interpolation="lower")
        entries = [entry_of(methods, name, [setting]) for name, setting in middles.items()]
        plan = [Lot(split, entries) for split in protocol.splits(study)[:3]]
        table = score(study.as_array(), "timed", protocol, plan, LINEAR_SVM, apply)
        tables.append(table.assign(settings=table["method"].map(own.size())))
    table = pd.concat(tables)[["dataset", "method", "split", "setting", "settings", "seconds", "data"]]
    return table.assign(search=table["seconds"] * table["settings"])
