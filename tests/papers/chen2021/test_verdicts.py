import pandas as pd
import pytest

from eegrepro.claims import saved
from eegrepro.claims.ledger import Claims
from eegrepro.papers.chen2021 import tables
from eegrepro.papers.chen2021.claims import PENALISED, RIVALS

HELD_OUT = "SC-SGA against {}, by ridge, subjects held out"


def judged(folder, data="substitute", at_chance=(), swapped_low=-0.1, default=(0.02, 0.06)):
    """Judge a run in which SC-SGA leads every rival by 2 to 6 points, unless the ``default`` reading differs."""
    common = {"dataset": "EEGMAT", "classifier": "ridge", "data": data}
    cells = pd.merge(pd.Series(["paper", "strict"], name="protocol"), pd.Series(RIVALS, name="second"), "cross")
    leads = cells.assign(difference=0.04, low=0.02, high=0.06, p=0.001, **common)
    first = leads.assign(difference=sum(default) / 2, low=default[0], high=default[1])
    scores = pd.concat([cells, cells.assign(second="SC-SGA")]).drop_duplicates().rename(columns={"second": "method"})
    scores = scores.assign(value=0.7, mean=0.7, low=0.1, high=0.3, chance=0.5, **common)
    saving = {
        "results": scores,
        "above_chance": scores.assign(low=scores["low"].mask(scores["method"].isin(at_chance), -0.1)),
        "swapped_labels": tables.joined(
            dict.fromkeys(["swapped", "shuffled"], scores.assign(low=swapped_low)), "labels"
        ),
        "chosen_alpha": pd.DataFrame({"method": ["LAPPS"], "alpha": 0, "fits": 9}),
        "significance": first,
        "penalised_only": leads,
        "readings": tables.joined({"default": first, PENALISED: leads, "another": leads}, "reading"),
    }
    for name, table in saving.items():
        table.to_csv(folder / f"{name}.csv", index=False)
    claims = Claims("chen2021", data)
    for topic in ("swapped labels", "readings"):
        saved.check(topic, folder, claims)
    return claims


def test_a_win_over_a_rival_at_chance_is_no_evidence(tmp_path):
    claims = judged(tmp_path, at_chance=["unprocessed"])
    assert [claims.verdict(HELD_OUT.format(each)) for each in ("unprocessed", "LASSO")] == ["inconclusive", "holds"]


@pytest.mark.parametrize(
    ("data", "swapped_low", "verdicts"),
    [
        ("substitute", -0.1, ["holds", "holds"]),
        ("substitute", 0.1, ["inconclusive", "holds"]),
        ("original", 0.1, ["holds", "untested"]),
    ],
)
def test_random_folds_that_pass_with_swapped_labels_decide_nothing_on_other_data(data, swapped_low, verdicts, tmp_path):
    claims = judged(tmp_path, data, swapped_low=swapped_low)
    names = ["SC-SGA against LASSO, by ridge, paper protocol", HELD_OUT.format("LASSO")]
    assert [claims.verdict(name) for name in names] == verdicts


def test_a_tie_without_a_penalty_does_not_count_against_the_prior(tmp_path):
    claims = judged(tmp_path, default=(0, 0))
    assert claims.verdict(HELD_OUT.format("LAPPS")) == "holds"
    assert "leads LAPPS by 4.0 points" in claims.main()[0]["finding"]


def test_an_interval_that_spans_zero_is_not_worded_as_a_lead(tmp_path):
    finding = judged(tmp_path, default=(-0.1, 0.2)).findings["networks"]["finding"]
    assert "no clear lead over least squares (+5.0 points; 95% interval −10.0 to +20.0) or LASSO" in finding
    assert "SC-SGA leads" not in finding


@pytest.mark.parametrize(("high", "words"), [(0.05, "0.22%, but not clearly more than"), (-0.05, "0.22%, more than")])
def test_a_gain_in_prediction_is_set_beside_that_of_the_shuffled_prior(high, words, tmp_path):
    rivals = {"second": ["no prior", "shuffled prior"], "high": [-0.06, high]}
    table = pd.DataFrame({"first": "prior", "difference": -0.22, "low": -0.38, "subjects": 36} | rivals)
    table.to_csv(tmp_path / "next_segment.csv", index=False)
    assert f"{words} its weights do when shuffled" in judged(tmp_path).findings["prior"]["finding"]


def test_the_printed_error_counts_are_not_those_of_the_accuracies(tmp_path):
    table, claims = tables.figure5(), Claims("chen2021", "substitute")
    implied = table["trials"] * (1 - table["accuracy"])
    assert implied.round().tolist() == [18, 28, 22, 21]
    for errors, verdict in ((table["errors"], "fails"), (implied.round(), "holds")):
        table.assign(errors=errors, implied=implied).to_csv(tmp_path / "error_counts.csv", index=False)
        saved.check("error counts", tmp_path, claims)
        assert claims.verdict("Error counts") == verdict
