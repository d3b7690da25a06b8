import numpy as np
import pandas as pd
import pytest

from eegrepro import evaluation, features, networks
from eegrepro.claims import published_table
from eegrepro.datasets.named.released_features import load_released_seed
from eegrepro.electrodes import DEAP_CHANNELS, SEED_CHANNELS, mirror_pairs
from eegrepro.study import Study


def test_counting_a_node_as_its_own_neighbour_is_leaving_the_diagonal_in(rng):
    r = networks.correlations(rng.standard_normal((8, 12)))
    for threshold, ours in zip([0.1, 0.6], networks.clustering_coefficients(r, [0.1, 0.6], True), strict=True):
        linked = r > threshold
        expected = [linked[row][:, row].sum() / (row.sum() ** 2 - row.sum()) if row.sum() > 1 else 0 for row in linked]
        np.testing.assert_allclose(ours, expected)


def test_asymmetry_is_the_log_ratio_of_power_after_each_rhythm(rng):
    assert (len(mirror_pairs(SEED_CHANNELS)), len(mirror_pairs(DEAP_CHANNELS))) == (27, 14)
    table = pd.DataFrame(1 + rng.random((5, 108)), columns=features.feature_columns(["a", "b"], ["T8", "Cz", "T7"]))
    table["b", "T7", "mean_square"] = np.e**2 * table["b", "T8", "mean_square"]
    wider = features.with_asymmetry(table)
    assert list(wider.columns[[54, 109]]) == [("a", "T7/T8", "asymmetry"), ("b", "T7/T8", "asymmetry")]
    np.testing.assert_allclose(wider.iloc[:, -1], 2)
    assert wider[table.columns].equals(table)


def test_the_inferred_reading_agrees_as_an_independent_script_found(real_data):
    seed = Study.of("SEED", load_released_seed(real_data / "li2018_seed"))
    shifted = seed.with_features(features.with_asymmetry(seed.X).iloc[:, :4464].set_axis(seed.X.columns, axis=1))
    readings = {
        "ours": evaluation.differing_thresholds(seed),
        "inferred": evaluation.differing_thresholds(shifted, "channels", True, True),
    }
    table = evaluation.agreement_with_ranges(readings, published_table("li2018_table3"))
    assert list(table["agreement"]) == pytest.approx([0.59, 0.57, 0.96], abs=0.005)
    assert list(table["equal rows"]) == [0, 0, 20]
