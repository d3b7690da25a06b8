"""Where classes come from: a column of events.tsv, of participants.tsv or of the table of recordings."""

from collections.abc import Sequence
from dataclasses import replace

import pandas as pd

from eegrepro.datasets.files.recording import Recording
from eegrepro.errors import InputError, listed

MOST_CLASSES = 30


def _event_columns(recordings: Sequence[Recording]) -> pd.DataFrame:
    events = pd.concat([each.events for each in recordings])
    return events.filter(regex="^tsv:").rename(columns=lambda name: name.removeprefix("tsv:")).fillna("")


def candidates(listing: pd.DataFrame, recordings: Sequence[Recording]) -> list[str]:
    """Describe each column that could give classes: it has from two to thirty values, and some repeat."""
    found = []
    for prefix, table in (("events.tsv", _event_columns(recordings)), ("", listing.filter(regex=r"^\w+(\.tsv)?:"))):
        for column in table:
            counts = table[column][table[column] != ""].value_counts()
            measured = counts.index.astype(str).str.fullmatch(r"-?\d*\.\d+(e-?\d+)?").any()
            if 2 <= len(counts) <= MOST_CLASSES and not measured and column != "sample":
                source, _, name = f"{prefix}:{column}".strip(":").partition(":")
                found.append(f"{name} ({source}: {listed(sorted(counts.index), 6)})")
    if listing.get("task", pd.Series()).nunique() > 1:
        found.append(f"task (the file names: {listed(listing['task'].unique(), 6)})")
    return found


def hint(listing: pd.DataFrame, recordings: Sequence[Recording]) -> str:
    """Return the sentence that an error about classes ends with."""
    columns = candidates(listing, recordings)
    return f"`label_column` could name {'; '.join(columns)}." if columns else ""


def relabelled(
    listing: pd.DataFrame, recordings: Sequence[Recording], column: str
) -> tuple[list[str] | None, list[Recording]]:
    """Take labels from ``column``: return one for each row of the listing, or recordings with their events renamed."""
    key = column.strip().lower()
    if key in _event_columns(recordings):
        renamed = [each.events.assign(name=each.events.get(f"tsv:{key}", ""), value="") for each in recordings]
        was = [events.assign(was=each.events["name"]) for each, events in zip(recordings, renamed, strict=True)]
        return None, [replace(each, events=events) for each, events in zip(recordings, was, strict=True)]
    for name in (f"participants.tsv:{key}", f"table:{key}", key if key in ("task", "label") else ""):
        if name in listing:
            return listing[name].tolist(), list(recordings)
    raise InputError(
        f"label_column: no table of events, participants or recordings has a column {column!r}. "
        + (hint(listing, recordings) or "None of their columns could give classes; leave it out.")
    )
