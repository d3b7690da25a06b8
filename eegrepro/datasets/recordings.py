"""Trials from continuous recordings: the user's own, and EEGMAT."""

from collections.abc import Sequence
from fractions import Fraction
from functools import lru_cache, partial
from pathlib import Path

import mne
import numpy as np
import pandas as pd
import scipy.signal

from eegrepro.datasets.eeg_files import (
    Notes,
    Recording,
    check_alike,
    eeg_channels,
    files_of,
    open_recording,
    unit_correction,
)
from eegrepro.datasets.listing import bids_trials, list_recordings
from eegrepro.datasets.trials import Source, Trials
from eegrepro.errors import InputError, listed, log


def load_recordings(
    path: str | Path, sfreq: float | None = None, channels: Sequence[str] | None = None, encoding: str | None = None
) -> Trials:
    """Return the trials of a BIDS folder or of a table of recordings, in microvolts.

    Parameters
    ----------
    path
        A table with ``file, subject, label`` and optionally ``onset, duration`` in seconds, one row a trial
        (of an epoched file, the epochs named as the label, or else all). Or a BIDS root: events of a second or
        more are trials labelled by ``trial_type``; a recording without any is one trial, labelled by its task.
    sfreq
        Resample to this rate. Needed if the recordings' rates differ.
    channels
        Keep these channels. Needed if the montages differ.
    encoding
        The table's code page, if it is neither Unicode nor Western European.
    """
    return _trials(list_recordings(path, ["file", "subject", "label"], encoding), sfreq, channels)


def load_eegmat(path: str | Path, n_subjects: int = 12, sfreq: float | None = None) -> Trials:
    """Return the first subjects of EEGMAT: one ``rest`` and one ``arithmetic`` recording each."""
    rows = [
        (Path(path) / (name := f"Subject{number:02d}_{part}.edf"), name, f"{number:02d}", label, False)
        for number in range(n_subjects)
        for part, label in ((1, "rest"), (2, "arithmetic"))
    ]
    return _trials(pd.DataFrame(rows, columns=["file", "recording", "subject", "label", "bids"]), sfreq, None)


def _trials(listing: pd.DataFrame, sfreq: float | None, wanted: Sequence[str] | None) -> Trials:
    rows, sources = [], []
    taken: set[tuple] = set()
    first: tuple[str, list[str], float] | None = None
    notes = Notes()
    for entry in listing.to_dict("records"):
        file, name = entry["file"], entry["recording"]
        recording = _opened(file, entry["bids"], file.stat().st_mtime_ns if file.exists() else 0)
        channels, rate = eeg_channels(recording, name, wanted), recording.info["sfreq"]
        first = first or (name, list(channels), rate)
        check_alike((name, list(channels), rate), first, sfreq)
        picks = [channels[each] for each in first[1]]
        factor = unit_correction(recording, picks)
        notes.add(name, recording, picks, factor)
        ratio = Fraction((sfreq or rate) / rate).limit_denominator(2000)
        for label, epoch, start, stop in _stretches(recording, entry):
            if (name, epoch, start, stop) in taken:
                raise InputError(
                    f"{name}: the stretch from {start / rate:g} s is listed twice. Give each trial its own onset."
                )
            taken.add((name, epoch, start, stop))
            read = partial(_read, file, entry["bids"], epoch, picks, factor * 1e6, ratio.numerator, ratio.denominator)
            sources.append(Source(read, int(start * ratio), int(stop * ratio), files_of(file, recording)))
            rows.append((entry["subject"], label, name, start / rate))
    assert first is not None
    notes.report()
    metadata = pd.DataFrame(rows, columns=["subject", "label", "recording", "onset"])
    return Trials(metadata, first[1], float(sfreq or first[2]), sources)


def _stretches(recording: Recording, entry: dict) -> list[tuple[str, int | None, int, int]]:
    """Return the label, epoch, first and end sample of each trial that one row of the listing stands for."""
    rate, length = recording.info["sfreq"], len(recording.times)
    onset, duration = entry.get("onset", np.nan), entry.get("duration", np.nan)
    spans = [(entry["label"], 0.0 if np.isnan(onset) else onset, duration)]
    if entry["bids"]:
        spans = bids_trials(entry["file"]) or spans
    stretches = []
    for label, onset, duration in spans:
        start = round(onset * rate)
        stop = length if np.isnan(duration) else start + round(duration * rate)
        stop -= stop == length + 1  # onset and duration were each rounded
        if not 0 <= start < stop <= length:
            raise InputError(
                f"{entry['recording']} lasts {length / rate:g} s, but a trial runs from {start / rate:g} to "
                f"{stop / rate:g} s. Give onset and duration in seconds, or check that the file is whole."
            )
        stretches += [(label, epoch, start, stop) for epoch in _epochs(recording, entry)]
    return stretches


def _epochs(recording: Recording, entry: dict) -> Sequence[int | None]:
    """Return the epochs whose event is named as the label, or else all of them."""
    if not isinstance(recording, mne.BaseEpochs):
        return [None]
    codes = [
        code for name, code in recording.event_id.items() if entry["label"].casefold() in name.casefold().split("/")
    ]
    if not codes and len(recording.event_id) > 1:
        log.warning(
            f"{entry['recording']}: all epochs, of the events {listed(recording.event_id)}, "
            f"are labelled {entry['label']}."
        )
    return np.flatnonzero(np.isin(recording.events[:, 2], codes or recording.events[:, 2])).tolist()


@lru_cache(maxsize=1)
def _opened(file: Path, bids: bool, _modified: int) -> Recording:
    return open_recording(file, bids)


def _read(
    file: Path, bids: bool, epoch: int | None, picks: list[str], scale: float, up: int, down: int, start: int, stop: int
) -> np.ndarray:
    """Return samples ``start:stop`` at ``up / down`` times the file's rate, reading little more than those."""
    recording = _opened(file, bids, file.stat().st_mtime_ns)
    margin = 0 if up == down else 20  # blocks of `down` samples, for the resampling filter
    block = max(0, start // up - margin)
    first, last = block * down, min(len(recording.times), (-(-stop // up) + margin) * down)
    if epoch is None:
        signals = recording.get_data(picks, first, last, verbose="ERROR")
    else:
        signals = recording.get_data(picks, item=epoch, verbose="ERROR")[0, :, first:last]
    if up != down:
        offset = signals.mean(axis=1, keepdims=True)  # the filter's ripple would turn an offset into a tone
        signals = scipy.signal.resample_poly(signals - offset, up, down, axis=1, padtype="line") + offset
    return signals[:, start - block * up : stop - block * up] * scale
