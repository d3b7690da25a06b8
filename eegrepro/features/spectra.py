"""Features of the spectrum: differential entropy by band, and the log spectral density."""

import warnings

import numpy as np
import scipy.signal
from numpy.typing import ArrayLike

from eegrepro.errors import InputError
from eegrepro.features.names import BANDS
from eegrepro.features.rhythms import Bands, band_pass, check_bands, sliding_windows
from eegrepro.features.windows import finite_signals

FLOOR = 1e-30  # the power given to a flat signal, whose logarithm would be minus infinity


def _log(power: np.ndarray) -> np.ndarray:
    if (power < FLOOR).any():
        warnings.warn(f"A flat signal has no log power; its power was set to {FLOOR:g}.", stacklevel=3)
    return np.log(power.clip(FLOOR))


def differential_entropy(signals: ArrayLike, sfreq: float, bands: Bands = BANDS, window: float = 1.0) -> np.ndarray:
    """Return ``ln(2 pi e variance) / 2`` of each band in adjoining windows, as ``[..., window, band]``.

    That is the entropy of a Gaussian signal, in nats. It depends on the unit: volts give ln(10^6) less than
    microvolts. The default bands are SEED's five.
    """
    check_bands(bands, sfreq)
    variances = [
        sliding_windows(band_pass(signals, sfreq, band), sfreq, window).var(axis=-1) for band in bands.values()
    ]
    return 0.5 * (np.log(2 * np.pi * np.e) + _log(np.stack(variances, axis=-1)))


def log_spectrum(signals: ArrayLike, sfreq: float, segment: int = 512) -> tuple[np.ndarray, np.ndarray]:
    """Return frequencies, and the natural log of Welch's density (Hann segments, half overlap) at each."""
    x = finite_signals(signals, sfreq).astype(float)
    if x.shape[-1] < segment:
        raise InputError(
            f"A trial of {x.shape[-1]} samples is shorter than the segment of {segment}. Shorten the segment."
        )
    frequencies, density = scipy.signal.welch(x, sfreq, nperseg=segment)
    return frequencies, _log(density)
