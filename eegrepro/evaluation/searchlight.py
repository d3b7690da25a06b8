"""Which columns carry the classes? Each subset gets its own cross-validated classifier."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
import pandas as pd
from sklearn.compose import ColumnTransformer
from sklearn.ensemble import RandomForestClassifier

from eegrepro.errors import listed, log
from eegrepro.evaluation.loop import Apply, evaluate, long_table, one_by_one, step_name
from eegrepro.evaluation.protocols import Protocol
from eegrepro.evaluation.sweeps import LINEAR_SVM, subset_decisions
from eegrepro.models.forest import TwoClassForest
from eegrepro.study import Study


def searchlight(
    study: Study,
    subsets: Mapping[tuple, np.ndarray],
    names: Sequence[str],
    protocol: Protocol,
    apply: Apply = one_by_one,
    classifiers: Mapping[str, Any] | None = None,
) -> pd.DataFrame:
    """Return the long table for subsets of columns, whose keys are spread over the columns ``names``.

    The classifier is a linear SVM unless others are given. A subset without columns has no value, and is logged.
    """
    filled = {key: columns for key, columns in subsets.items() if len(columns)}
    splits = protocol.splits(study)
    if classifiers or protocol.fit_in_fold is not None:
        pickers = {key: ColumnTransformer([("kept", "passthrough", columns)]) for key, columns in filled.items()}
        quick = {name: _quicker(each, study) for name, each in (classifiers or LINEAR_SVM).items()}
        table = evaluate(study, pickers, {"searchlight": protocol}, quick, apply=apply)
        rows = table[["method", "classifier", "split", "value"]].to_dict("records")
    else:  # one Gram matrix serves all the splits
        y = study.y
        shared = {"X": protocol.before_splitting(study), "y": y, "splits": splits}
        found = apply(step_name(study, "subsets"), subset_decisions, filled.values(), **shared)
        rows = [
            {"method": key, "classifier": "linear SVM", "split": split.name}
            | {"value": np.mean((values[split.test] > 0) == y[split.test])}
            for key, values in zip(filled, found, strict=True)
            for split in splits
        ]
    if empty := [key for key in subsets if key not in filled]:
        log.warning(f"{study.name} has no columns for these subsets: {listed(dict.fromkeys(key[1] for key in empty))}.")
    rows += [
        {"method": key, "classifier": name, "split": split.name, "value": np.nan}
        for key in empty
        for name in classifiers or LINEAR_SVM
        for split in splits
    ]
    rows = [dict(zip(names, row.pop("method"), strict=True)) | row for row in rows]
    return long_table(study, "searchlight", protocol.overlap(splits), rows)


def _quicker(classifier: Any, study: Study) -> Any:
    """Return our forest in place of scikit-learn's, where it grows the same trees."""
    if type(classifier) is not RandomForestClassifier or len(study.classes) > 2 or not np.isfinite(study.values).all():
        return classifier
    size, seed = classifier.n_estimators, classifier.random_state
    plain = classifier.get_params() == RandomForestClassifier(size, random_state=seed).get_params()
    return TwoClassForest(size, seed) if plain and isinstance(seed, int | None) else classifier
