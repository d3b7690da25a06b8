"""A subject's recordings with events, for event-related analysis."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import partial
from pathlib import Path

import mne
import numpy as np
import pandas as pd

from eegrepro.datasets.files import labels
from eegrepro.datasets.files.events import conditions_of, names_present
from eegrepro.datasets.files.formats import Opened
from eegrepro.datasets.files.listing import open_listed
from eegrepro.datasets.files.notes import Notes
from eegrepro.datasets.files.recording import Recording, aligned, note_mains, open_recording
from eegrepro.datasets.files.signals import Signals, ratio_of
from eegrepro.electrodes import placed_info
from eegrepro.errors import InputError, listed


@dataclass(frozen=True)
class Session:
    """``read()`` returns a subject's ``Raw`` or ``Epochs`` objects, whose events are named by condition."""

    subject: str
    read: Callable[[], list[Opened]]
    files: tuple[Path, ...] = ()
    parts: tuple[Callable[[], Opened], ...] = ()

    def one_by_one(self) -> Iterator[Opened]:
        """Yield the same recordings, reading each only when it is asked for."""
        return (read() for read in self.parts) if self.parts else iter(self.read())


def session_of(file: Path, subject: str, events: Mapping[str, str], sfreq: float | None = None) -> Session:
    """Return the session of one file of a named dataset, whose notes the dataset's description replaces."""
    notes = Notes()
    recording = _with_conditions(
        _placed(open_recording(file, file.name, False, None, None, notes), notes), events, notes
    )
    parts = (partial(_read, recording, sfreq),)
    return Session(subject, partial(_read_all, parts), recording.files, parts)


def load_sessions(
    path: str | Path,
    events: Mapping[str, str],
    required: Sequence[str] = (),
    sfreq: float | None = None,
    channels: Sequence[str] | None = None,
    encoding: str | None = None,
    subjects: Sequence[str] | None = None,
    least: int = 1,
    *,
    label_column: str | None = None,
    bids_tasks: Sequence[str] | None = None,
    band: Sequence[float] = (0.5, 45.0),
) -> list[Session]:
    """Return one session a subject, from a BIDS root or a table with ``file, subject``.

    Parameters
    ----------
    events
        From an annotation or trigger code to its condition, as in ``{"11": "positive"}``. The key ``11`` also
        finds BrainVision's ``Stimulus/S 11``, and the ``value`` of an events.tsv.
    required, least
        Conditions of which every subject must have at least so many events.
    subjects
        Read only these.
    sfreq, channels, encoding, bids_tasks
        As in ``load_recordings``. EOG channels are kept, for ICA; scalp channels need a position.
    label_column
        The column of events.tsv whose values ``events`` maps.
    band
        What will be analysed, in Hz. Strong mains within it gets a note.
    """
    notes = Notes()
    listing, recordings = open_listed(path, ["file", "subject"], channels, encoding, bids_tasks, subjects, notes)
    firsts = ~listing.duplicated(["file", "subject"]).to_numpy()
    listing, recordings = listing[firsts], [each for each, first in zip(recordings, firsts, strict=True) if first]
    if (twice := listing["file"].duplicated()).any():
        raise InputError(f"{listing['recording'][twice].iloc[0]} is listed for two subjects. Keep one.")
    hint = labels.hint(listing, recordings)
    if label_column:
        by_row, recordings = labels.relabelled(listing, recordings, label_column)
        if by_row:
            raise InputError(
                f"{label_column} describes whole recordings. Conditions need a column of events.tsv. {hint}"
            )
    recordings = aligned([_placed(each, notes) for each in recordings], sfreq, notes, eyes=True)
    note_mains(recordings, band, notes)
    sessions = []
    for subject, places in listing.reset_index(drop=True).groupby("subject", sort=False).groups.items():
        own = [recordings[place] for place in places]
        mapped = [_with_conditions(each, events, notes) for each in own]
        _check_counts(str(subject), own, mapped, required, least, hint)
        used = [each for each in mapped if (each.events["name"] != "other").any()] or mapped
        notes.name("These recordings have no mapped event, and are not used", [e.name for e in mapped if e not in used])
        parts = tuple(partial(_read, each, sfreq) for each in used)
        files = tuple(dict.fromkeys(file for each in used for file in each.files))
        sessions.append(Session(str(subject), partial(_read_all, parts), files, parts))
    notes.report()
    return sessions


def _placed(recording: Recording, notes: Notes) -> Recording:
    """Keep the channels that have a position."""
    if not recording.positions:
        raise InputError(
            f"No channel of {recording.name} has a position: the names are not 10-05 or those of a cap that MNE knows, "
            "and the file gives none. Rename them, or set a montage and save the file as FIF."
        )
    if unplaced := [name for name in recording.ch_names if name not in recording.positions]:
        notes.add(recording.name, f"left out for want of a position: {listed(unplaced, 300)}.")
    return recording.in_order([name for name in recording.ch_names if name in recording.positions])


def _with_conditions(recording: Recording, conditions: Mapping[str, str], notes: Notes) -> Recording:
    """Name the events by condition, or ``other``, and skip those that can give no trial."""
    events, names = recording.events, conditions_of(recording.events, conditions)
    notes.count(
        "Events that `events` does not map", events.get("was", events["name"])[names == ""].replace("", "unnamed")
    )
    events = events.assign(name=names.where(names != "", "other"))[["onset", "name", "mark"]]
    mapped = events["name"] != "other"
    if recording.tmin is not None:
        faults = {"are marked bad or hold a break": events["mark"] != ""}
    else:
        samples = (events["onset"] * recording.sfreq).round()
        inside = samples.between(0, recording.n_samples - 1)
        marked = [ok and bool(recording.timeline.fault(at, at + 1)) for at, ok in zip(samples, inside, strict=True)]
        faults = {
            "lie outside their recording": ~inside,
            "lie in a stretch marked bad": pd.Series(marked, events.index, dtype=bool),
            "coincide with another": samples.where(mapped).duplicated() & mapped & inside,
        }
    skipped = pd.concat(faults, axis=1)
    for fault, rows in skipped[mapped].items():
        named = [f"{recording.name} at {row.onset:.10g} s ({row.name})" for row in events[mapped][rows].itertuples()]
        notes.name(f"Skipped are the events that {fault}", named)
    return replace(recording, events=events[~skipped.any(axis=1)])


def _check_counts(
    subject: str, own: list[Recording], mapped: list[Recording], required: Sequence[str], least: int, hint: str
) -> None:
    counts = pd.concat([each.events["name"] for each in mapped]).value_counts()
    if absent := [name for name in required if name not in counts]:
        raise InputError(
            f"Subject {subject} has no event for {listed(absent)}; the files have the events "
            f"{names_present(pd.concat([each.events for each in own]))}. "
            f"Map them with `events`, as in {{11: {absent[0]}}}. {hint}".strip()
        )
    if few := [f"{counts[name]} {name}" for name in required if counts[name] < least]:
        raise InputError(
            f"Subject {subject} has only {listed(few)} events, but the folds need {least} of each. "
            "Add trials, or leave the subject out with `subjects`."
        )


def _read_all(readers: Sequence[Callable[[], Opened]]) -> list[Opened]:
    return [read() for read in readers]


def _read(recording: Recording, sfreq: float | None) -> Opened:
    """Return the EEG and the eye channels in volts. Breaks are annotated, so MNE's filters and epochs stop there."""
    rate, runs, events = sfreq or recording.sfreq, recording.timeline.runs, recording.events
    ratio = ratio_of(sfreq, recording.sfreq)
    lengths = [int((stop - start) * ratio) for start, stop in runs]
    kinds = ["eeg"] * len(recording.ch_names) + ["eog"] * len(recording.eyes)
    info = mne.create_info([*recording.ch_names, *recording.eyes], rate, kinds)
    montage = placed_info({name: recording.positions[name] for name in recording.ch_names}).get_montage()
    info.set_montage(montage, verbose="ERROR")
    info["bads"] = [name for name in recording.bads if name in recording.ch_names]

    def volts(signals: Signals, epoch: int | None) -> np.ndarray:
        own = signals.opened().info["sfreq"]  # an eye channel may have another rate
        spans = np.rint(np.multiply(runs, own / recording.sfreq)).astype(int).tolist()
        parts = [
            signals.resampled(epoch, tuple(run), ratio_of(rate, own), 0, n)
            for run, n in zip(spans, lengths, strict=True)
        ]
        padded = [
            np.pad(part, [(0, 0), (0, n - part.shape[1])], "edge") for part, n in zip(parts, lengths, strict=True) if n
        ]
        return np.hstack(padded) * 1e-6

    sources = [recording.eeg, *recording.eyes.values()]
    if recording.tmin is not None:
        values = np.array([np.vstack([volts(each, epoch) for each in sources]) for epoch in events.index])
        codes = {name: code for code, name in enumerate(dict.fromkeys(events["name"]), 1)}
        table = np.array([(place, 0, codes[name]) for place, name in enumerate(events["name"])])
        return mne.EpochsArray(_finite(values, recording), info, table, recording.tmin, codes, verbose="ERROR")

    starts = np.cumsum([0, *lengths])

    def seconds(samples: np.ndarray) -> np.ndarray:
        run = np.clip(np.searchsorted(recording.timeline.edges, samples, "right") - 1, 0, len(runs) - 1)
        return (
            np.clip(starts[run] + (samples - np.take(recording.timeline.edges, run)) * float(ratio), 0, starts[-1])
            / rate
        )

    bad, joins = seconds(np.reshape(recording.timeline.bad, (-1, 2))), starts[1:-1] / rate
    marks = mne.Annotations(seconds(np.rint(events["onset"].to_numpy() * recording.sfreq)), 0, events["name"].tolist())
    marks.append(bad[:, 0], np.diff(bad).ravel(), ["BAD_marked"] * len(bad))
    for name in ("BAD boundary", "EDGE boundary"):
        marks.append(joins, np.zeros(len(joins)), [name] * len(joins))
    values = np.vstack([volts(each, None) for each in sources])
    for start, stop in np.rint(bad * rate).astype(int):  # what is marked bad may be NaN
        np.nan_to_num(values[:, start:stop], copy=False, posinf=0, neginf=0)
    return mne.io.RawArray(_finite(values, recording), info, verbose="ERROR").set_annotations(marks, verbose="ERROR")


def _finite(values: np.ndarray, recording: Recording) -> np.ndarray:
    if not np.isfinite(values).all():
        raise InputError(
            f"{recording.name} has NaN or infinite samples. Repair them, mark them bad, or leave their channels out."
        )
    return values
