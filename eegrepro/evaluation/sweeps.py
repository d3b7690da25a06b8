"""A linear SVM (C = 1) after feature selection, for every setting of a grid at once."""

import warnings
from collections.abc import Sequence
from typing import Any

import numpy as np
from scipy.linalg import blas
from sklearn.feature_selection import RFE, SelectFromModel, SelectKBest, chi2, f_classif
from sklearn.svm import SVC, LinearSVC

from eegrepro.compiled import compiled
from eegrepro.errors import unknown
from eegrepro.evaluation.column_passes import anova_f, scaled_rows
from eegrepro.evaluation.selectors import at_setting, ranking_by, same_settings
from eegrepro.evaluation.splits import Split
from eegrepro.models.information import mutual_information
from eegrepro.models.smo import DOUBT, single_kernel, solve_dual
from eegrepro.models.smo_retraced import decide_as_libsvm, fit_as_libsvm
from eegrepro.models.sparse_svm import sparse_svm_path
from eegrepro.models.sparse_svm_retraced import fit_as_liblinear

SELECTIONS = ("no selection", "chi-squared", "mutual information", "ANOVA F", "RFE", "L1")
LINEAR_SVM = {"linear SVM": SVC(kernel="linear")}
# Estimators that have a faster path here, with equal results.
_FAST = {
    "ANOVA F": SelectKBest(f_classif),
    "RFE": RFE(SVC(kernel="linear"), step=0.5),
    "L1": SelectFromModel(LinearSVC(penalty="l1", dual=False)),
}


def selection_sweep(
    split: Split,
    X: np.ndarray,
    y: np.ndarray,
    method: Any,
    settings: Sequence[float],
    scale: bool = False,
    seed: int = 0,
    liblinear: bool = False,
    gram: np.ndarray | None = None,
) -> np.ndarray:
    """Return decision values ``[setting, test trial]``, positive for ``y == 1``.

    ``method`` is one of ``SELECTIONS``, a scikit-learn transformer, or ``"passthrough"``.
    ``settings`` are rising numbers of features or, for ``L1``, values of LinearSVC's C. Features are ranked
    once, and the Gram matrix grows as they are added. ``scale`` fits min-max scaling to the training rows.
    ``liblinear`` selects by the steps of LinearSVC, which are slower and stop short of the optimum at a large C.
    ``gram`` is ``X @ X.T``, if that is at hand: splits can share it where ``X`` is not scaled anew for each.
    """
    method = next((name for name, fast in _FAST.items() if same_settings(method, fast)), method)
    method = "no selection" if method == "passthrough" else method
    if isinstance(method, str) and method not in SELECTIONS:
        raise unknown("selection", method, SELECTIONS)
    n, places = len(split.train), np.concatenate([split.train, split.test])
    signs, dual, decisions = np.where(y[split.train] == 1, 1.0, -1.0), np.zeros(n), []
    rows, gram = (scaled_rows(X, places, n), None) if scale else (X[places], gram)
    if method == "no selection" and min(settings) >= X.shape[1]:
        return np.array([_decide(rows, signs, dual, None if gram is None else _among(gram, places))] * len(settings))
    if method == "L1":
        if liblinear:
            path = np.array([fit_as_liblinear(rows[:n], signs, C, seed)[:-1] for C in settings])
        else:
            path = sparse_svm_path(rows[:n], signs, settings, seed)[:, :-1]
        for weights in path:
            kept = rows.take(np.flatnonzero(np.abs(weights) >= 1e-5), 1)  # SelectFromModel's threshold
            decisions.append(_decide(kept, signs, dual))
        return np.array(decisions)
    if method == "RFE":
        whole = _gram(rows[:n]) if gram is None else _among(gram, places[:n])
        order: np.ndarray | None = _eliminated(rows[:n], signs, whole)
    elif isinstance(method, str):
        order = _ranking(rows[:n], signs, method, seed)
    else:
        order = ranking_by(method, rows[:n], y[split.train], int(max(settings)))
    if order is None:
        for setting in settings:
            kept = np.asarray(at_setting(method, setting).fit(rows[:n], y[split.train]).transform(rows))
            decisions.append(_decide(kept, signs, dual))
        return np.array(decisions)
    ranked = rows.take(order[: int(max(settings))], 1)
    grown, done = np.zeros((len(rows), len(rows))), 0
    for size in map(int, settings):
        if (added := ranked[:, done:size]).size:
            blas.dsyrk(1.0, added.T, 1.0, grown.T, trans=True, overwrite_c=True)
        decisions.append(_decide(ranked[:, :size], signs, dual, grown))
        done = size
    return np.array(decisions)


def subset_decisions(columns: np.ndarray, X: np.ndarray, y: np.ndarray, splits: Sequence[Split]) -> np.ndarray:
    """Return each trial's held-out decision value from the given columns alone, with one Gram matrix for all splits."""
    kept, signs = X[:, columns], np.where(y == 1, 1.0, -1.0)
    gram, decisions = kept @ kept.T, np.full(len(y), np.nan)
    for split in splits:
        places, dual = np.concatenate([split.train, split.test]), np.zeros(len(split.train))
        decisions[split.test] = _decide(kept[places], signs[split.train], dual, _among(gram, places))
    return decisions


def _gram(rows: np.ndarray) -> np.ndarray:
    """Return the lower triangle of ``rows @ rows.T``, which is all that the solvers read."""
    return blas.dsyrk(1.0, rows.T, trans=True).T if rows.size else np.zeros((len(rows), len(rows)))


@compiled()
def _among(gram: np.ndarray, places: np.ndarray) -> np.ndarray:
    """Return the lower triangle of a whole Gram matrix's rows and columns at ``places``."""
    part = np.zeros((len(places), len(places)))
    for i in range(len(places)):
        source, row = gram[places[i]], part[i]
        for j in range(i + 1):
            row[j] = source[places[j]]
    return part


def _decide(rows: np.ndarray, signs: np.ndarray, dual: np.ndarray, gram: np.ndarray | None = None) -> np.ndarray:
    """Train on the first rows, starting from ``dual``, and return the decisions for the rest.

    ``gram`` is ``_gram(rows)``, if that is at hand.
    """
    n, gram = len(signs), _gram(rows) if gram is None else gram
    kernel = single_kernel(gram, n, rows)
    intercept = solve_dual(kernel, signs, 1.0, dual)
    if np.abs(decisions := gram[n:, :n] @ dual + intercept).min() >= DOUBT:
        return decisions
    return decide_as_libsvm(gram, gram[n:, :n], signs, kernel=kernel)[1]  # so that accuracies equal SVC's


def _ranking(X: np.ndarray, signs: np.ndarray, method: str, seed: int) -> np.ndarray:
    """Return the columns, best first, with ties broken as SelectKBest does."""
    if method == "no selection":
        return np.arange(X.shape[1])
    if method == "mutual information":
        scores = mutual_information(X, signs, random_state=seed)
    elif method == "ANOVA F":
        scores = anova_f(X, signs > 0)
    else:
        with warnings.catch_warnings(action="ignore"):  # a constant column has no score, and ranks last
            scores = chi2(X, signs)[0]
    return np.argsort(np.nan_to_num(scores, nan=-np.inf), kind="stable")[::-1]


def _eliminated(X: np.ndarray, signs: np.ndarray, gram: np.ndarray) -> np.ndarray:
    """Return RFE's ranking. With a step of half the columns, every size is reached in at most two steps."""
    order = _by_weight(X, signs, gram)
    survivors = np.sort(order[: X.shape[1] - X.shape[1] // 2])
    left = X.take(survivors, 1)
    return np.concatenate([survivors[_by_weight(left, signs, _gram(left))], order[len(survivors) :]])


def _by_weight(X: np.ndarray, signs: np.ndarray, gram: np.ndarray) -> np.ndarray:
    # Near ties between weights fall as libsvm's error has it.
    dual, _ = fit_as_libsvm(gram, signs, kernel=single_kernel(gram, len(X), X))
    return np.argsort(np.abs(dual @ X), kind="stable")[::-1]
