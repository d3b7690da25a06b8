"""Which recordings a user has: from a BIDS folder, or from a table that lists them."""

import os
import unicodedata
from collections.abc import Sequence
from pathlib import Path, PureWindowsPath

import mne_bids
import pandas as pd

from eegrepro.datasets import tables
from eegrepro.errors import InputError, MissingError, listed, log

SHORTEST_EVENT = 1.0  # seconds; briefer BIDS events mark moments, not trials
_EXTENSIONS = [".edf", ".bdf", ".vhdr", ".set", ".fif"]


def list_recordings(path: str | Path, columns: Sequence[str], encoding: str | None = None) -> pd.DataFrame:
    """Return rows of ``file, recording, subject, bids``, and ``label, onset, duration`` where known.

    A table must have ``columns``. In BIDS, ``label`` is the task.
    """
    root = Path(path).expanduser()
    if not root.exists():
        raise MissingError(f"There is no file or folder {root}. Check the path.")
    if root.is_dir():
        found = mne_bids.find_matching_paths(root, datatypes="eeg", suffixes="eeg", extensions=_EXTENSIONS)
        rows = [
            (each.fpath, each.fpath.name, each.subject, each.task or "", True)
            for each in sorted(found, key=str)
            if each.fpath.relative_to(root).parts[0].startswith("sub-")
        ]
        if not rows:
            raise InputError(
                f"{root} is not a BIDS folder with EEG (sub-*/eeg/*_eeg.*). Name its root, or a table with the "
                f"columns {', '.join(columns)}."
            )
        return pd.DataFrame(rows, columns=["file", "recording", "subject", "label", "bids"])
    table = tables.read_table(root, columns, encoding)
    tables.cell_error(table, "file", table["file"] == "", "Name the recording, or delete the row.")
    located = {name: _locate(name, root.parent) for name in table["file"].unique()}
    files = table["file"].map(located)
    tables.cell_error(table, "file", files.isna(), "No such file; paths start from the table's folder.")
    foreign = table["file"].map(lambda name: PureWindowsPath(name).drive and name.casefold())
    merged = foreign[foreign != ""].groupby(files).transform("nunique") > 1
    tables.cell_error(table, "file", merged, "Another listed path leads to the same file. Give paths from the table.")
    shared = Path(os.path.commonpath([file.absolute().parent for file in located.values() if file]))
    recordings = files.map(lambda file: file.absolute().relative_to(shared).as_posix())
    listing = pd.DataFrame({"file": files, "recording": recordings, "bids": False})
    listing = listing.assign(**{name: tables.names(table, name) for name in ("subject", "label") if name in table})
    return listing.join(_timing(table)) if "label" in columns else listing


def _timing(table: pd.DataFrame) -> pd.DataFrame:
    unused = [name for name in table if name not in ("file", "subject", "label", "onset", "duration")]
    for name in ("onset", "duration"):
        if name not in table and (alike := [each for each in unused if each.startswith(name)]):
            raise InputError(f"{table.attrs['file']} has the column {alike[0]!r}. Name it {name}, and give seconds.")
    if unused:
        log.warning(f"{table.attrs['file']}: the columns {listed(unused)} are not used.")
    present = [name for name in ("onset", "duration") if name in table]
    timing = tables.numbers(table, present, allow_empty=True) if present else pd.DataFrame(index=table.index)
    if "onset" in timing:
        unplaced = timing["onset"].isna() & table["file"].duplicated(keep=False)
        tables.cell_error(table, "onset", unplaced, "This file has several trials, so each needs its onset.")
    return timing


def _locate(name: str, folder: Path) -> Path | None:
    """Find a listed file, also if written with backslashes, in other letter case, or on another machine's drive."""
    windows = PureWindowsPath(name)
    for spelling in (name, windows.as_posix()):
        if os.path.exists(exact := folder / os.path.expanduser(spelling)):
            return exact
    for skip in range(1, len(windows.parts)) if windows.drive else [0]:
        if found := _without_case(folder, windows.parts[skip:]):
            log.warning(f"Reading the listed {'/'.join(windows.parts[-2:])} as {found.relative_to(folder)}.")
            return found
    return None


def _without_case(folder: Path, parts: Sequence[str]) -> Path | None:
    for part in parts:
        entries = folder.iterdir() if folder.is_dir() else []
        alike = [each for each in entries if unicodedata.normalize("NFC", each.name).casefold() == part.casefold()]
        if len(alike) != 1:
            return None
        folder = alike[0]
    return folder


def bids_trials(file: Path) -> list[tuple[str, float, float]]:
    """Return the label, onset and duration of a BIDS recording's events that last a second or more."""
    path = file.with_name(f"{file.stem.removesuffix('_eeg')}_events.tsv")
    events = (
        pd.read_csv(path, sep="\t", dtype=str, keep_default_na=False, encoding="utf-8-sig")
        if path.exists()
        else pd.DataFrame()
    )
    if not len(events):
        return []
    events = events.reindex(columns=["trial_type", "onset", "duration"], fill_value="n/a")
    events[["onset", "duration"]] = events[["onset", "duration"]].apply(pd.to_numeric, errors="coerce")
    named = ~events["trial_type"].str.match("BAD|EDGE|n/a$")  # BAD and EDGE are MNE's marks on the signal
    trials = named & events["onset"].notna() & (events["duration"] >= SHORTEST_EVENT)
    if not trials.all():
        skipped = listed(f"{name} ({count})" for name, count in events["trial_type"][~trials].value_counts().items())
        log.warning(
            f"{path.name}: these events are unnamed, marks or under {SHORTEST_EVENT:g} s, so no trials: {skipped}."
        )
    return list(events[trials].itertuples(index=False, name=None))


def lists_recordings(path: str | Path, encoding: str | None = None) -> bool:
    """Tell a BIDS folder or a table of recordings, which has a ``file`` column, from a table of features."""
    return Path(path).expanduser().is_dir() or "file" in tables.read_table(path, ["label"], encoding)
