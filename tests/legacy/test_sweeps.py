import numpy as np
import pytest
from sklearn.datasets import make_classification
from sklearn.feature_selection import RFE, SelectFromModel, SelectKBest, chi2, f_classif, mutual_info_classif
from sklearn.pipeline import make_pipeline
from sklearn.preprocessing import MinMaxScaler
from sklearn.svm import SVC, LinearSVC

from eegrepro import evaluation
from eegrepro.datasets.named.released_features import load_released_seed

SELECTORS = {
    "chi-squared": lambda k: SelectKBest(chi2, k=k),
    "ANOVA F": lambda k: SelectKBest(f_classif, k=k),
    "mutual information": lambda k: SelectKBest(lambda X, y: mutual_info_classif(X, y, random_state=0), k=k),
    "RFE": lambda k: RFE(SVC(kernel="linear"), n_features_to_select=k, step=0.5),
    "L1": lambda C: SelectFromModel(LinearSVC(penalty="l1", dual=False, C=C, random_state=0)),
}


@pytest.mark.parametrize("method", SELECTORS)
def test_a_sweep_equals_refitting_a_pipeline(method):
    X, y = make_classification(150, 61, n_informative=8, random_state=0)
    split = evaluation.Split("", np.arange(110), np.arange(110, 150))
    settings = [0.2, 0.6] if method == "L1" else [3, 10, 20, 45, 61]
    for setting, ours in zip(settings, evaluation.selection_sweep(split, X, y, method, settings, True), strict=True):
        pipeline = make_pipeline(MinMaxScaler(), SELECTORS[method](setting), SVC(kernel="linear")).fit(X[:110], y[:110])
        np.testing.assert_allclose(ours, pipeline.decision_function(X[110:]), atol=0.01)
        np.testing.assert_array_equal(ours > 0, pipeline.predict(X[110:]))


def test_shuffled_labels_score_chance(rng):
    X, y, subjects = rng.random((400, 500)), rng.permutation(400) % 2, np.arange(400) // 40
    splits = evaluation.leave_one_subject_out(y, subjects)
    for method, setting in [("ANOVA F", 20), ("RFE", 20), ("L1", 1e-4)]:  # the last selects nothing
        hits = [(evaluation.selection_sweep(s, X, y, method, [setting])[0] > 0) == y[s.test] for s in splits]
        assert np.mean(hits) == pytest.approx(0.5, abs=0.1)


def test_a_subjects_labels_never_touch_its_choice(rng):
    X, y, subjects = rng.random((120, 40)), np.arange(120) % 2, np.arange(120) // 20
    blocks, pairs = evaluation.subject_blocks(y, subjects, 4)

    def choices(labels):
        sweeps = [evaluation.selection_sweep(split, X, labels, "ANOVA F", range(1, 41), True) for split in pairs]
        return evaluation.choose_by_block(blocks, pairs, sweeps, labels)

    before, after = choices(y), choices(np.where(subjects == 0, 1 - y, y))
    assert before[blocks[0]] == after[blocks[0]]
    assert (before != after).any()


@pytest.mark.parametrize(
    ("method", "size", "mean"),
    [
        ("no selection", 4464, 0.78),
        ("chi-squared", 200, 0.8244),
        ("mutual information", 20, 0.8133),
        ("ANOVA F", 20, 0.8022),
    ],
)
def test_seed_accuracies_equal_those_measured_with_plain_scikit_learn(real_data, method, size, mean):
    table = load_released_seed(real_data / "li2018_seed")
    X, y = MinMaxScaler().fit_transform(table.to_numpy()), table.index.get_level_values("label") == "positive"
    splits = evaluation.leave_one_subject_out(y, table.index.get_level_values("subject").to_numpy())
    hits = [(evaluation.selection_sweep(split, X, y, method, [size])[0] > 0) == y[split.test] for split in splits]
    assert round(np.mean(hits), 4) == mean
