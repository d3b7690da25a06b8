import antropy
import neurokit2
import numpy as np
import pytest
import scipy.signal
import scipy.stats
from numpy.lib.stride_tricks import sliding_window_view
from scipy.spatial.distance import cdist

from eegrepro.errors import InputError
from eegrepro.features import window_features
from eegrepro.features.names import FEATURE_NAMES
from eegrepro.features.rhythms import band_pass


def named(x, sfreq=200):
    return dict(zip(FEATURE_NAMES, window_features(x, sfreq), strict=True))


@pytest.fixture(params=["white", "beta", "walk"])
def signal(request, rng):
    noise = rng.standard_normal(401)
    return {"white": noise, "beta": band_pass(noise, 200, (16, 31))[1:], "walk": noise.cumsum()}[request.param] + 3


def test_against_antropy_and_scipy(signal):
    frequencies, density = scipy.signal.periodogram(signal, 200)
    expected = {
        "variance": signal.var(ddof=1),
        "peak_frequency": frequencies[density.argmax()],
        "peak_density": density.max(),
        "power_sum": density.sum(),
        "approximate_entropy": antropy.app_entropy(signal),
        "permutation_entropy": antropy.perm_entropy(signal, normalize=True),
        "singular_entropy": antropy.svd_entropy(signal - signal.mean()),
        "spectral_entropy": antropy.spectral_entropy(signal, 200),
        "shannon_entropy": scipy.stats.entropy(np.histogram(signal, 16)[0], base=2),
    } | dict(zip(["hjorth_mobility", "hjorth_complexity"], antropy.hjorth_params(signal), strict=True))
    assert {name: named(signal)[name] for name in expected} == pytest.approx(expected, rel=1e-8)


def test_against_neurokit(signal):
    ours = named(signal)
    assert ours["approximate_entropy"] == pytest.approx(
        neurokit2.entropy_approximate(signal, tolerance=0.2 * signal.std())[0]
    )
    theirs = neurokit2.complexity_lyapunov(signal, dimension=3, separation=10, len_trajectory=5)[0]
    assert ours["lyapunov_exponent"] == pytest.approx(theirs, rel=1e-6)


def test_against_brute_force(signal):
    def share(dimension, radius):
        points = sliding_window_view(signal / signal.std(), dimension)
        return np.mean(cdist(points, points, "chebyshev")[np.triu_indices(len(points), 11)] <= radius)

    ours, radii = named(signal), [0.1, 0.2, 0.3, 0.5]
    assert ours["correlation_dimension"] == pytest.approx(
        np.polyfit(np.log(radii), np.log([share(3, r) for r in radii]), 1)[0]
    )
    assert ours["kolmogorov_entropy"] == pytest.approx(np.log(share(6, 0.5) / share(7, 0.5)))
    spectrum = np.fft.fft(centred := signal - signal.mean())
    regular = np.fft.ifft(np.where(abs(spectrum) ** 2 > np.mean(abs(spectrum) ** 2), spectrum, 0)).real
    assert ours["c0_complexity"] == pytest.approx(np.sum((centred - regular) ** 2) / np.sum(centred**2))


def test_a_sine():
    ours = named(3 * np.sin(2 * np.pi * 10 * np.arange(800) / 200) + 1)
    exact = {"peak_to_peak": 6, "mean_square": 5.5, "hjorth_activity": 4.5, "peak_frequency": 10, "peak_density": 18}
    exact |= {"c0_complexity": 0, "spectral_entropy": 0}
    assert {name: ours[name] for name in exact} == pytest.approx(exact, abs=1e-9)
    assert ours["hjorth_mobility"] == pytest.approx(2 * np.sin(np.pi / 20), rel=2e-3)
    assert named(np.sin(0.3 * np.arange(2000)))["correlation_dimension"] == pytest.approx(1, abs=0.05)
    assert named(np.sin(0.3 * np.arange(2000)))["lyapunov_exponent"] == pytest.approx(0, abs=0.01)


def test_white_noise(rng):
    ours = named(rng.standard_normal(8000))
    assert ours["correlation_dimension"] == pytest.approx(3, abs=0.1)
    assert ours["kolmogorov_entropy"] == pytest.approx(-np.log(2 * scipy.stats.norm.cdf(0.5 / 2**0.5) - 1), abs=0.05)
    assert ours["c0_complexity"] == pytest.approx(1 - 2 / np.e, abs=0.02)


def test_chaotic_maps():
    logistic, henon = [0.123], [0.1, 0.1]
    for _ in range(2100):
        logistic.append(4 * logistic[-1] * (1 - logistic[-1]))
        henon.append(1 - 1.4 * henon[-1] ** 2 + 0.3 * henon[-2])
    assert named(logistic[100:])["lyapunov_exponent"] == pytest.approx(np.log(2), abs=0.02)
    assert named(henon[100:])["correlation_dimension"] == pytest.approx(1.2, abs=0.08)
    assert 0.3 < named(henon[100:])["kolmogorov_entropy"] < 0.4


def test_units_offsets_and_array_kinds(rng):
    counts = (rng.standard_normal((3, 512)).cumsum(axis=1) * 3).round()  # quantised, so full of ties
    expected = window_features(counts, 128)
    powers = np.array([1, 2, 2, 2, 0, 0, 0, 2, 2] + [0] * 9)
    np.testing.assert_allclose(window_features(counts * 1e-7, 128), expected * 1e-7**powers, rtol=1e-7)
    np.testing.assert_allclose(
        np.delete(window_features(counts + 1e9, 128), 1, 1), np.delete(expected, 1, 1), rtol=1e-6
    )
    np.testing.assert_allclose(window_features((counts * 200).astype("i2"), 128), expected * 200.0**powers, rtol=1e-7)
    frozen = np.broadcast_to(counts, counts.shape)
    for same in (counts.astype("f4"), frozen, np.asfortranarray(counts), counts.repeat(2, axis=1)[:, ::2]):
        np.testing.assert_allclose(window_features(same, 128), expected, rtol=1e-9)


def test_threads_and_shapes(rng):
    windows = rng.standard_normal((5, 100, 256))
    np.testing.assert_array_equal(window_features(windows, 128, 2), window_features(windows, 128, 1))
    np.testing.assert_allclose(window_features(windows, 128)[4, 99], window_features(windows[4, 99], 128))
    assert window_features(windows[:0], 128).shape == (0, 100, 18)


def test_degenerate_windows():
    assert window_features(np.full(64, 0.1), 100).tolist() == pytest.approx([0, 0.01] + [0] * 16)
    odd = [np.arange(32.0), np.eye(32)[5], np.arange(32) % 2, np.arange(32) // 16]
    assert np.isfinite(window_features(odd, 100)).all()
    with pytest.raises(InputError, match="at least 32"):
        window_features(np.ones(31), 100)
    with pytest.raises(InputError, match=r"NaN or infinite sample at \[1, 3\]"):
        window_features(np.where(np.arange(128).reshape(2, 64) == 67, np.nan, 1), 100)
