"""Li's sweeps on the released SEED features, with the first subject left out."""

import numpy as np
from sklearn.feature_selection import SelectKBest, chi2, mutual_info_classif
from sklearn.pipeline import make_pipeline
from sklearn.preprocessing import minmax_scale
from sklearn.svm import SVC, LinearSVC

from benchmarks.common import dataset, row, timed
from eegrepro.datasets.named.released_features import load_released_seed
from eegrepro.evaluation import evaluate
from eegrepro.evaluation.splits import Split
from eegrepro.models import LinearSvm, mutual_information
from eegrepro.models.sparse_svm import sparse_svm_path
from eegrepro.study import Study


def run():
    table = load_released_seed(dataset("li2018_seed"))
    X, y = minmax_scale(table.to_numpy()), (table.index.get_level_values("label") == "positive").astype(int)
    split, sizes = Split("1", np.arange(30, 450), np.arange(30)), range(10, 4461, 10)
    study = Study("SEED", X, y, np.zeros(len(y)), "original")
    methods, protocols, svm = (
        {"filter": SelectKBest(chi2)},
        {"one split": [(split.train, split.test)]},
        {"SVM": LinearSvm()},
    )
    a, ours = timed(lambda: evaluate(study, methods, protocols, svm, sizes=sizes)["predicted"])
    pipelines = [make_pipeline(SelectKBest(chi2, k=k), SVC(kernel="linear")) for k in sizes]
    b, theirs = timed(lambda: np.array([each.fit(X[30:], y[30:]).decision_function(X[:30]) for each in pipelines]), 1)
    others = np.stack(a).astype(int) != (b > 0)
    check = f"same classes, but for {others.sum()} of {others.size} that SVC puts within 0.01 of the boundary"
    yield row("SEED filter sweep, 446 sizes", "SelectKBest + SVC", ours, theirs, (abs(b[others]) < 0.01).all(), check)

    a, ours = timed(lambda: mutual_information(X[30:], y[30:]))
    b, theirs = timed(lambda: mutual_info_classif(X[30:], y[30:], random_state=0), 1)
    free = np.diff(np.sort(X, axis=0), axis=0).min(axis=0) > 0
    gap = np.abs(a - b)[free].max()
    yield row(
        "Mutual information, 420 x 4464",
        "mutual_info_classif",
        ours,
        theirs,
        gap < 1e-9,
        f"within {gap:.0e} on {free.sum()} tie-free columns",
    )

    signs, Cs, design = 2.0 * y[30:] - 1, np.arange(1, 101) / 100, np.column_stack([X[30:], np.ones(420)])
    a, ours = timed(lambda: sparse_svm_path(X[30:], signs, Cs), 2)
    fits, theirs = timed(
        lambda: [LinearSVC(penalty="l1", dual=False, C=C, random_state=0).fit(X[30:], signs) for C in Cs], 1
    )
    b = np.array([[*fit.coef_[0], *fit.intercept_] for fit in fits])
    mine, peer = (np.abs(w).sum(axis=1) + Cs * ((1 - signs * (w @ design.T)).clip(0) ** 2).sum(axis=1) for w in (a, b))
    check = f"objective {(mine / peer - 1).min():+.2%} to {(mine / peer - 1).max():+.2%} over the peer's"
    yield row("L1 selection, 100 values of C", "LinearSVC", ours, theirs, (mine <= 1.001 * peer).all(), check)
