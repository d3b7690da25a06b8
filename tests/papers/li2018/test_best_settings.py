"""The tests behind Table 2."""

import pandas as pd
import pytest
import scipy.stats

from eegrepro.papers.li2018.best_settings import unpaired_difference


def test_welchs_test_equals_scipys(rng):
    a, b = rng.normal(1, 2, 15), rng.normal(0, 1, 32)
    ours = unpaired_difference(*(pd.Series({"mean": x.mean(), "sd": x.std(ddof=1), "n": len(x)}) for x in (a, b)))
    assert (ours["low"], ours["high"]) == pytest.approx(
        scipy.stats.ttest_ind(a, b, equal_var=False).confidence_interval()
    )
