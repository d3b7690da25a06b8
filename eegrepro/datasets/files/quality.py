"""What a few probes of a recording show: the wrong unit, implausible channels and mains hum."""

from collections.abc import Callable, Sequence

import numpy as np
import scipy.signal

from eegrepro.datasets.files.signals import Signals
from eegrepro.errors import listed

PLAUSIBLE_MICROVOLTS = (0.2, 500.0)  # the SD of two seconds of scalp EEG
STRONG_MAINS = 0.5  # the share of the power from 20 Hz below the mains to 2 Hz above it
_N_PROBES = 7
# EDF units that MNE takes for volts, though they are not.
_VOLTS = {"uv": 1e-6, "µv": 1e-6, "âµv": 1e-6, "î¼v": 1e-6, "microv": 1e-6, "microvolt": 1e-6, "mv": 1e-3, "nv": 1e-9}
_KNOWN_TO_MNE = ("µV", "\x83ÊV", "uV", "mV")


def probes(signals: Signals, n_samples: int, n_epochs: int | None, rate: float) -> np.ndarray:
    """Return ``[probe, channel, time]``: short stretches from throughout a recording, without their trends."""
    length = min(n_samples, max(2, round(2 * rate)))
    if n_epochs is None:
        starts = np.linspace(0, n_samples - length, _N_PROBES, dtype=int)
        found = [signals.read(None, start, start + length) for start in starts]
    else:
        found = [signals.read(int(epoch), 0, length) for epoch in np.linspace(0, n_epochs - 1, _N_PROBES)]
    values = np.nan_to_num(found, posinf=0, neginf=0)
    return scipy.signal.detrend(values) * (np.ptp(values, axis=2, keepdims=True) > 0)


def _spreads(probed: np.ndarray) -> np.ndarray:
    """Return each channel's typical SD where it is not flat."""
    return np.array([np.median(each[each > 0]) if each.any() else 0.0 for each in probed.std(axis=2).T])


def unit_factors(
    probed: np.ndarray, names: Sequence[str], units: Sequence[str], note: Callable[[str], None]
) -> np.ndarray:
    """Return the factor that brings each channel to microvolts. Channels that declare one unit are judged together."""
    factors, spreads = np.ones(len(names)), _spreads(probed)
    for unit in dict.fromkeys(units):
        group = np.array(units) == unit
        factors[group] = declared = 1 if unit in _KNOWN_TO_MNE else _VOLTS.get(unit.lower().removesuffix("s"), 1)
        live = spreads[group & (spreads > 0)] * declared
        if len(live) and not 1e-3 <= np.median(live) <= 1e5:
            factors[group] *= (factor := 1e-6 if np.median(live) > 1 else 1e6)
            which = "" if group.all() else f" of {listed(np.array(names)[group], 300)}"
            note(f"the amplitudes{which} cannot be in the declared unit, and were multiplied by {factor:g}.")
    return factors


def note_scales(probed: np.ndarray, names: Sequence[str], note: Callable[[str], None]) -> None:
    """Name the channels that are flat, or far from the size of scalp EEG."""
    spreads, (low, high) = _spreads(probed), PLAUSIBLE_MICROVOLTS
    if flat := [name for name, spread in zip(names, spreads, strict=True) if spread == 0]:
        note(f"flat wherever probed: {listed(flat, 300)}. `channels` can leave them out.")
    odd = [f"{name} ({sd:.2g} µV)" for name, sd in zip(names, spreads, strict=True) if sd and not low <= sd <= high]
    if odd:
        note(f"the scale is implausible for EEG in {listed(odd, 300)}. Check the unit, or set `channels`.")


def strong_mains(probed: np.ndarray, rate: float) -> dict[float, np.ndarray]:
    """Return, for 50 and 60 Hz, the channels in which a line there outweighs the 20 Hz below it."""
    frequencies, power = scipy.signal.periodogram(probed, rate, "hann")
    power, found = power.mean(axis=0), {}
    for mains in (50.0, 60.0):
        reach = max(1.0, 2 * frequencies[-1] / len(frequencies))
        line, around = np.abs(frequencies - mains) <= reach, (frequencies >= mains - 20) & (frequencies <= mains + 2)
        if mains < rate / 2 and 0 < line.sum() < around.sum() / 3:
            audible = power[:, line].sum(axis=1) > 1e-3 * power.sum(axis=1)
            sharp = power[:, line].max(axis=1) > 20 * np.median(power[:, around], axis=1)
            found[mains] = audible & sharp & (power[:, line].sum(axis=1) > STRONG_MAINS * power[:, around].sum(axis=1))
    return {mains: channels for mains, channels in found.items() if channels.any()}
