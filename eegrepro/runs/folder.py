"""A paper's output folder, replaced whole or not at all.

A run writes to a hidden stage beside ``OUT/<paper>``. Two renames then swap it in. Whatever the earlier run
did not list as its own is carried over, and a swap that was killed halfway is finished by the next run.
"""

import os
import shutil
import uuid
from pathlib import Path

from filelock import FileLock, Timeout

from eegrepro.errors import InputError
from eegrepro.runs import provenance
from eegrepro.runs.files import writing

INDEX_MARK = '<meta name="generator" content="eegrepro">'


def lock(out: Path) -> FileLock:
    """Return the lock that orders changes to ``out`` between processes."""
    return FileLock(out / ".eegrepro.lock")


def prepare(out: Path) -> None:
    """Create ``out``, and refuse it if its index.html is somebody else's."""
    with writing(out):
        out.mkdir(parents=True, exist_ok=True)
        index = out / "index.html"
        if index.exists() and INDEX_MARK.encode() not in index.read_bytes():
            raise InputError(f"{index} was not written by eegrepro. Move it, or choose another folder (--out).")


def failure_files(out: Path, paper: str) -> tuple[Path, Path]:
    """Return where the reason and the notebook of a failed run lie."""
    return out / f"{paper}.failed.txt", out / f"{paper}.failed.ipynb"


class Stage:
    """The hidden folder that one run of one paper writes to."""

    def __init__(self, out: Path, paper: str) -> None:
        self.out, self.target, self._previous = out, out / paper, out / f".{paper}.previous"
        self.path = out / f".{paper}.stage-{uuid.uuid4().hex}"
        prepare(out)
        if self.target.is_symlink() or self.target.is_file():
            raise InputError(f"{self.target} is a file or a link. Move it, or choose another folder (--out).")
        with writing(out), lock(out):
            self._settle()
            _owned(self.target)  # an unreadable record is an error now, not after the work
            for stage in out.glob(f".{paper}.stage-*"):
                _remove_if_abandoned(stage)
            self.path.mkdir()
            self._alive = FileLock(self.path / ".alive", thread_local=False)
            self._alive.acquire()

    def commit(self) -> None:
        """Make the stage the paper's folder."""
        with writing(self.out), lock(self.out):
            self._alive.release()
            (self.path / ".alive").unlink(missing_ok=True)
            self._settle()
            if self.target.exists():
                self.target.rename(self._previous)
            self.path.rename(self.target)
            self._settle()
            for path in failure_files(self.out, self.target.name):
                path.unlink(missing_ok=True)

    def discard(self) -> None:
        """Remove the stage, if it was not committed."""
        self._alive.release()
        shutil.rmtree(self.path, ignore_errors=True)

    def _settle(self) -> None:
        if not self._previous.exists():
            return
        if not self.target.exists():
            self._previous.rename(self.target)
            return
        owned = _owned(self._previous)
        for path in sorted(self._previous.iterdir(), key=lambda path: path.name == provenance.FILE):
            if path.name in owned and not path.is_dir():
                path.unlink()
                continue
            kept = self.target / path.name
            while os.path.lexists(kept):
                kept = kept.with_name(f"kept_{kept.name}")
            path.rename(kept)
        self._previous.rmdir()


def _owned(folder: Path) -> list[str]:
    return provenance.read(folder)["files"] if (folder / provenance.FILE).exists() else []


def _remove_if_abandoned(stage: Path) -> None:
    try:
        with FileLock(stage / ".alive", timeout=0):
            pass
    except Timeout:
        return
    shutil.rmtree(stage, ignore_errors=True)
