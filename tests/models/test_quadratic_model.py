"""Bounds let a sweep skip columns, and change nothing else."""

import numpy as np
import pytest

from eegrepro.models.logistic_solver import Design
from eegrepro.models.quadratic_model import HALF, minimise_model, no_bounds


def drifting_models(rng, n=80, steps=40):
    """Yield a design with weights and residuals that move a little or a lot, as they do along a path."""
    design = Design(rng.standard_normal((n, 200)) * rng.uniform(0.2, 3, 200))
    weights, residuals = rng.uniform(0.05, 0.25, n) / n, rng.uniform(-1, 1, n) / n
    for _ in range(steps):
        size = 10 ** rng.uniform(-4, -0.5)
        weights = (weights * np.exp(3 * size * rng.standard_normal(n))).clip(0, 0.25 / n)
        residuals = residuals + size * rng.standard_normal(n) / n
        yield design, weights, residuals


@pytest.mark.parametrize(("mix", "alpha"), [(1.0, 0.15), (0.5, 0.2), (HALF, 0.08)])
def test_bounds_hold_and_leave_the_same_bits(rng, mix, alpha):
    kept = None
    for design, weights, residuals in drifting_models(rng):
        fresh = no_bounds(np.sqrt(design.squares), len(weights))
        kept = kept or no_bounds(fresh.lengths, len(weights))
        found = np.zeros((2, len(design.columns)))
        for w, bounds in zip(found, (kept, fresh), strict=True):
            minimise_model(design.columns, weights, residuals.copy(), w, alpha, mix, 1e-12, bounds)
        assert 1 < np.count_nonzero(found[0]) < 100
        np.testing.assert_array_equal(*found)
        assert (np.abs(design.columns @ residuals) <= kept.ceilings * (1 + 1e-9)).all()
        assert (design.columns**2 @ weights >= kept.floors * (1 - 1e-9)).all()


@pytest.mark.parametrize("mix", [1.0, HALF])
def test_a_column_that_must_stay_at_zero_is_not_read(rng, mix):
    design, weights, residuals = next(drifting_models(rng))
    bounds, w = no_bounds(np.sqrt(design.squares), len(weights)), np.zeros(len(design.columns))
    minimise_model(design.columns, weights, residuals.copy(), w.copy(), 5.0, mix, 1e-12, bounds)
    design.columns[1] = 1e6 * residuals  # were it read, it would enter
    minimise_model(design.columns, weights, residuals, w, 5.0, mix, 1e-12, bounds)
    assert not w[1:].any()
