"""A subject's recordings with events, for event-related analysis."""

import re
from collections import Counter
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from functools import partial
from pathlib import Path

import mne
import numpy as np

from eegrepro.datasets.eeg_files import (
    Notes,
    Recording,
    check_alike,
    eeg_channels,
    files_of,
    open_recording,
    unit_correction,
)
from eegrepro.datasets.listing import list_recordings
from eegrepro.datasets.trials import subject_mask
from eegrepro.electrodes import has_position, standard_montage
from eegrepro.errors import InputError, listed

_EYE = re.compile(r"EOG|^[HV]EO", re.IGNORECASE)


@dataclass(frozen=True)
class Session:
    """``read()`` returns a subject's ``Raw`` or ``Epochs`` objects, whose events are named by condition."""

    subject: str
    read: Callable[[], list[Recording]]
    files: tuple[Path, ...] = ()


def load_sessions(
    path: str | Path,
    events: Mapping[str, str],
    required: Sequence[str] = (),
    sfreq: float | None = None,
    channels: Sequence[str] | None = None,
    encoding: str | None = None,
    subjects: Sequence[str] | None = None,
    least: int = 1,
) -> list[Session]:
    """Return one session a subject, from a BIDS root or a table with ``file, subject``.

    Parameters
    ----------
    events
        From an annotation or trigger code to its condition, as in ``{"11": "positive"}``. The key ``11`` also
        finds BrainVision's ``Stimulus/S 11``.
    required, least
        Conditions of which every subject must have at least so many events.
    subjects
        Read only these.
    sfreq, channels, encoding
        As in ``load_recordings``. EOG channels are kept, for ICA; scalp channels need a 10-05 position.
    """
    listing = list_recordings(path, ["file", "subject"], encoding).drop_duplicates(["file", "subject"])
    if listing["file"].duplicated().any():
        raise InputError(
            f"{listing['recording'][listing['file'].duplicated()].iloc[0]} is listed for two subjects. Keep one."
        )
    listing = listing[subject_mask(listing["subject"], subjects)]
    sessions, notes, first = [], Notes(), None
    for subject, rows in listing.groupby("subject", sort=False):
        readers, seen = [], []
        files: list[Path] = []
        for file, name, bids in rows[["file", "recording", "bids"]].itertuples(index=False):
            recording = open_recording(file, bids)
            scalp = {new: old for new, old in eeg_channels(recording, name, channels).items() if has_position(new)}
            if not scalp:
                raise InputError(f"No channel of {name} has a 10-05 name, so none has a position. Rename them.")
            first = first or (name, list(scalp), recording.info["sfreq"])
            check_alike((name, list(scalp), recording.info["sfreq"]), first, sfreq)
            scalp = {new: scalp[new] for new in first[1]}
            factor = unit_correction(recording, list(scalp.values()))
            notes.add(name, recording, [*scalp.values(), *_eye_channels(recording)], factor)
            seen += _event_names(recording)
            readers.append(partial(_read, file, bids, scalp, factor, dict(events), sfreq))
            files += files_of(file, recording)
        counts = Counter(_condition(name, events) for name in seen)
        if absent := [each for each in required if not counts[each]]:
            raise InputError(
                f"Subject {subject} has no event for {listed(absent)}; the files have the events "
                f"{listed(sorted(set(seen)), 30) or '(none)'}. Map them with `events`, as in {{11: {absent[0]}}}."
            )
        if few := [f"{counts[each]} {each}" for each in required if counts[each] < least]:
            raise InputError(
                f"Subject {subject} has only {listed(few)} events, but the folds need {least} of each. "
                "Add trials, or leave the subject out with `subjects`."
            )
        sessions.append(Session(str(subject), partial(_read_all, readers), tuple(files)))
    notes.report()
    return sessions


def _condition(name: str, events: Mapping[str, str]) -> str | None:
    spellings = {"".join(str(key).split()).casefold(): condition for key, condition in events.items()}
    text = "".join(name.split()).casefold()
    last = text.rpartition("/")[2]
    candidates = [text, last, re.sub(r"^s(?=\d+$)", "", last), text.partition("/")[0]]
    return next((spellings[each] for each in candidates if each in spellings), None)


def _eye_channels(recording: Recording) -> list[str]:
    kinds = recording.get_channel_types()
    return [name for name, kind in zip(recording.ch_names, kinds, strict=True) if kind == "eog" or _EYE.search(name)]


def _event_names(recording: Recording) -> list[str]:
    """Name each epoch's event, or each annotation after adding those of the trigger channel."""
    if isinstance(recording, mne.BaseEpochs):
        names = {code: name for name, code in recording.event_id.items()}
        return [names[code] for code in recording.events[:, 2]]
    if "stim" in recording.get_channel_types():
        # BioSemi keeps the amplifier's status above the low 16 bits.
        found = mne.find_events(recording, consecutive=True, shortest_event=1, mask=0xFFFF, verbose="ERROR")
        onsets, marks = found[:, 0] / recording.info["sfreq"], recording.annotations
        new = [
            not np.isclose(marks.onset[marks.description == str(code)], onset).any()
            for onset, code in zip(onsets, found[:, 2], strict=True)
        ]
        marks.append(onsets[new], 0, found[new, 2].astype(str).tolist())
    return [str(name) for name in recording.annotations.description]


def _read_all(readers: Sequence[Callable[[], Recording]]) -> list[Recording]:
    return [read() for read in readers]


def _read(
    file: Path, bids: bool, scalp: dict[str, str], factor: float, events: dict[str, str], sfreq: float | None
) -> Recording:
    recording = open_recording(file, bids)
    names = _event_names(recording)
    conditions = [_condition(name, events) or (name if name.lower().startswith("bad") else "other") for name in names]
    eyes = [name for name in _eye_channels(recording) if name not in scalp.values()]
    info = mne.create_info([*scalp, *eyes], recording.info["sfreq"], ["eeg"] * len(scalp) + ["eog"] * len(eyes))
    info.set_montage(standard_montage(scalp))
    info["bads"] = [new for new, old in scalp.items() if old in recording.info["bads"]]
    volts = recording.get_data([*scalp.values(), *eyes]) * factor
    if not np.isfinite(volts).all():
        raise InputError(f"{file.name} has NaN or infinite samples. Repair them, or leave their channels out.")
    if isinstance(recording, mne.BaseEpochs):
        codes = {name: code for code, name in enumerate(dict.fromkeys(conditions), 1)}
        table = np.array([(place, 0, codes[name]) for place, name in enumerate(conditions)])
        result = mne.EpochsArray(volts, info, table, recording.tmin, codes)
    else:
        marks = recording.annotations
        result = mne.io.RawArray(volts, info)
        result.set_annotations(mne.Annotations(marks.onset - recording.first_time, marks.duration, conditions))
    return result.resample(sfreq) if sfreq and sfreq != info["sfreq"] else result
