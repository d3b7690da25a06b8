"""Labelled trials, cut from a user's recordings."""

from collections import Counter
from collections.abc import Sequence
from functools import partial
from itertools import pairwise
from pathlib import Path
from typing import NamedTuple

import numpy as np
import pandas as pd

from eegrepro.datasets.files import labels
from eegrepro.datasets.files.events import names_present
from eegrepro.datasets.files.listing import open_listed
from eegrepro.datasets.files.notes import Notes
from eegrepro.datasets.files.recording import Recording, aligned, note_mains
from eegrepro.datasets.files.signals import ratio_of
from eegrepro.datasets.trials import LABEL_HINT, Source, Trials
from eegrepro.errors import InputError, listed

SHORTEST_EVENT = 1.0  # seconds; briefer events mark moments, not trials


class _Stretch(NamedTuple):
    label: str
    start: int
    stop: int
    epoch: int | None = None


def load_recordings(
    path: str | Path,
    sfreq: float | None = None,
    channels: Sequence[str] | None = None,
    encoding: str | None = None,
    *,
    label_column: str | None = None,
    trial_seconds: float | None = None,
    bids_tasks: Sequence[str] | None = None,
) -> Trials:
    """Return the trials of a BIDS folder or of a table of recordings, in microvolts.

    Parameters
    ----------
    path
        A table with ``file, subject, label`` and optionally ``onset, duration`` in seconds, one row a trial
        (of an epoched file, the epochs named as the label, or else all). Or a BIDS root: events of a second or
        more are trials labelled by ``trial_type``, or else ``value``; a recording without any is one trial,
        labelled by its task.
    sfreq
        Resample to this rate. Needed if the recordings' rates differ.
    channels
        Keep these channels. Needed if the montages differ.
    encoding
        The code page of tables and EDF annotations that are neither Unicode nor Western European.
    label_column
        Take the labels from this column of events.tsv, of participants.tsv or of the table; or from ``task``.
    trial_seconds
        The length of a trial at each event that has no duration, or one under a second. A recording that would
        be one trial is cut into trials of this length. With it, a table needs no ``label``: events name the trials.
    bids_tasks
        Read only these tasks of a BIDS folder.
    """
    notes = Notes()
    columns = ["file", "subject"] + ([] if label_column or trial_seconds else ["label"])
    listing, recordings = open_listed(path, columns, channels, encoding, bids_tasks, None, notes, label_column)
    try:
        return cut_trials(listing, recordings, sfreq, label_column, trial_seconds, notes)
    finally:
        notes.report()


def cut_trials(
    listing: pd.DataFrame,
    recordings: list[Recording],
    sfreq: float | None,
    label_column: str | None,
    seconds: float | None,
    notes: Notes,
) -> Trials:
    """Return the trials of a listing, which has one of ``recordings`` a row."""
    if seconds is not None and not seconds > 0:
        raise InputError(f"trial_seconds cannot be {seconds}. Give a length above 0.")
    recordings = aligned(recordings, sfreq, notes)
    rate, hint = float(sfreq or recordings[0].sfreq), labels.hint(listing, recordings)
    note_mains(recordings, (0, rate / 2), notes)
    given = listing["label"].tolist() if "label" in listing else None
    if label_column:
        given, recordings = labels.relabelled(listing, recordings, label_column)
    found: list[tuple[dict, Recording, _Stretch]] = []
    for place, (entry, recording) in enumerate(zip(listing.to_dict("records"), recordings, strict=True)):
        label = given[place] if given else None
        if label == "":
            notes.name(
                f"Left out for want of a value in {label_column}", [f"subject {entry['subject']} ({recording.name})"]
            )
        elif label is not None and not entry["bids"]:
            found += [(entry, recording, each) for each in _listed(recording, entry, label, seconds, notes)]
        else:
            whole = label or (None if label_column else entry.get("task"))
            stretches = _by_events(recording, whole, seconds, notes)
            found += [(entry, recording, each._replace(label=label or each.label)) for each in stretches]
    found = _distinct(found, given is not None and not listing["bids"].any(), notes)
    _note_unused(recordings, found, notes)
    if not found:
        brief = "Events under a second need `trial_seconds`. " if not seconds else ""
        raise InputError(f"No trial is left; the notes say why. {brief}{hint}".strip())
    sources = [_source(recording, stretch, sfreq, entry.get("tables", ())) for entry, recording, stretch in found]
    rows = [(entry["subject"], each.label, whole.name, each.start / whole.sfreq) for entry, whole, each in found]
    metadata = pd.DataFrame(rows, columns=["subject", "label", "recording", "onset"])
    metadata.attrs[LABEL_HINT] = hint + (" Events under a second need `trial_seconds`." if hint and not seconds else "")
    return Trials(metadata, recordings[0].ch_names, rate, sources, positions=recordings[0].positions)


def _source(recording: Recording, stretch: _Stretch, sfreq: float | None, tables: tuple[Path, ...]) -> Source:
    ratio, run = ratio_of(sfreq, recording.sfreq), recording.timeline.run_at(stretch.start)
    start = int((stretch.start - run[0]) * ratio)
    read = partial(recording.eeg.resampled, stretch.epoch, run, ratio)
    return Source(read, start, start + int((stretch.stop - stretch.start) * ratio), (*recording.files, *tables))


def _span(recording: Recording, onset: float, duration: float) -> tuple[int, int]:
    start = round(onset * recording.sfreq)
    stop = recording.n_samples if np.isnan(duration) else start + round(duration * recording.sfreq)
    return start, stop - (stop - 1 in recording.timeline.edges[1:])  # onset and duration were each rounded


def _named(recording: Recording, stretch: _Stretch) -> str:
    where = f"at {stretch.start / recording.sfreq:.10g} s" if stretch.epoch is None else f"epoch {stretch.epoch + 1}"
    return f"{recording.name} {where} ({stretch.label or 'unnamed'})"


def _sound(recording: Recording, stretches: list[_Stretch], notes: Notes) -> list[_Stretch]:
    """Leave out the stretches that cross a break or are marked bad."""
    kept = []
    for each in stretches:
        fault = recording.timeline.fault(each.start, each.stop)
        if each.epoch is not None and recording.events["mark"][each.epoch]:
            fault = "are marked bad or hold a break"
        if fault:
            notes.name(f"Left out are the trials that {fault}", [_named(recording, each)])
        else:
            kept.append(each)
    return kept


def _whole(recording: Recording, label: str, seconds: float | None, notes: Notes) -> list[_Stretch]:
    """Return a recording as one trial, or as adjoining trials of ``seconds``."""
    clean, rate = recording.timeline.clean_stretches(), recording.sfreq
    if seconds:
        size = max(1, round(seconds * rate))
        notes.add(
            recording.name, f"cut into trials of {seconds:g} s, without remainders, breaks or stretches marked bad."
        )
        return [_Stretch(label, at, at + size) for start, stop in clean for at in range(start, stop - size + 1, size)]
    longest = sorted(clean, key=lambda each: each[0] - each[1])[:1]
    if longest and longest != [(0, recording.n_samples)]:
        notes.add(
            recording.name,
            f"it has breaks or stretches marked bad, so its trial is its longest clean stretch, "
            f"{longest[0][0] / rate:.10g} "
            f"to {longest[0][1] / rate:.10g} s. `trial_seconds` would use the others too.",
        )
    return [_Stretch(label, *each) for each in longest]


def _listed(recording: Recording, entry: dict, label: str, seconds: float | None, notes: Notes) -> list[_Stretch]:
    """Return the trials that one row of a table stands for."""
    onset, duration = entry.get("onset", np.nan), entry.get("duration", np.nan)
    if recording.tmin is None and np.isnan(onset) and np.isnan(duration):
        return _whole(recording, label, seconds, notes)
    stored = float(recording.clock.to_stored(np.nan_to_num(onset)))
    if np.isnan(stored):
        notes.name("Left out are the trials that start in a break", [f"{recording.name} at {onset:.10g} s ({label})"])
        return []
    start, stop = _span(recording, stored, seconds if seconds and np.isnan(duration) else duration)
    if not 0 <= start < stop <= recording.n_samples:
        lasts, first, last = (f"{each / recording.sfreq:.10g}" for each in (recording.n_samples, start, stop))
        raise InputError(
            f"{recording.name} lasts {lasts} s, but a trial runs from {first} to {last} s. "
            "Give onset and duration in seconds, within the recording."
        )
    epochs: Sequence[int | None] = [None]
    if recording.tmin is not None:
        names = recording.events["name"].str.casefold()
        epochs = [place for place, name in enumerate(names) if label.casefold() in (name, *name.split("/"))]
        if not epochs and names.nunique() > 1:
            notes.add(
                recording.name, f"all epochs, of the events {names_present(recording.events)}, are labelled {label}."
            )
        epochs = epochs or range(len(names))
    return _sound(recording, [_Stretch(label, start, stop, epoch) for epoch in epochs], notes)


def _by_events(recording: Recording, whole: str | None, seconds: float | None, notes: Notes) -> list[_Stretch]:
    """Return a trial for each event that can be one. Without any, the recording is labelled ``whole``, if given."""
    events = recording.events
    if recording.tmin is not None:
        names = events["name"] if (events["name"] != "").any() else [whole or ""] * len(events)
        epochs = [_Stretch(name, 0, recording.n_samples, place) for place, name in enumerate(names) if name]
        return _sound(recording, epochs, notes)
    named, lasting = events["name"] != "", events["duration"] >= SHORTEST_EVENT
    notes.count(
        "Events without a label are no trials", events.get("was", events["name"])[~named].replace("", "unnamed")
    )
    if not seconds:
        notes.count("Events under 1 s are no trials, unless `trial_seconds` is set", events["name"][named & ~lasting])
    events = events.assign(duration=events["duration"].where(lasting, seconds))[named & (lasting | bool(seconds))]
    if not len(events):
        return [] if whole is None else _whole(recording, whole, seconds, notes)
    stretches = []
    for onset, duration, name in events[["onset", "duration", "name"]].itertuples(index=False):
        start, stop = _span(recording, onset, duration) if np.isfinite(onset + duration) else (-1, -1)
        if 0 <= start < stop <= recording.n_samples:
            stretches.append(_Stretch(name, start, stop))
        else:
            span = f"from {onset:.10g} to {onset + duration:.10g} s" if np.isfinite(onset) else "in a break"
            lasts = f"{recording.n_samples / recording.sfreq:.10g} s"
            notes.name(
                "Events that reach outside their recording are skipped",
                [f"{name} {span} in {recording.name} ({lasts})"],
            )
    return _sound(recording, stretches, notes)


def _distinct(found: list[tuple[dict, Recording, _Stretch]], by_hand: bool, notes: Notes) -> list:
    """Keep one trial a stretch. Of events that coincide, that whose label is commonest stays."""
    counts = Counter(stretch.label for _, _, stretch in found)
    kept: dict[tuple, int] = {}
    for place in sorted(range(len(found)), key=lambda place: -counts[found[place][2].label]):
        _, recording, stretch = found[place]
        if kept.setdefault((recording.name, *stretch[1:]), place) == place:
            continue
        if by_hand:
            raise InputError(
                f"The stretch of {_named(recording, stretch)} is listed twice. Give each trial its own onset."
            )
        notes.name("Events that coincide with another are skipped", [_named(recording, stretch)])
    return [found[place] for place in sorted(kept.values())]


def _note_unused(recordings: list[Recording], found: list[tuple[dict, Recording, _Stretch]], notes: Notes) -> None:
    """Name the recordings and epochs that gave no trial, and count the trials that share samples."""
    taken: dict[str, list[_Stretch]] = {each.name: [] for each in recordings}
    for _, recording, stretch in found:
        taken[recording.name].append(stretch)
    for recording in {each.name: each for each in recordings}.values():
        stretches = sorted(taken[recording.name], key=lambda each: each.start)
        if not stretches:
            notes.name("These recordings give no trial", [recording.name])
        elif recording.tmin is not None:
            unused = recording.events["name"].drop(list({each.epoch for each in stretches})).replace("", "unnamed")
            if len(unused):
                counted = listed(f"{name} ({count})" for name, count in unused.value_counts().items())
                notes.add(recording.name, f"these epochs are not used: {counted}.")
        elif any(first.stop > second.start + 1 for first, second in pairwise(stretches)):
            notes.add(recording.name, "some trials share samples, so folds of random trials can leak.")
