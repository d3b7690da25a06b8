import numpy as np
import pytest
from sklearn.ensemble import RandomForestClassifier

from eegrepro import evaluation
from eegrepro.models.forest import TwoClassForest
from eegrepro.study import Study


def test_it_grows_scikit_learns_trees(rng):
    for seed in range(24):
        n, width = rng.integers(4, 200), rng.integers(1, 40)
        X = rng.standard_normal((n + 30, width))
        X = X.round() if seed % 3 == 0 else X  # ties
        X[:, 1 :: 2 + seed % 4] *= seed % 2  # flat columns
        y = np.where(X[:n, 0] + rng.standard_normal(n) > 0, "b", "a")
        y[:2] = "a", "b"
        ours, peer = (kind(7, random_state=seed).fit(X[:n], y) for kind in (TwoClassForest, RandomForestClassifier))
        np.testing.assert_allclose(ours.predict_proba(X), peer.predict_proba(X), atol=1e-12)
        np.testing.assert_array_equal(ours.predict(X), peer.predict(X))


def test_three_classes_are_refused(rng):
    with pytest.raises(ValueError, match="Use RandomForestClassifier"):
        TwoClassForest().fit(rng.random((9, 2)), np.arange(9) % 3)


@pytest.mark.parametrize(("n_classes", "options"), [(2, {}), (2, {"max_depth": 1}), (3, {})])
def test_a_searchlight_scores_as_the_forest_that_it_was_given(rng, n_classes, options):
    study = Study("noise", rng.random((120, 5)), np.arange(120) % n_classes, np.arange(120) // 30, "simulated")
    forest, protocol = RandomForestClassifier(5, random_state=1, **options), evaluation.LeaveOneSubjectOut()
    found = evaluation.searchlight(
        study, {("all",): np.arange(5)}, ["subset"], protocol, classifiers={"forest": forest}
    )
    plain = evaluation.evaluate(study, {"forest": forest}, {"paper": protocol})
    assert found["value"].tolist() == plain["value"].tolist()
