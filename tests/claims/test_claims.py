import re
import shutil

import pandas as pd
import pytest

from eegrepro.claims import published_table, rules, saved
from eegrepro.claims.ledger import Claims, counts_by_basis
from eegrepro.locations import PUBLISHED
from eegrepro.runs import export
from eegrepro.runs.papers import papers
from eegrepro.runs.verify import REFERENCE

from helpers import record

MEAN = "SEED, no selection: accuracy"  # 0.7844
UP, OPEN, DOWN = (0.1, 0.3), (-0.1, 0.3), (-0.3, -0.1)


def verdict(claims, claim):
    return claims.table().set_index("claim")["verdict"][claim]


@pytest.mark.parametrize(
    ("obtained", "data", "expected"),
    [
        (0.78444, "original", "exact"),
        (0.7845, "original", "close"),
        (0.7944, "original", "close"),
        (0.7945, "original", "differs"),
        (float("nan"), "original", "differs"),
        (0.7844, "substitute", "untested"),
        (0.7844, "simulated", "untested"),
    ],
)
def test_numbers(obtained, data, expected):
    claims = Claims("li2018", data)
    assert verdict(claims, MEAN) == "untested"
    claims.number(MEAN, obtained, data)
    assert verdict(claims, MEAN) == expected


@pytest.mark.parametrize(
    ("holds", "data", "expected"),
    [(True, "own", "holds"), (False, "substitute", "fails"), (True, "simulated", "untested")],
)
def test_comparisons(holds, data, expected):
    claims = Claims("li2018", data)
    claims.comparison("Best rhythm", holds, "", data, "a test")
    assert verdict(claims, "Best rhythm") == expected


def test_only_recomputed_numbers_take_bounds():
    claims, claim = Claims("li2018", "original"), "SEED, L1: p against the best method"
    for bounds, expected in [((0.89, 0.91), "close"), ((0.901, 0.91), "differs")]:
        claims.number(claim, 0.905, "original", bounds=bounds)
        assert verdict(claims, claim) == expected
    with pytest.raises(ValueError, match="bounds"):
        claims.number(MEAN, 0.5, "original", bounds=(0, 1))


@pytest.mark.parametrize("paper", papers())
def test_published_values_are_complete(paper):
    table = pd.read_csv(PUBLISHED / f"{paper}.csv")
    assert table["claim"].is_unique
    assert set(table["kind"]) <= {
        "mean",
        "sd",
        "auc",
        "proportion",
        "recomputed",
        "setting",
        "count",
        "statistic",
        "comparison",
        "timing",
    }
    assert table.loc[table["kind"] == "mean", ["sd", "n"]].notna().all(axis=None)
    assert set(table["basis"]) <= set(rules.BASES)
    main = published_table("main_claims").query("paper == @paper")["main"]
    assert 3 <= len(main) <= 5
    assert set(table["main"].dropna()) == set(main)


def intervals(*bounds, **columns):
    rows = pd.DataFrame(bounds, columns=["low", "high"])
    return rows.assign(**{"difference": rows.mean(axis=1), "data": "original"} | columns)


@pytest.mark.parametrize(
    ("bounds", "gain", "expected"),
    [
        ([(0.01, 0.03)], 0.1, "holds"),
        ([(-0.03, -0.01)], float("nan"), "fails"),
        ([(-0.01, 0.03)], float("nan"), "inconclusive"),
        ([(-0.01, 0.03)], 0.02, "inconclusive"),
        ([(-0.01, 0.03)], 0.04, "fails"),
        ([(0, 0)], 0.04, "inconclusive"),  # accuracies that are equal by luck
        ([(float("nan"), float("nan"))], 0.04, "inconclusive"),
        ([(0.01, 0.03), (-0.01, 0.03)], float("nan"), "inconclusive"),
    ],
)
def test_a_claim_that_is_merely_not_significant_does_not_fail(bounds, gain, expected):
    assert rules.by_intervals(intervals(*bounds), gain) == expected


def test_one_lucky_row_among_many_does_not_fail_a_claim():
    bounds = [(-0.04, -0.001), *[(-0.02, 0.02)] * 9]
    assert rules.by_intervals(intervals(*bounds, p=[0.04] + [1] * 9)) == "inconclusive"
    assert rules.by_intervals(intervals(*bounds, p=[0.001] + [1] * 9)) == "fails"


@pytest.mark.parametrize(
    ("bounds", "reason"),
    [
        ([(-0.4, -0.1), OPEN], "One difference is at most -0.100, but does not survive Holm's correction."),
        ([(0, 0), (0, 0)], "The two score alike in every split."),
    ],
)
def test_an_undecided_claim_says_why(bounds, reason):
    claims = Claims("li2018", "original")
    claims.difference("L1 is the cheapest", intervals(*bounds, p=[0.04, 1]), "A test.")
    assert claims.table().set_index("claim")["note"]["L1 is the cheapest"] == f"A test. {reason}"


def test_only_a_number_that_data_could_check_asks_for_data():
    notes = pd.concat(Claims(paper, "substitute").table() for paper in ("li2018", "chen2021")).set_index("claim")[
        "note"
    ]
    assert notes[MEAN] == "Needs data that this run lacks."
    assert notes["SEED all bands, SC-SGA: accuracy"].endswith("by its own procedure.")


@pytest.mark.parametrize(
    ("bounds", "expected"), [((-0.01, 0.015), "holds"), ((-0.01, 0.03), "inconclusive"), ((-0.05, -0.03), "fails")]
)
def test_no_difference_needs_a_narrow_interval(bounds, expected):
    assert rules.within_margin(intervals(bounds), 0.02) == expected


@pytest.mark.parametrize(
    ("bounds", "data", "expected", "basis"),
    [
        ((-0.01, 0.03), "original", "holds", "reproduction"),
        ((-0.03, 0.01), "original", "inconclusive", "reproduction"),
        ((-0.03, -0.01), "original", "fails", "reproduction"),
        ((-0.01, 0.03), "own", "inconclusive", "replication"),
        ((-0.03, -0.01), "own", "fails", "replication"),
    ],
)
def test_a_description_is_judged_by_means_on_the_papers_data_only(bounds, data, expected, basis):
    claims = Claims("li2018", data)
    claims.description("Best rhythm", intervals(bounds, data=data, dataset="Mine"), "")
    row = claims.table().set_index("claim").loc["Best rhythm"]
    assert (row["verdict"], row["basis"]) == (expected, basis)
    assert row["note"].startswith("Does not carry over to Mine") == ((expected, basis) == ("fails", "replication"))


@pytest.mark.parametrize(
    ("bounds", "expected", "holding"),
    [
        ([UP, UP, OPEN], "holds", 2),
        ([UP, OPEN, OPEN], "inconclusive", 1),
        ([UP, UP, DOWN], "inconclusive", 2),
        ([OPEN, UP, UP], "inconclusive", 2),
        ([DOWN, DOWN, OPEN], "fails", 0),
        ([DOWN, OPEN, OPEN], "inconclusive", 0),
        ([DOWN, DOWN, UP], "inconclusive", 1),
    ],
)
def test_the_default_reading_decides_if_most_agree_and_none_says_the_opposite(bounds, expected, holding):
    claims = Claims("li2018", "original")
    claims.difference("DEAP against SEED", intervals(*bounds, reading=["a", "b", "c"]), "")
    assert verdict(claims, "DEAP against SEED") == expected
    note = "".join(claims.table()["note"])
    assert f"Of 3 readings it holds under {holding}" in note
    assert re.search("change it: .*c: ", note)
    assert ("at most +0.300" in note) == (bounds[0] == OPEN)


@pytest.mark.parametrize("bounds", [UP, DOWN])
@pytest.mark.parametrize("first", [True, False])
def test_a_check_that_is_no_evidence_gives_no_verdict_and_keeps_its_value(bounds, first):
    claims, claim = Claims("li2018", "own"), "DEAP against SEED"
    steps = [
        lambda: claims.withhold(claim, "The control failed."),
        lambda: claims.difference(claim, intervals(bounds), ""),
    ]
    for step in steps[:: 1 if first else -1]:
        step()
    row = claims.table().set_index("claim").loc[claim]
    assert (row["verdict"], row["obtained"][1:6]) == ("inconclusive", "0.200")
    assert row["note"].startswith("No verdict: The control failed.")
    assert "carry over" not in row["note"]


def test_a_main_claim_has_one_finding():
    claims = Claims("li2018", "original")
    for sentence in ("First.", "Second."):
        claims.find("SEED", sentence)
    assert claims.main()[0]["finding"] == "Second."
    with pytest.raises(ValueError, match="Did you mean 'SEED'"):
        claims.find("SEEDS", "")


@pytest.mark.parametrize(
    ("at_printed", "whole", "expected"),
    [
        (0.6, True, "exact"),
        (0.59, True, "close"),
        (0.55, True, "differs"),
        (0.6, False, "untested"),
        (0.55, False, "differs"),
    ],
)
def test_a_best_setting_is_judged_by_the_accuracy_lost(at_printed, whole, expected):
    claims, claim = Claims("li2018", "original"), "DEAP, chi-squared: best setting"
    claims.best_setting(claim, pd.Series({550: 0.6, 560: at_printed}), 0.015, whole, "original")
    assert verdict(claims, claim) == expected


def test_guessed_inferred_and_vague_claims_cannot_count_against_the_paper():
    claims = Claims("li2018", "original")
    claims.number("Rows of Table 3 with the printed ranges", 0, "original")
    claims.number("Table 3 by the inferred reading", 72, "original")
    claims.vague("Mobility and complexity", False, "r = 0.1", "original")
    counts = counts_by_basis(claims.table())
    assert (set(counts["replication"]), set(counts["added"])) == ({"untested"}, {"untested"})
    assert counts["reproduction"]["inconclusive"] == 1


def judged(paper, folder):
    claims = Claims(paper, "substitute")
    for topic in saved.checks_of(paper):
        saved.check(topic, folder, claims)
    return claims


@pytest.mark.parametrize("paper", ["li2018", "tian2018", "chen2020", "jiang2020", "chen2021"])
def test_the_reference_verdicts_follow_from_its_saved_tables_alone(paper):
    claims, stored = judged(paper, REFERENCE / paper), export.read_csv(REFERENCE / paper / "claims.csv")
    assert export.csv_text(claims.table()) == export.csv_text(stored)
    assert claims.main() == record(REFERENCE / paper)["main_claims"]


def test_a_changed_table_changes_its_verdicts(tmp_path):
    folder = shutil.copytree(REFERENCE / "li2018", tmp_path / "li2018")
    table = pd.read_csv(folder / "table2_printed_settings.csv")
    table.assign(mean=table["mean"] - 0.1).to_csv(folder / "table2_printed_settings.csv", index=False)
    table = pd.read_csv(folder / "fig5_by_subject.csv")
    table.loc[table["rhythm"] == "beta", "value"] -= 0.3
    table.to_csv(folder / "fig5_by_subject.csv", index=False)
    claims = judged("li2018", folder)
    assert [claims.verdict(each) for each in (MEAN, "Best rhythm", "Best feature")] == ["differs", "fails", "fails"]
