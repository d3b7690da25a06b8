"""The plain words of the front page, its figure's numbers, and the errata."""

import re

import pytest
import scipy.stats

from eegrepro.claims import overview
from eegrepro.claims.errata import CERTAINTY, errata
from eegrepro.claims.published import published_rows
from eegrepro.runs import export
from eegrepro.runs.papers import papers
from eegrepro.runs.verify import REFERENCE

from helpers import claims, record


@pytest.mark.parametrize("paper", papers())
def test_each_finding_has_a_size_and_counts_no_checks(paper):
    found = record(REFERENCE / paper)
    row = overview.lead_row(found)
    assert re.search(r"\d(%| points)", row["found"])
    assert len(row["found"].split()) <= 75
    for sentence in [row["found"], *(each["finding"] for each in found["main_claims"])]:
        assert re.search(r"\d", sentence)
        assert not re.search(r"\d+ of \d+ (checks|tests|comparisons)|nan\b", sentence)
    assert "your own data" in overview.lead_row(found | {"data": "own"})["evidence"]


def test_the_evidence_is_never_an_added_check():
    verdicts = {"reproduction": {"untested": 1}, "replication": {"holds": 1}, "added": {"holds": 1}}
    main = {"main": "x", "says": "It works.", "finding": "It gains 2 points.", "verdicts": verdicts}
    row = overview.lead_row({"paper": "toy", "data": "own", "main_claims": [main]})
    assert (row["found"], row["evidence"]) == ("It gains 2 points.", "Replication, on your own data.")


def test_the_figure_sets_a_printed_accuracy_beside_the_papers_data_or_says_what_it_is_for():
    records = {paper: record(REFERENCE / paper) for paper in papers()}
    table = overview.accuracies(records).set_index(["name", "dataset"]).sort_index()
    assert table["printed"]["Li 2018"].to_dict() == {"DEAP": 0.5906, "SEED": 0.8333}
    assert table["printed"].drop("Jiang 2020").notna().all()
    assert list(table["printed for"] != "") == list(table["data"] == "substitute")
    assert overview.accuracies({"li2018": records["li2018"] | {"data": "own"}})["printed"].isna().all()


@pytest.mark.parametrize("paper", papers())
def test_each_failed_piece_of_arithmetic_is_an_erratum_and_each_erratum_has_its_evidence(paper):
    table = export.read_csv(REFERENCE / paper / "claims.csv")
    found = errata(paper, table)
    assert len(found) == sum(row["paper"] == paper for row in published_rows("errata"))
    wrong = table.query("basis == 'arithmetic' and verdict in ['differs', 'fails']")["claim"]
    assert set(wrong) <= {row["claims"].split(" | ")[0] for row in found}
    assert all(row["sure"] in CERTAINTY and "{" not in row["query"] + row["evidence"] for row in found)
    assert all(not row["claims"] for row in errata(paper, table.assign(verdict="exact")))


def test_our_mean_for_anova_on_seed_gives_the_printed_sd_and_p():
    table = claims(REFERENCE / "li2018")
    ours, printed = (lambda claim, side=side: float(table[side][claim]) for side in ("obtained", "published"))
    assert table["verdict"]["SEED, ANOVA F: SD"] == "exact"
    best = printed("SEED, RFE: accuracy"), printed("SEED, RFE: SD"), 15
    test = scipy.stats.ttest_ind_from_stats(*best, ours("SEED, ANOVA F: accuracy"), printed("SEED, ANOVA F: SD"), 15)
    assert test.pvalue == pytest.approx(printed("SEED, ANOVA F: p against the best method"), abs=0.002)
