import pandas as pd
import pytest

from eegrepro.runs.claims import PUBLISHED, Claims
from eegrepro.runs.papers import papers

MEAN = "SEED, no selection: accuracy"  # 0.7844, SD 0.1119, 15 subjects: one standard error is 0.0289


def verdict(claims, claim):
    return claims.table().set_index("claim")["verdict"][claim]


@pytest.mark.parametrize(
    ("obtained", "data", "expected"),
    [
        (0.78444, "original", "exact"),
        (0.7845, "original", "close"),
        (0.8132, "original", "close"),
        (0.8134, "original", "differs"),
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
