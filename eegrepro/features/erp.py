"""From recordings with events to clean epochs, with MNE."""

import warnings
from collections.abc import Sequence
from functools import lru_cache
from typing import Any

import mne
import numpy as np

from eegrepro.electrodes import SEED_CHANNELS, standard_info
from eegrepro.errors import InputError, listed, unknown

SOURCE_GRID_MM = 15.0  # REST depends on it, and 25 is too coarse
ICA_COMPONENTS = 20
_ICA_SAMPLES = 30_000


@lru_cache(maxsize=2)
def _head_model(names: tuple[str, ...]) -> mne.Forward:
    sphere = mne.make_sphere_model("auto", "auto", standard_info(SEED_CHANNELS), verbose="ERROR")
    sources = mne.setup_volume_source_space(sphere=sphere, exclude=30.0, pos=SOURCE_GRID_MM, verbose="ERROR")
    return mne.make_forward_solution(standard_info(names), None, sources, sphere, verbose="ERROR")


def rereference(recording: Any, reference: str) -> None:
    """Re-reference in place to ``rest`` (infinity, by a sphere model at template positions) or ``average``."""
    if reference not in ("rest", "average", "none"):
        raise unknown("reference", reference, ("rest", "average", "none"))
    if reference != "none" and recording.info["bads"]:  # or they would stay on the old reference
        warnings.warn(f"Interpolated the bad channels {listed(recording.info['bads'])}.", stacklevel=2)
        recording.interpolate_bads(origin=(0.0, 0.018, 0.04), verbose="ERROR")
    if reference == "rest":
        names = tuple(recording.ch_names[pick] for pick in mne.pick_types(recording.info, eeg=True))
        recording.set_eeg_reference("REST", forward=_head_model(names), verbose="ERROR")
    elif reference == "average":
        recording.set_eeg_reference("average", verbose="ERROR")


def remove_artefacts(recording: Any, seed: int) -> tuple[int, int]:
    """Remove eye and muscle components in place by FastICA, and return how many of each.

    Eye components are found by their correlation with EOG channels or, without those, with Fp1 and Fp2.
    """
    continuous = isinstance(recording, mne.io.BaseRaw)
    training = recording.copy().filter(1.0, None, verbose="ERROR") if continuous else recording
    good = mne.pick_types(training.info, eeg=True)
    signals = training.get_data(good) if continuous else np.hstack(training.get_data(good))
    powers = np.linalg.eigvalsh(np.cov(signals))
    rank = int((powers > 1e-9 * powers.max()).sum())  # more components than this would wreck the reconstruction
    if rank < 4:
        raise InputError(f"ICA needs at least 4 independent channels, but there are {rank}. Set `ica` to false.")
    ica = mne.preprocessing.ICA(min(ICA_COMPONENTS, rank), method="fastica", max_iter=300, rng=seed)
    with warnings.catch_warnings():
        # Gaussian background components have no optimum to converge to; the artefacts settle in a few steps.
        warnings.filterwarnings("ignore", "FastICA did not converge")
        ica.fit(training, "eeg", decim=max(1, signals.shape[1] // _ICA_SAMPLES), verbose="ERROR")
    kinds = dict(zip(recording.ch_names, recording.get_channel_types(), strict=True))
    guides = [name for name in kinds if kinds[name] == "eog"] or [name for name in ("Fp1", "Fp2") if name in kinds]
    if not guides:
        warnings.warn("There is no EOG channel, Fp1 or Fp2, so no eye component was removed.", stacklevel=2)
    eye = (
        ica.find_bads_eog(training, guides, threshold=0.5, measure="correlation", verbose="ERROR")[0] if guides else []
    )
    muscle = [each for each in ica.find_bads_muscle(training, verbose="ERROR")[0] if each not in eye]
    ica.apply(recording, exclude=[*eye, *muscle], verbose="ERROR")
    return len(eye), len(muscle)


def clean_epochs(
    recordings: Sequence[Any],
    conditions: Sequence[str],
    *,
    span: Sequence[float] = (-0.2, 0.28),
    band: Sequence[float] = (0.5, 45.0),
    reference: str = "rest",
    ica: bool = True,
    limit: float = 100.0,
    seed: int = 0,
) -> dict[str, Any]:
    """Filter, re-reference, remove artefacts, cut, subtract the baseline and reject one subject's recordings.

    Returns ``signals`` ``[trial, channel, time]`` in microvolts with their ``conditions``, ``ch_names`` and
    ``times``; the ``events`` counted by condition before rejection; and the ``eye`` and ``muscle`` components
    removed. A trial is rejected if any channel passes plus or minus ``limit`` microvolts.
    """
    parts, labels, events, removed = [], [], [], np.zeros(2, int)
    for original in recordings:
        continuous = isinstance(original, mne.io.BaseRaw)
        codes = {} if continuous else {code: name for name, code in original.event_id.items()}
        names = original.annotations.description if continuous else [codes[code] for code in original.events[:, 2]]
        events += (wanted := [name for name in names if name in conditions])
        if not wanted:
            continue
        recording = original.copy().load_data()
        if not continuous:
            warnings.warn("Epoched data is too short for the high-pass filter, which was left out.", stacklevel=2)
        if band[1] >= recording.info["sfreq"] / 2:
            raise InputError(f"The filter's edge of {band[1]:g} Hz is past the Nyquist frequency. Lower `band_hz`.")
        recording.filter(band[0] if continuous else None, band[1], picks=["eeg", "eog"], verbose="ERROR")
        rereference(recording, reference)
        if ica:
            removed += remove_artefacts(recording, seed)
        epochs = _cut(recording, sorted(set(wanted)), span)
        codes = {code: name for name, code in epochs.event_id.items()}
        parts.append(epochs.get_data(verbose="ERROR") * 1e6)
        labels += [codes[code] for code in epochs.events[:, 2]]
    if not parts:
        raise InputError(f"No event is named {listed(conditions)}. Map the events to these conditions.")
    signals = np.concatenate(parts)
    kept = np.abs(signals).max(axis=(1, 2), initial=0) <= limit
    trials = {"signals": signals[kept], "conditions": np.array(labels)[kept], "ch_names": epochs.ch_names}
    counts = {"events": {name: events.count(name) for name in conditions}, "eye": removed[0], "muscle": removed[1]}
    return trials | counts | {"times": epochs.times}


def _cut(recording: Any, conditions: list[str], span: Sequence[float]) -> mne.BaseEpochs:
    if isinstance(recording, mne.io.BaseRaw):
        codes = {name: code for code, name in enumerate(conditions, 1)}
        events, _ = mne.events_from_annotations(recording, codes, regexp=None, verbose="ERROR")
        return mne.Epochs(
            recording, events, codes, *span, picks="eeg", preload=True, event_repeated="drop", verbose="ERROR"
        )
    slack = 1 / recording.info["sfreq"]
    if recording.tmin > span[0] + slack or recording.tmax < span[1] - slack:
        raise InputError(f"The epochs run from {recording.tmin:g} to {recording.tmax:g} s only. Narrow `epoch_ms`.")
    epochs = recording[conditions].pick("eeg").crop(max(span[0], recording.tmin), min(span[1], recording.tmax))
    return epochs.apply_baseline(verbose="ERROR")
