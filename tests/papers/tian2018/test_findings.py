"""Verdicts and sentences, from small tables whose truth is plain."""

import numpy as np
import pandas as pd
import pytest

from eegrepro.claims import saved
from eegrepro.claims.ledger import Claims
from eegrepro.papers.tian2018 import tables
from eegrepro.papers.tian2018.erp_group import NO_TROUGH


@pytest.fixture
def judge(tmp_path):
    def judged(topic, **saved_tables):
        for name, table in saved_tables.items():
            pd.DataFrame(table).to_csv(tmp_path / f"{name}.csv", index=False)
        claims = Claims("tian2018", "substitute")
        return saved.check(topic, tmp_path, claims), claims.verdict

    return judged


@pytest.mark.parametrize(
    ("control_low", "doubt", "expected"), [(1, "", "holds"), (-1, "", "inconclusive"), (1, NO_TROUGH, "inconclusive")]
)
def test_a_failed_control_or_an_invalid_measure_withholds_the_n170(judge, caplog, control_low, doubt, expected):
    tests = {"dataset": ["Faces against cars", "Own"], "first": ["Cars", "negative"], "second": ["Faces", "positive"]}
    tests |= {
        "difference": [2, -2],
        "low": [control_low, -3],
        "high": [3, -1],
        "n": 9,
        "measure": "mean",
        "data": "own",
    }
    sites = [{"dataset": "Own", "p": 0.01, "doubt": doubt}]
    sentence, verdict = judge("N170", n170_by_emotion=tests, fig3_electrode_tests=sites)
    assert "2.00 µV lower for negative faces than for positive faces (95% interval 1.00 to 3.00)" in sentence
    assert verdict("The N170 depends on emotion") == expected
    assert ("no verdict" in sentence) == (expected != "holds")
    assert ("control fails" in caplog.text) == (control_low < 0)


@pytest.mark.parametrize(
    ("low", "control_low", "expected", "words"),
    [
        (0.49, 0.6, "inconclusive", "at most 58.0%"),
        (0.52, 0.6, "holds", "53.0%"),
        (0.52, 0.4, "inconclusive", "no verdict"),
    ],
)
def test_masked_trials_give_the_kindest_bound_and_need_their_control(judge, low, control_low, expected, words):
    table = {"dataset": ["Masked faces"] * 2 + ["With 4 µV added"], "classifier": ["L1LR", "LDA", "L1LR"], "n": 9}
    table |= {"mean": 0.53, "low": [low, 0.45, control_low], "high": [0.55, 0.58, 0.7], "data": "substitute"}
    sentence, verdict = judge("single trials", masked_single_trials=table)
    assert verdict("Single trials tell the emotion") == expected
    assert words in sentence
    assert "weak" in sentence


def test_speed_is_judged_like_for_like_and_the_tables_get_the_papers_comparison(judge, rng):
    seconds = {"one fit": {"L1LR": 2, "RBF-SVM": 2, "LDA": 1}, "a search": {"L1LR": 10, "RBF-SVM": 50, "LDA": 5}}
    rows = [(how, name, n, each) for how, own in seconds.items() for name, each in own.items() for n in range(5)]
    timings = pd.DataFrame(rows, columns=["comparison", "classifier", "subject", "CT"]).assign(
        dataset="Own", data="own"
    )
    timings["CT"] *= rng.lognormal(0, 0.001, len(timings))
    ratios = tables.time_ratios(timings, ["comparison", "dataset", "data"])
    sentence, verdict = judge("speed", like_for_like=ratios, results={"dataset": "Own", "split": range(5)})
    assert (verdict("The tuned SVM is slowest"), verdict("L1LR is faster than LDA")) == ("holds", "fails")
    assert "L1LR takes 2.0 times as long to fit as LDA, and the RBF-SVM takes 5.0 times as long to tune" in sentence
    assert "5.0 times as long as L1LR (5.0 to 5.0) and 10.0 times as long as LDA" in sentence
    unsure, _ = judge("speed", like_for_like=ratios.assign(low=-np.log(8), high=np.log(8)))
    assert "at most 8.0 times as long to tune" in unsure
    six = tables.with_stock_times(timings.query("comparison == 'one fit' and subject == 0"), timings)
    np.testing.assert_allclose(six["CT"], [2, 50, 1], rtol=0.01)


def test_a_lead_is_told_with_the_reading_that_tunes_l1lr(judge):
    pairs = pd.DataFrame({"first": ["L1LR", "L1LR", "RBF-SVM"], "second": ["RBF-SVM", "LDA", "LDA"], "dataset": "Own"})
    fixed = pairs.assign(reading="L1LR's penalty fixed", difference=0.02, low=0.01, high=0.03, data="own")
    tuned = fixed.assign(reading="L1LR's penalty tuned", difference=-0.01, low=-0.03, high=0.01)
    others = {"feature_windows": {"dataset": "Own", "subject": range(5)}, "grid_edges": {"dataset": ["Muse"]}}
    sentence, _ = judge("classifiers", classifier_readings=pd.concat([fixed, tuned]), **others)
    assert "L1LR leads RBF-SVM by 2.0 points" in sentence
    assert sentence.endswith("tuned, its lead over the RBF-SVM is −1.0 points (95% interval −3.0 to +1.0).")
