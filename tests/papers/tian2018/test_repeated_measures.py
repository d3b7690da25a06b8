"""Tests over subjects and conditions."""

import numpy as np
import pandas as pd
import pytest
from statsmodels.stats.anova import AnovaRM

from eegrepro import evaluation


def test_the_anova_equals_statsmodels_and_epsilon_spans_its_range(rng):
    wide = pd.DataFrame(rng.standard_normal((300, 3)) + np.array([0, 0.1, 0.2]))
    peer = AnovaRM(wide.reset_index().melt("index"), "value", "index", ["variable"]).fit().anova_table.iloc[0]
    ours = evaluation.repeated_anova(wide)
    assert (ours["F"], ours["p"]) == pytest.approx((peer["F Value"], peer["Pr > F"]))
    assert ours["epsilon"] > 0.97
    assert evaluation.repeated_anova(wide[[0, 1, 1]].set_axis(range(3), axis=1))["epsilon"] == pytest.approx(0.5)
