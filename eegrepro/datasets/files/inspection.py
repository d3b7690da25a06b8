"""What a run would read from a path, in words, before any analysis."""

from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from pathlib import Path

import pandas as pd

from eegrepro.datasets.files import labels, tables
from eegrepro.datasets.files.events import conditions_of
from eegrepro.datasets.files.listing import lists_recordings, open_listed
from eegrepro.datasets.files.notes import Notes
from eegrepro.datasets.files.recordings import cut_trials
from eegrepro.errors import InputError, listed


def _counted(things: Iterable[str]) -> str:
    return listed((f"{name} ({count})" for name, count in sorted(Counter(things).items())), 40) or "none"


def _by_class(table: pd.DataFrame) -> list[str]:
    lines = [f"Trials: {len(table)}", f"  by class: {_counted(table['label'])}"]
    if "subject" in table:
        lines += [f"  subject {name}: {_counted(rows)}" for name, rows in table.groupby("subject", sort=False)["label"]]
    return lines


def inspect(
    path: str | Path,
    sfreq: float | None = None,
    channels: Sequence[str] | None = None,
    encoding: str | None = None,
    label_column: str | None = None,
    trial_seconds: float | None = None,
    bids_tasks: Sequence[str] | None = None,
    subjects: Sequence[str] | None = None,
    events: Mapping[str, str] | None = None,
) -> list[str]:
    """Return the lines of a description. What only needs one more option is told in them; the rest is raised."""
    if not lists_recordings(path, encoding):
        table = tables.read_feature_table(path, encoding)
        return [f"Features: {listed(table.columns, 40)}", *_by_class(table.index.to_frame(index=False))]
    notes = Notes()
    listing, opened = open_listed(
        path, ["file", "subject"], channels, encoding, bids_tasks, subjects, notes, label_column
    )
    named = labels.relabelled(listing, opened, label_column)[1] if label_column else opened
    recordings = list({each.name: each for each in named}.values())
    kept = Counter(name for each in recordings for name in each.ch_names)
    shared = [name for name, count in kept.items() if count == len(recordings)]
    left_out = dict.fromkeys(name for each in recordings for name in each.left_out)
    found = pd.concat([each.events for each in recordings], ignore_index=True)
    lines = [
        f"Subjects: {listing['subject'].nunique()} ({listed(listing['subject'].unique(), 200)})",
        f"Recordings: {len(recordings)}" + (f", of the tasks {_counted(listing['task'])}" if "task" in listing else ""),
        f"Rates: {_counted(f'{each.sfreq:.12g} Hz' for each in recordings)}",
        f"Channels kept: {len(shared)} ({listed(shared, 300)})",
        f"Channels left out: {listed(left_out, 300) or 'none'}",
        f"Events: {_counted(found['name'][found['name'] != ''])}",
    ]
    if events:
        lines.append(f"  by condition: {_counted(name for name in conditions_of(found, events) if name)}")
    lines += ["Candidate label columns:", *(f"  {each}" for each in labels.candidates(listing, opened) or ["none"])]
    rates = {each.sfreq for each in recordings}
    if len(rates) > 1 and not sfreq:
        sfreq = min(rates)
        lines.append(f"Before a run: the rates differ, so set `resample_hz`. {sfreq:.12g} Hz is assumed here.")
    if len(shared) < len(kept):
        opened = [each.in_order(shared) for each in opened]
        lines.append(f"Before a run: only some files have {listed(set(kept) - set(shared), 300)}, so set `channels`.")
    try:
        trials = cut_trials(listing, opened, sfreq, label_column, trial_seconds, notes)
        seconds = trials.lengths / trials.sfreq
        lines += [*_by_class(trials.metadata), f"  lengths: {seconds.min():.6g} to {seconds.max():.6g} s"]
    except InputError as error:
        if not str(error).startswith("No trial is left"):
            raise
        lines.append(f"Trials: 0. {error}")
    return [*lines, "Notes:", *(f"  {note}" for note in notes.lines() or ["none"])]
