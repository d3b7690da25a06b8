"""The plain words of the front page, its figure's numbers, and the errata."""

import pytest
import scipy.stats

from eegrepro.claims import overview
from eegrepro.claims.errata import CERTAINTY, errata
from eegrepro.claims.published import published_rows
from eegrepro.runs import export
from eegrepro.runs.papers import papers
from eegrepro.runs.verify import REFERENCE

from helpers import claims, record


@pytest.mark.parametrize(
    ("verdicts", "word", "detail"),
    [
        ({"reproduction": {"exact": 1, "close": 1, "untested": 3}, "added": {"fails": 1}}, "Reproduced", ""),
        ({"reproduction": {"differs": 1}, "replication": {"holds": 9}}, "Not reproduced", ""),
        ({"reproduction": {"untested": 1}, "replication": {"holds": 1}}, "Holds", ""),
        ({"replication": {"holds": 1, "inconclusive": 2}}, "Partly holds", "1 of 3 checks, the rest undecided"),
        ({"replication": {"holds": 2, "fails": 1}}, "Mixed", "2 for, 1 against, 0 undecided"),
        ({"replication": {"inconclusive": 4}}, "Undecided", ""),
        ({"replication": {"untested": 4}, "added": {"holds": 1}}, "Not tested", ""),
    ],
)
def test_a_word_follows_one_basis_and_never_an_added_check(verdicts, word, detail):
    assert overview.outcome(verdicts)[1:] == (word, detail)


def test_a_row_names_every_main_claim_and_the_runs_own_data():
    for paper in papers():
        found = record(REFERENCE / paper)
        topics = " ".join(text for _, text in overview.lead_row(found)["found"])
        assert all(row["topic"] in topics for row in published_rows("main_claims") if row["paper"] == paper)
        assert "your own data" in overview.lead_row(found | {"data": "own"})["evidence"]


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
