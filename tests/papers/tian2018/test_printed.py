"""The bounds on F and on kappa, against brute force."""

from itertools import product

import numpy as np
import pandas as pd
import pytest
import scipy.stats

from eegrepro.papers.tian2018.printed import f_range, greatest_kappa
from eegrepro.papers.tian2018.repeated_measures import repeated_anova


def test_real_tables_have_their_f_within_the_range_and_reach_both_ends(rng):
    places = []
    for _ in range(150):
        wide = rng.standard_normal((20, 3)) @ (rng.standard_normal((3, 3)) * rng.lognormal(0, 2, (3, 1)))
        wide += rng.standard_normal(3)
        least, greatest = f_range(np.abs(scipy.stats.ttest_rel(wide, np.roll(wide, 1, axis=1)).statistic))
        places.append((repeated_anova(pd.DataFrame(wide))["F"] - least) / (greatest - least))
    assert -0.01 < min(places) < 0.05
    assert 0.95 < max(places) < 1.01


@pytest.mark.parametrize("hits", [10, 16, 18])
def test_the_greatest_kappa_is_that_of_the_best_table(hits):
    a, kappas = hits / 20, []
    for tp, fn in product(range(hits + 1), range(21 - hits)):
        true, said = (tp + fn) / 20, (tp + 20 - hits - fn) / 20
        chance = true * said + (1 - true) * (1 - said)
        kappas.append((a - chance) / (1 - chance))
    assert greatest_kappa(a) == pytest.approx(max(kappas))
