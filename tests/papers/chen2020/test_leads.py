"""From scores to tests and findings, on planted truths."""

import numpy as np
import pandas as pd
import pytest
from sklearn.pipeline import make_pipeline
from sklearn.preprocessing import StandardScaler

from eegrepro import models
from eegrepro.claims import saved
from eegrepro.claims.errata import errata
from eegrepro.claims.ledger import Claims
from eegrepro.papers.chen2020 import electrodes, simulation, sources, tables
from eegrepro.study import Study


def scores(accuracies, rng, protocol="paper", data="substitute"):
    """Return a long table of 20 splits, in which each method is right with its given probability."""
    truth, rows = np.arange(2000) % 2, []
    for split in range(20):
        for name, share in accuracies.items():
            said = np.where(rng.random(len(truth)) < share, truth, 1 - truth)
            rows.append({"split": split, "method": name, "value": np.mean(said == truth), "predicted": said})
    about = {"dataset": "DEAP", "protocol": protocol, "data": data, "overlap": 0.25}
    return tables.by_question(pd.DataFrame([row | about | {"truth": truth} for row in rows]))


@pytest.mark.parametrize(
    ("penalised", "refitted", "words"),
    [
        (0.7, 0.8, "confirms the second on DEAP."),
        (0.7, 0.7, "confirms the first on DEAP."),
        (0.6, 0.7, "confirms the first on DEAP, and the second on DEAP."),
        (0.8, 0.8, "confirms neither gain."),
    ],
)
def test_the_refit_tells_choice_from_shrinkage(penalised, refitted, words, rng, tmp_path):
    planted = {("L1/2", "equal sizes"): 0.8, ("L1/2", "refitted"): 0.8}
    planted |= {("L1", "equal sizes"): penalised, ("L1", "refitted"): refitted}
    sized = scores({(*name, budget): share for name, share in planted.items() for budget in (5, 10)}, rng)
    table = tables.refits(sized)
    means = sized.pivot_table("value", "question", "method")
    before, after = means["L1/2"] - means["L1"]
    assert table["difference"].tolist() == pytest.approx([before, after, before - after])
    table.to_csv(tmp_path / "equal_size_refit.csv")
    assert saved.check("refit", tmp_path, Claims("chen2020", "substitute")).endswith(words)


@pytest.mark.parametrize(("low", "ending"), [(0.01, "+3.0 points."), (-0.01, "+3.0 points, within the error.")])
def test_the_conclusion_doubts_each_result_by_its_own_interval(low, ending, tmp_path):
    about = {"dataset": "DEAP", "protocol": "paper", "data": "substitute"}
    results = {"simulation_tests": (0.01, 0.005), "significance": (-0.02, -0.05), "equal_size_tests": (0.03, low)}
    for name, (difference, lowest) in results.items():
        test = {"first": "L1/2", "second": "L1", "difference": difference, "low": lowest, "high": 0.06}
        pd.DataFrame([about | test]).to_csv(tmp_path / f"{name}.csv")
    kept = about | {"method": ["L1/2", "L1"], "positive against the rest": [10, 40]}
    pd.DataFrame(kept).to_csv(tmp_path / "table7_kept_deap.csv")
    sentence = saved.check("conclusion", tmp_path, Claims("chen2020", "substitute"))
    assert "10 features to L1's 40 and scores 2.0 points below L1, within the error;" in sentence
    assert sentence.endswith(ending)


@pytest.mark.parametrize(
    ("present", "by_name", "words"),
    [
        (["SEED beta", "DEAP"], 0.8, "SEED data it keeps about 10 features to L1's 40 and scores 3.0 points"),
        (["SEED beta", "DEAP"], 0.6, "DEAP data it keeps about 20 features to L1's 50 and scores 1.0 to 3.0 points"),
        (["DEAP"], 0.8, "DEAP data the subject's name scores as well as the EEG, so random folds give no verdict."),
    ],
)
def test_the_conclusion_quotes_no_folds_that_the_subjects_name_passes(present, by_name, words, tmp_path):
    def save(name, columns):
        about = {"dataset": ["SEED beta", "DEAP"], "protocol": "paper", "data": "substitute"}
        table = pd.DataFrame(about | columns)
        table[table["dataset"].isin(present)].to_csv(tmp_path / f"{name}.csv")

    for name in ("simulation_tests", "significance", "equal_size_tests", "sparsity_tests"):
        save(name, {"first": "L1/2", "second": "L1", "difference": [0.03, 0.01], "low": 0.005, "high": 0.06})
    for name in ("subject_alone", "strict_protocol"):
        save(name, {"method": "L1/2", "chance": 0.5, "paper": 0.8, "mean": [0.5, by_name], "high": by_name + 0.02})
    for dataset, name, counts in [("SEED beta", "table3_kept_beta", [10, 40]), ("DEAP", "table7_kept_deap", [30, 60])]:
        save(name, {"dataset": dataset, "method": ["L1/2", "L1"], "positive against the rest": counts})
    assert words in saved.check("conclusion", tmp_path, claims := Claims("chen2020", "substitute"))
    if "SEED data" in words:
        assert (
            "On substitute SEED data, L1/2 keeps 10 features where L1 keeps 40;" in claims.findings["fewer"]["finding"]
        )
        assert "L1/2 scores 3.0 points above L1," in claims.findings["accuracy"]["finding"]


@pytest.mark.parametrize(
    ("default", "other", "verdict"),
    [(0.7, 0.7, "holds"), (0.9, 0.9, "fails"), (0.7, 0.9, "inconclusive"), (0.5, 0.5, "inconclusive")],
)
def test_a_verdict_needs_its_readings_and_a_rival_above_chance(default, other, verdict, rng, tmp_path):
    parts = [
        scores({"L1/2": 0.8, "L1": share}, rng, name) for name, share in {"paper": default, "no PCA": other}.items()
    ]
    tables.readings(pd.concat(parts)).to_csv(tmp_path / "readings.csv")
    saved.check("readings", tmp_path, claims := Claims("chen2020", "substitute"))
    assert claims.verdict("DEAP, paper protocol: L1/2 against L1") == verdict


@pytest.mark.parametrize(("by_name", "verdict"), [(0.8, "inconclusive"), (0.6, "fails")])
def test_a_verdict_is_withheld_where_the_subjects_name_does_as_well(by_name, verdict, rng, tmp_path):
    row = {"dataset": "DEAP", "method": "L1/2", "data": "substitute", "chance": 0.5, "paper": 0.8}
    for name in ("subject_alone", "shuffled_labels", "strict_protocol"):
        pd.DataFrame([row | {"mean": by_name, "high": by_name + 0.02}]).to_csv(tmp_path / f"{name}.csv")
    parts = [scores({"L1/2": 0.8, "L1": 0.9}, rng, name) for name in ("paper", "no PCA")]
    tables.readings(pd.concat(parts)).to_csv(tmp_path / "readings.csv")
    claims = Claims("chen2020", "substitute")
    for topic in ("controls", "readings"):
        saved.check(topic, tmp_path, claims)
    assert claims.verdict("DEAP, paper protocol: L1/2 against L1") == verdict


@pytest.mark.parametrize(("implied", "listed"), [(17, True), (30, False)])
def test_a_slip_is_listed_only_if_the_numbers_disagree(implied, listed, tmp_path):
    row = {"claim": "SEED all bands: wrong labels", "implied": implied, "data": "original"}
    pd.DataFrame([row]).to_csv(tmp_path / "printed_arithmetic.csv")
    saved.check("arithmetic", tmp_path, claims := Claims("chen2020", "substitute"))
    assert any(f"read {implied}?" in each["query"] for each in errata("chen2020", claims.table())) == listed


def test_a_copy_of_a_column_adds_no_dimension_and_an_unknown_support_no_count(rng):
    X = rng.standard_normal((30, 10))
    X[:, 6] = X[:, 0]
    supports = [np.isin(np.arange(10), [0, 1, 6, 9])[None], np.full((1, 1), np.nan)]
    study = Study("Simulation", X, np.arange(30) % 2, np.zeros(30), tags={"seed": 0})
    table = simulation.recovery(simulation.with_truth(pd.DataFrame({"method": ["a", "b"], "support": supports}), study))
    np.testing.assert_array_equal(table.iloc[:, 1:], [[3, 2, 1], [np.nan] * 3])


def test_the_planted_electrode_ranks_first(rng):
    y = np.arange(200) % 2
    columns = pd.MultiIndex.from_product([["Fz", "T7", "Oz"], range(4)], names=["channel", "second"])
    X = pd.DataFrame(rng.standard_normal((200, 12)) + np.outer(y, np.arange(12) // 4 == 1), columns=columns)
    reduce = make_pipeline(StandardScaler(), models.GramPCA())
    table = electrodes.weights(Study("toy", X, y, y), reduce, models.PenalisedLogisticCV("L1/2", 10))
    assert table["electrode"][0] == "T7"
    assert table["weight"][1] < 0.5


def test_thinning_keeps_a_rare_class():
    study = Study("toy", np.arange(1000.0)[:, None], np.arange(1000) < 10, np.zeros(1000))
    assert np.bincount(sources.thinned(study, 100).y).tolist() == [99, 10]
    np.testing.assert_array_equal(sources.thinned(study, None).X, study.X)
