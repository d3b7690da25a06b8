"""What carries the accuracy, on planted truths."""

import numpy as np
import pandas as pd
import pytest
import scipy.stats
from sklearn.feature_selection import SelectKBest

from eegrepro import evaluation
from eegrepro.claims import saved
from eegrepro.claims.ledger import Claims
from eegrepro.electrodes import SEED_CHANNELS
from eegrepro.evaluation.inference import above_chance, protocol_gap
from eegrepro.features.names import feature_columns
from eegrepro.papers.li2018 import tables
from eegrepro.papers.li2018.best_settings import best_on_test, headlines
from eegrepro.papers.li2018.claims.sentences import adds
from eegrepro.papers.li2018.regions import parts_of
from eegrepro.study import Study

CAP, PAPER = ["T7", "Cz", "Pz", "T8"], evaluation.LeaveOneSubjectOut()


def planted_at(rng, rhythm, channel):
    table = pd.DataFrame(rng.standard_normal((120, 144)), columns=feature_columns(["theta", "beta"], CAP))
    y = np.arange(120) % 2
    table[rhythm, channel, "hjorth_mobility"] += 5 * y
    return Study("Own", table, y, np.arange(120) // 20)


def judged(topic, folder, **found):
    for name, table in found.items():
        table.to_csv(folder / f"{name}.csv", index=False)
    claims = Claims("li2018", "own")
    return saved.check(topic, folder, claims), claims


def test_seeds_cap_has_34_electrodes_on_the_rim_and_28_inside():
    assert [len(names) for names in parts_of(SEED_CHANNELS).values()] == [34, 28]
    assert parts_of(["T7", "Cz", "M1", "mine"]) == {"rim": ["T7"], "inner": ["Cz"]}


def test_the_one_feature_is_the_planted_one(rng):
    study, methods = planted_at(rng, "beta", "T8"), {"all": "passthrough"}
    best = best_on_test(
        evaluation.sweep(study, methods, {"paper": PAPER}, evaluation.settings_grid(study, methods, [], []))
    )
    svm = evaluation.selection.LINEAR_SVM
    alone = evaluation.evaluate(study, {"one": SelectKBest()}, {"paper": PAPER}, svm, sizes=[1])
    row = tables.one_feature(study, alone, best).iloc[0]
    assert (row["feature"], row["folds"]) == ("beta mobility at T8", 6)
    assert row["mean"] > 0.95
    assert row["lead"] == pytest.approx(row["mean"] - best["value"].mean())


@pytest.mark.parametrize(
    ("rhythm", "channel", "verdict", "muscle"),
    [("beta", "T7", "holds", True), ("theta", "T7", "holds", False), ("beta", "Cz", "fails", False)],
)
def test_muscle_is_named_only_for_a_fast_effect_on_the_rim(rhythm, channel, verdict, muscle, rng, tmp_path):
    study, parts = planted_at(rng, rhythm, channel), parts_of(CAP)
    rhythms = {"theta": "theta", "beta": "beta", "all": ["theta", "beta"]}
    subsets = {
        (part, name): study.columns(channel=parts[part], rhythm=rhythms[name]) for part in parts for name in rhythms
    }
    scores = evaluation.searchlight(study, subsets, ["electrodes", "rhythm"], PAPER)
    sentence, claims = judged("rim", tmp_path, rim_and_inner=tables.rim_and_inner(scores, parts))
    assert (claims.verdict("Rim against inner electrodes"), "muscle" in sentence) == (verdict, muscle)


def test_skill_below_the_commoner_class_is_above_chance_and_the_gain_is_paired(rng, tmp_path):
    truth, rows = np.arange(100) < 80, []
    for subject in range(12):
        for protocol, method, hits in (("paper", "L1", 0.75), ("strict", "L1", 0.7), ("strict", "no selection", 0.5)):
            said = truth == (rng.random(100) < hits)
            rows.append((protocol, method, subject, truth, said, np.mean(truth == said)))
    scores = pd.DataFrame(rows, columns=["protocol", "method", "split", "truth", "predicted", "value"])
    scores = scores.assign(dataset="DEAP", data="original", classifier="SVM", metric="accuracy", chance=0.8, overlap=0)
    skill = above_chance(scores.query("protocol == 'strict'"), ["dataset", "method", "data"])
    found = {"results": scores.drop(columns=["truth", "predicted"]), "strict_protocol": protocol_gap(scores)}
    sentence, claims = judged("strict protocol", tmp_path, strict_above_chance=skill, **found)
    assert claims.verdict("DEAP: above chance by the strict protocol") == "holds"
    wide = scores.query("protocol == 'strict'").pivot(index="split", columns="method", values="value")
    low, high = scipy.stats.ttest_rel(wide["L1"], wide["no selection"]).confidence_interval()
    assert f"{100 * low:+.1f} to {100 * high:+.1f}" in sentence


@pytest.mark.parametrize(
    ("gain", "words"),
    [
        ((-0.002, -0.056, 0.052), "adds at most 5.2 points"),
        ((0.03, 0.01, 0.05), "adds 3.0 points"),
        ((-0.03, -0.05, -0.01), "loses 3.0 points"),
    ],
)
def test_a_gain_that_the_test_cannot_tell_is_given_as_a_bound(gain, words):
    assert adds(pd.Series(gain, ["difference", "low", "high"])).startswith(words)


def test_the_headline_is_the_papers_selector_or_else_the_best_one():
    methods = {"method": ["no selection", "RFE", "L1"], "paper": [0.9, 0.7, 0.8]}
    gaps = pd.concat([pd.DataFrame(methods | {"dataset": name}) for name in ("SEED", "Own")], ignore_index=True)
    assert list(headlines(gaps)["method"]) == ["RFE", "L1"]


@pytest.mark.parametrize(("scale", "verdict"), [(1, "holds"), (12, "fails")])
def test_power_tells_whether_subjects_were_scaled(scale, verdict, rng, tmp_path):
    study = planted_at(rng, "beta", "T7")
    study.X["beta", "T7", "mean_square"] = scale * rng.uniform(0.5, 1.5, len(study))
    _, claims = judged("scaling by subject", tmp_path, subject_power=tables.subject_power(study))
    assert claims.verdict("SEED: scaled by subject") == verdict
