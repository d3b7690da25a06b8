import numpy as np
import pytest
from sklearn.feature_selection import f_classif
from sklearn.preprocessing import MinMaxScaler

from eegrepro.evaluation.column_passes import anova_f, scaled_rows


@pytest.fixture
def table(rng):
    return np.column_stack([rng.standard_normal((50, 20)) * np.logspace(-6, 6, 20), np.full(50, 3.0)])


def test_scaling_has_scikit_learns_bits(table, rng):
    places = rng.permutation(50)[:45]
    expected = MinMaxScaler().fit(table[places[:30]]).transform(table[places])
    np.testing.assert_array_equal(scaled_rows(table, places, 30), expected)


@pytest.mark.filterwarnings("ignore")
def test_f_equals_scikit_learns(table, rng):
    second = rng.random(50) < 0.4
    np.testing.assert_allclose(anova_f(table, second), f_classif(table, second)[0], rtol=1e-10)


def test_an_infinite_value_is_refused(table):
    table[3, 3] = np.inf
    with pytest.raises(ValueError, match="infinity"):
        scaled_rows(table, np.arange(50), 30)
    with pytest.raises(ValueError, match="infinity"):
        anova_f(table, np.arange(50) < 20)
