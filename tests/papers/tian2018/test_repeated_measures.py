"""Tests over subjects and conditions."""

import numpy as np
import pandas as pd
import pytest
from statsmodels.stats.anova import AnovaRM

from eegrepro import evaluation
from eegrepro.papers.tian2018 import figures, repeated_measures
from eegrepro.papers.tian2018.repeated_measures import classifier_tests


def test_the_anova_equals_statsmodels_and_epsilon_spans_its_range(rng):
    wide = pd.DataFrame(rng.standard_normal((300, 3)) + np.array([0, 0.1, 0.2]))
    peer = AnovaRM(wide.reset_index().melt("index"), "value", "index", ["variable"]).fit().anova_table.iloc[0]
    ours = evaluation.repeated_anova(wide)
    assert (ours["F"], ours["p"]) == pytest.approx((peer["F Value"], peer["Pr > F"]))
    assert ours["epsilon"] > 0.97
    assert evaluation.repeated_anova(wide[[0, 1, 1]].set_axis(range(3), axis=1))["epsilon"] == pytest.approx(0.5)


@pytest.mark.parametrize(
    ("spread", "ranking", "winner"), [(0.01, "A > B > C", "A"), (0.5, "A > B", "none")], ids=["clear", "C is noisy"]
)
def test_a_ranking_never_sets_a_classifier_above_one_that_it_does_not_beat(spread, ranking, winner):
    wobble = np.array([1, -1, 1, -1])
    wide = pd.DataFrame({"C": 0.5 + spread * wobble, "A": 0.7 + 0.001 * wobble, "B": 0.6, "subject": range(4)})
    found = classifier_tests(wide.melt("subject", var_name="classifier", value_name="CA"), ["CA"])[1]
    assert found.loc[0, ["CA", "Winner"]].tolist() == [ranking, winner]


@pytest.mark.parametrize(("measure", "top"), [("Accuracy", 1), ("RT", 1.1)])
def test_the_bar_of_an_accuracy_ends_at_one(measure, top):
    values = {"subject": [*"abcd"] * 2, "condition": [*"xxxxyyyy"], "value": [1, 1, 1, 0.6, 0.5, 0.6, 0.8, 0.7]}
    means = pd.DataFrame(values | {"dataset": "faces", "measure": measure, "data": "own"})
    _, pairs = repeated_measures.tests_by(means, ["dataset", "measure", "data"])
    first_bar = figures.behaviour(means, pairs).axes[0].collections[0].get_segments()[0]
    assert first_bar[:, 1] == pytest.approx([0.7, top])
