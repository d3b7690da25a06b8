import numpy as np
import pandas as pd
import pytest

from eegrepro.claims import saved
from eegrepro.claims.ledger import Claims
from eegrepro.papers.jiang2020 import tables

SPLITS = np.arange(12)


def scores_of(accuracies, rng, noise=0.002):
    rows = [
        (name, split, mean + noise * rng.standard_normal()) for name, mean in accuracies.items() for split in SPLITS
    ]
    table = pd.DataFrame(rows, columns=["method", "split", "value"])
    return table.assign(
        dataset="Task 1", protocol="paper", classifier="RBF-SVM", features=55, overlap=1 / 3, data="own"
    )


def judged(folder, topic, scores, **more):
    found = {
        "table2_tasks": pd.DataFrame({"task": ["Task 1"], "classes": "a vs b", "data": "own"}),
        "readings": tables.leads({"Task 1, spectrum": scores}),
        "control_tests": tables.against_controls(scores, 55),
    }
    for name, table in (found | more).items():
        table.to_csv(folder / f"{name}.csv", index=False)
    claims = Claims("jiang2020", "own")
    return saved.check(topic, folder, claims), claims


ALIKE = {"SDE-JS": 0.8, "E-JS": 0.8, "mRMR": 0.75, "ReliefF": 0.85, "SVM-RFE": 0.8, "random features": 0.7}


def test_a_finding_tells_a_lead_from_a_lag_and_from_a_bound(tmp_path, rng):
    sentence, claims = judged(tmp_path, "selection", scores_of(ALIKE, rng))
    assert sentence.startswith("On your data, in the two-class task, SDE-JS leads mRMR by ")
    assert ", trails ReliefF by " in sentence
    assert "has no clear lead over SVM-RFE (at most 0." in sentence
    verdicts = [claims.verdict(f"SDE-JS against {name}") for name in ("mRMR", "ReliefF", "SVM-RFE")]
    assert verdicts == ["holds", "fails", "inconclusive"]


def test_the_short_finding_gives_the_worst_and_the_best_lead(tmp_path, rng):
    sentence, _ = judged(tmp_path, "conclusion", scores_of(ALIKE | {"mRMR": 0.77}, rng, noise=1e-6))
    assert "from 5.0 points below to 3.0 points above the usual" in sentence


@pytest.mark.parametrize(
    ("one", "deep", "verdict"),
    [(0.7, 0.8, "holds"), (0.7, 0.7, "holds"), (0.8, 0.8, "inconclusive"), (0.7, 0.9, "fails")],
)
def test_four_to_six_layers_are_enough_only_if_they_beat_one(one, deep, verdict, tmp_path, rng):
    grid = scores_of({1: one, 5: 0.8, 8: deep}, rng).rename(columns={"method": "layers"}).assign(theta=0.05)
    _, claims = judged(tmp_path, "settings", scores_of(ALIKE, rng), fig6_tests=tables.ranges(grid))
    assert claims.verdict("Task 1: the number of layers") == verdict


@pytest.mark.parametrize(("random", "verdict"), [(0.7, "holds"), (0.8, "inconclusive")])
def test_theta_is_harmless_only_where_the_selection_matters(random, verdict, tmp_path, rng):
    grid = scores_of({0.05: 0.8, 2.5: 0.8}, rng).rename(columns={"method": "theta"}).assign(layers=1)
    scores = scores_of(ALIKE | {"random features": random}, rng)
    _, claims = judged(tmp_path, "settings", scores, fig6_tests=tables.ranges(grid))
    assert claims.verdict("Task 1: robustness to theta") == verdict


@pytest.mark.parametrize(
    ("gain", "words"), [(0.02, "it does gain 2."), (0, "no setting that we tried gains more than 0.")]
)
def test_a_simulated_gain_is_told_as_readily_as_a_bound(gain, words, tmp_path, rng):
    scores = scores_of({"stack": 0.605 + gain, "E-JS": 0.605 - gain / 4, "random features": 0.4}, rng).assign(
        overlap=0.0
    )
    gains = tables.simulated_gains(scores, [("stack", "E-JS"), ("E-JS", "random features")])
    _, claims = judged(tmp_path, "simulation", scores_of(ALIKE, rng), simulated_stacking=gains)
    assert f"on 12 simulated datasets, {words}" in claims.main()[1]["finding"]


def test_a_gain_over_a_badly_tuned_regression_is_told_as_that(tmp_path, rng):
    fixed, tuned = "E-JS, θ = 1", "E-JS, tuned θ"
    planted = {"fixed stack": 0.62, fixed: 0.6, "tuned stack": 0.7, tuned: 0.7, "random features": 0.4}
    pairs = [("fixed stack", fixed), ("tuned stack", tuned), (tuned, "random features")]
    gains = tables.simulated_gains(scores_of(planted, rng, noise=1e-6).assign(overlap=0.0), pairs)
    sentence, claims = judged(tmp_path, "simulation", scores_of(ALIKE, rng), simulated_stacking=gains)
    assert "E-JS scores 60.0% with θ = 1 and 70.0% with tuned θ." in sentence
    assert "it gains 2.0 points with θ = 1, but at most 0.0 points with tuned θ" in claims.main()[1]["finding"]


def test_each_lead_in_another_task_has_its_own_size(tmp_path, rng):
    other = scores_of(ALIKE | {"ReliefF": 0.79, "SVM-RFE": 0.83}, rng, noise=1e-6).assign(dataset="Task 2")
    readings = tables.leads({"Task 1, spectrum": scores_of(ALIKE, rng), "Task 2, spectrum": other})
    sentence, _ = judged(tmp_path, "selection", scores_of(ALIKE, rng), readings=readings)
    assert (
        "it leads mRMR by up to 5.0 points and ReliefF by up to 1.0 points and trails SVM-RFE by up to 3.0" in sentence
    )
