import numpy as np
import pytest
from sklearn.datasets import make_classification
from sklearn.feature_selection import RFE, SelectFromModel, SelectKBest, chi2, f_classif, mutual_info_classif
from sklearn.pipeline import make_pipeline
from sklearn.preprocessing import MinMaxScaler
from sklearn.svm import SVC, LinearSVC

from eegrepro import evaluation
from eegrepro.datasets import load_released_seed
from eegrepro.errors import InputError
from eegrepro.models import mutual_information
from eegrepro.models.sparse_svm import sparse_svm_path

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


def test_the_l1_path_reaches_liblinears_optimum_on_near_copies(rng):
    X = rng.random((150, 40))
    X, signs = np.hstack([X, X + rng.normal(0, 0.01, X.shape)]), np.sign(X[:, 0] - X[:, 1] + rng.normal(0, 0.3, 150))
    for C, ours in zip([0.05, 0.3, 1], sparse_svm_path(X, signs, [0.05, 0.3, 1]), strict=True):
        peer = LinearSVC(penalty="l1", dual=False, C=C, tol=1e-6, max_iter=100_000, random_state=0).fit(X, signs)
        both = np.array([ours, [*peer.coef_[0], *peer.intercept_]])
        losses = ((1 - signs * (both[:, :-1] @ X.T + both[:, -1:])).clip(0) ** 2).sum(axis=1)
        objectives = np.abs(both).sum(axis=1) + C * losses
        assert ours.any()
        assert objectives[0] == pytest.approx(objectives[1], rel=1e-3)


def test_shuffled_labels_score_chance(rng):
    X, y, subjects = rng.random((400, 500)), rng.permutation(400) % 2, np.arange(400) // 40
    splits = evaluation.leave_one_subject_out(y, subjects)
    for method, setting in [("ANOVA F", 20), ("RFE", 20), ("L1", 1e-4)]:  # the last selects nothing
        hits = [(evaluation.selection_sweep(s, X, y, method, [setting])[0] > 0) == y[s.test] for s in splits]
        assert np.mean(hits) == pytest.approx(0.5, abs=0.1)


@pytest.mark.parametrize("classes", [2, 4])
def test_mutual_information_equals_scikit_learns(rng, classes):
    y = np.append(rng.integers(classes, size=199), 9)
    X = rng.standard_normal((200, 30)) + y[:, None] * np.linspace(0, 2, 30)
    np.testing.assert_allclose(mutual_information(X, y), mutual_info_classif(X, y, random_state=5), atol=1e-12)


def test_with_few_subjects_repeats_collapse_and_the_overlap_grows():
    y, groups = np.arange(60) % 2, np.arange(60) // 20
    by_subject, at_random = (
        evaluation.distinct_repeats(evaluation.repeated_folds(y, 5, 4, 0, who)) for who in (groups, None)
    )
    assert (len(by_subject), len(at_random)) == (3, 20)
    assert (evaluation.overlap_of([at_random]), evaluation.overlap_of([at_random, by_subject])) == (0.25, 0.5)


def test_a_subjects_labels_never_touch_its_choice(rng):
    X, y, subjects = rng.random((120, 40)), np.arange(120) % 2, np.arange(120) // 20
    blocks, pairs = evaluation.subject_blocks(y, subjects, 4)

    def choices(labels):
        sweeps = [evaluation.selection_sweep(split, X, labels, "ANOVA F", range(1, 41), True) for split in pairs]
        return evaluation.choose_by_block(blocks, pairs, sweeps, labels)

    before, after = choices(y), choices(np.where(subjects == 0, 1 - y, y))
    assert before[blocks[0]] == after[blocks[0]]
    assert (before != after).any()


def test_grouped_splits_keep_groups_whole_and_small_designs_are_refused():
    y, groups = np.arange(80) % 2, np.arange(80) // 8
    splits = evaluation.repeated_folds(y, 5, 2, 0, groups) + evaluation.repeated_holdout(y, 0.25, 3, 0, groups)
    assert len(splits) == 13
    assert not any(set(groups[split.train]) & set(groups[split.test]) for split in splits)
    assert len({tuple(split.test) for split in splits}) > 8
    for labels, who, message in [
        (y * 0, groups, "only one class"),
        (y, groups * 0, "at least 2 subjects"),
        (y[:6], None, "has 3 trials"),
        (y, y, "more subjects"),
    ]:
        with pytest.raises(InputError, match=message):
            evaluation.repeated_folds(labels, 5, 1, 0, who)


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


def test_mutual_information_of_tied_values_equals_scikit_learns_with_the_same_noise(rng):
    y = np.arange(600) % 2
    X = rng.integers(4, size=(600, 40)) + y[:, None] * (np.arange(40) % 2)
    peer = mutual_info_classif(X.astype(float), y, random_state=3)
    assert peer[1::2].min() > 0.05
    np.testing.assert_allclose(mutual_information(X, y, random_state=3), peer, atol=0.01)
