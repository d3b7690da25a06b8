"""Which recordings a user has: from a BIDS folder, or from a table that lists them."""

import os
import unicodedata
from collections.abc import Sequence
from contextlib import suppress
from pathlib import Path, PureWindowsPath

import pandas as pd

from eegrepro.datasets.files import bids, tables
from eegrepro.datasets.files.formats import SUFFIXES
from eegrepro.datasets.files.notes import Notes
from eegrepro.datasets.files.recording import Recording, open_recording
from eegrepro.datasets.trials import subject_mask
from eegrepro.errors import InputError, MissingError, listed, log

_KNOWN = ("file", "subject", "label", "onset", "duration")


def open_listed(
    path: str | Path,
    columns: Sequence[str],
    channels: Sequence[str] | None,
    encoding: str | None,
    tasks: Sequence[str] | None,
    subjects: Sequence[str] | None,
    notes: Notes,
    label_column: str | None = None,
) -> tuple[pd.DataFrame, list[Recording]]:
    """Return rows of ``file, recording, subject, bids`` and whatever else is known, and each row's recording.

    A table must have ``columns``. Its other columns, and those of participants.tsv, get their source as a prefix.
    """
    root = Path(path).expanduser().absolute()  # a worker may run in another folder
    if not root.exists():
        raise MissingError(f"There is no file or folder {root}. Check the path.")
    if root.suffix.lower() in SUFFIXES:
        listing = pd.DataFrame(
            {"file": [root], "recording": root.name, "subject": "1", "task": root.stem, "bids": False}
        )
    elif root.is_dir():
        listing, people = bids.list_folder(root, tasks, notes, encoding), bids.participants(root, encoding)
        listing = listing.assign(
            **{f"participants.tsv:{name}": listing["subject"].map(people[name]).fillna("") for name in people}
        )
        listing["subject"] = tables.one_spelling(listing["subject"], "subject", root.name)
        if (label_column or "").strip().lower() in people:
            listing["tables"] = [((root / "participants.tsv").absolute(),)] * len(listing)
    else:
        listing = _from_table(root, columns, encoding, label_column, notes)
    if tasks is not None and not listing["bids"].any():
        raise InputError(
            f"bids_tasks chooses among the tasks of a BIDS folder, which {root.name} is not. Leave it out."
        )
    listing = listing[subject_mask(listing["subject"], subjects)]
    distinct = listing.drop_duplicates("file")[["file", "recording", "bids"]].itertuples(index=False)
    opened = {file: open_recording(file, name, in_bids, channels, encoding, notes) for file, name, in_bids in distinct}
    return listing, [opened[file] for file in listing["file"]]


def _from_table(
    path: Path, columns: Sequence[str], encoding: str | None, label_column: str | None, notes: Notes
) -> pd.DataFrame:
    table = tables.read_table(path, columns, encoding)
    tables.cell_error(table, "file", table["file"] == "", "Name the recording, or delete the row.")
    located = {name: _locate(name, path.parent) for name in table["file"].unique()}
    files = table["file"].map(located)
    tables.cell_error(table, "file", files.isna(), "No such file; paths start from the table's folder.")
    foreign = table["file"].map(lambda name: PureWindowsPath(name).drive and name.casefold())
    merged = foreign[foreign != ""].groupby(files).transform("nunique") > 1
    tables.cell_error(table, "file", merged, "Another listed path leads to the same file. Give paths from the table.")
    files = files.map(lambda file: Path(os.path.abspath(file)))
    folders = {file.parent for file in files}
    shared = Path(os.path.commonpath(list(folders)))
    beside = {file for folder in folders for file in folder.glob("[!.]*") if file.suffix.lower() in SUFFIXES}
    unlisted = sorted(file.relative_to(shared).as_posix() for file in beside - set(files))
    notes.name(f"Recordings beside those of {path.name} that it does not list", unlisted)
    listing = pd.DataFrame({"file": files, "recording": files.map(lambda file: file.relative_to(shared).as_posix())})
    listing = listing.assign(**{name: tables.names(table, name) for name in ("subject", "label") if name in table})
    listing = listing.assign(bids=False).join(table.drop(columns=list(_KNOWN), errors="ignore").add_prefix("table:"))
    by_rows = "label" in table or (label_column or "").strip().lower() in table
    return listing.join(_timing(table, label_column)) if by_rows else listing


def _timing(table: pd.DataFrame, label_column: str | None) -> pd.DataFrame:
    unused = [name for name in table if name not in (*_KNOWN, (label_column or "").strip().lower())]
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


def lists_recordings(path: str | Path, encoding: str | None = None) -> bool:
    """Tell recordings (one, a BIDS folder, or a table with a ``file`` column) from a table of features."""
    root = Path(path).expanduser()
    if root.is_dir() or root.suffix.lower() in SUFFIXES:
        return True
    with suppress(InputError):
        return "file" in tables.read_table(root, ["file", "subject"], encoding)
    return "file" in tables.read_table(root, ["label"], encoding)
