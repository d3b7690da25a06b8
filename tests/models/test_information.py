"""Mutual information, beside scikit-learn."""

import numpy as np
import pytest
from sklearn.feature_selection import mutual_info_classif

from eegrepro.models import mutual_information


@pytest.mark.parametrize("classes", [2, 4])
def test_mutual_information_equals_scikit_learns(rng, classes):
    y = np.append(rng.integers(classes, size=199), 9)
    X = rng.standard_normal((200, 30)) + y[:, None] * np.linspace(0, 2, 30)
    np.testing.assert_allclose(mutual_information(X, y), mutual_info_classif(X, y, random_state=5), atol=1e-12)


def test_mutual_information_of_tied_values_equals_scikit_learns_with_the_same_noise(rng):
    y = np.arange(600) % 2
    X = rng.integers(4, size=(600, 40)) + y[:, None] * (np.arange(40) % 2)
    peer = mutual_info_classif(X.astype(float), y, random_state=3)
    assert peer[1::2].min() > 0.05
    np.testing.assert_allclose(mutual_information(X, y, random_state=3), peer, atol=0.01)
