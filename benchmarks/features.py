"""The 18 features of 800-sample windows of real EEG, against the fastest peer for each measure."""

import antropy
import neurokit2
import numpy as np
import scipy.signal
import scipy.stats

from benchmarks.common import dataset, row, timed
from eegrepro.datasets.named.eegmat import load_eegmat
from eegrepro.features import window_features
from eegrepro.features.names import FEATURE_NAMES, RHYTHMS
from eegrepro.features.rhythms import band_pass, sliding_windows


def c0(x):
    power = np.abs(np.fft.fft(x - x.mean())) ** 2
    return power[power <= power.mean()].sum() / power.sum()


# The candidates for each measure; NumPy and SciPy stand in where no library has it. The first is compared.
PEERS = {
    "variance": [lambda x: (x.var(ddof=1), np.ptp(x), np.mean(x**2), x.var())[0]],
    "hjorth_mobility": [lambda x: antropy.hjorth_params(x)[0], neurokit2.complexity_hjorth],
    "power_sum": [lambda x: scipy.signal.periodogram(x, 200)[1].sum()],
    "approximate_entropy": [antropy.app_entropy, lambda x: neurokit2.entropy_approximate(x, tolerance=0.2 * x.std())],
    "c0_complexity": [c0],
    "correlation_dimension": [lambda x: neurokit2.fractal_correlation(x, dimension=3, radius=4)[0]],
    "kolmogorov_entropy": [lambda x: neurokit2.entropy_kolmogorov(x, dimension=6, tolerance=0.5 * x.std())[0]],
    "lyapunov_exponent": [lambda x: neurokit2.complexity_lyapunov(x, dimension=3, separation=10, len_trajectory=5)[0]],
    "permutation_entropy": [lambda x: antropy.perm_entropy(x, normalize=True), neurokit2.entropy_permutation],
    "singular_entropy": [lambda x: antropy.svd_entropy(x - x.mean()), lambda x: neurokit2.entropy_svd(x, dimension=3)],
    "shannon_entropy": [lambda x: scipy.stats.entropy(np.histogram(x, 16)[0], base=2)],
    "spectral_entropy": [lambda x: antropy.spectral_entropy(x, 200), neurokit2.entropy_spectral],
}
OTHER_DEFINITION = ("correlation_dimension", "kolmogorov_entropy")  # another norm, or no Theiler window


def run():
    trial = load_eegmat(dataset("eegmat"), 1, 200).middle(60)[0]
    windows = np.concatenate(
        [sliding_windows(band_pass(trial, 200, band), 200, 4, 2).reshape(-1, 800) for band in RHYTHMS.values()]
    )
    sample, composite, equal = windows[::55], 0.0, True
    values, one = timed(lambda: window_features(windows, 200, 1))
    _, two = timed(lambda: window_features(windows, 200, 2))
    for name, candidates in PEERS.items():
        runs = [timed(lambda peer=peer: [peer(x) for x in sample], 2) for peer in candidates]
        composite += min(seconds for _, seconds in runs) / len(sample)
        equal &= name in OTHER_DEFINITION or np.allclose(runs[0][0], values[::55, FEATURE_NAMES.index(name)], rtol=1e-6)
    check = "equal to 1e-6, but for D2 and K2, whose definitions differ"
    yield row(
        "18 features, a window, one core", "fastest of antropy, neurokit2", one / len(windows), composite, equal, check
    )
    yield row("The same on two cores", "the same, on one", two / len(windows), composite, equal, "the same")
