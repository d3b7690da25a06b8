"""Which recordings a user has: from a BIDS folder, or from a table that lists them."""

import unicodedata
from collections.abc import Sequence
from pathlib import Path, PureWindowsPath

import mne_bids
import pandas as pd

from eegrepro.datasets import tables
from eegrepro.errors import InputError, MissingError, log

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
    listing = pd.DataFrame(
        {"file": files, "recording": files.map(lambda file: _short(file, root.parent)), "bids": False}
    )
    listing = listing.assign(**{name: tables.names(table, name) for name in ("subject", "label") if name in table})
    if timing := [name for name in ("onset", "duration") if name in table]:
        listing[timing] = tables.numbers(table, timing, allow_empty=True)
    return listing


def _short(file: Path, folder: Path) -> str:
    return (file.relative_to(folder) if file.is_relative_to(folder) else Path(*file.parts[-2:])).as_posix()


def _locate(name: str, folder: Path) -> Path | None:
    """Find a listed file, also if written with backslashes, in other letter case, or on another machine's drive."""
    windows = PureWindowsPath(name)
    for spelling in (name, windows.as_posix()):
        if (exact := folder / Path(spelling).expanduser()).exists():
            return exact
    for skip in range(1, len(windows.parts)) if windows.drive else [0]:
        if found := _without_case(folder, windows.parts[skip:]):
            log.warning(f"Reading the listed {windows.name} as {_short(found, folder)}.")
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
    """Tell a BIDS folder or a table of recordings, which has a ``file`` column, from a table of features."""
    return Path(path).expanduser().is_dir() or "file" in tables.read_table(path, ["label"], encoding)
