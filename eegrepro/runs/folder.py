"""A paper's output folder, replaced whole or not at all.

A run writes to a hidden stage beside ``OUT/<paper>``. Two renames then swap it in. Whatever the earlier run
did not list as its own is carried over, and a swap that was killed halfway is finished by the next run.
"""

import itertools
import os
import re
import shutil
import time
import uuid
from contextlib import suppress
from pathlib import Path

from filelock import FileLock, Timeout

from eegrepro.errors import InputError, listed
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
            try:
                if self.target.exists():
                    _rename(self.target, self._previous)
                _rename(self.path, self.target)
            except OSError as error:
                self._settle()
                raise self._keep_aside(error) from error
            self._settle()
            for path in failure_files(self.out, self.target.name):
                path.unlink(missing_ok=True)

    def _keep_aside(self, error: OSError) -> InputError:
        """Keep the finished run beside the folder that it cannot replace, and return the error that says so."""
        names = (f"{self.target.name}{provenance.UNPLACED}{number}" for number in itertools.count(1))
        aside = next(self.out / name for name in names if not os.path.lexists(self.out / name))
        try:
            self.path.rename(aside)
        except OSError:
            shutil.copytree(self.path, aside)
        blocking = listed(_in_use(self.target)) or "any file of it that is open, and any window or shell in it"
        return InputError(
            f"The run finished, but {self.target} cannot be replaced ({error.strerror}). Close {blocking}. "
            f"The new results are in {aside}; run the same command again to put them in place from the cache."
        )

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


def _rename(source: Path, target: Path) -> None:
    """Rename, after a moment's patience with a virus scanner or an indexer."""
    for pause in (0.2, 0.8):
        with suppress(PermissionError):
            source.rename(target)
            return
        time.sleep(pause)
    source.rename(target)


def _in_use(folder: Path) -> list[str]:
    """Return the files that Windows will not open for writing, or that an office program has marked as open."""
    names = []
    for path in sorted(path for path in folder.glob("*") if path.is_file()):
        if marker := re.fullmatch(r"~\$(.+)|\.~lock\.(.+)#", path.name):
            names.append(marker[1] or marker[2])
        try:
            path.open("r+b").close()
        except OSError:
            names.append(path.name)
    return list(dict.fromkeys(names))


def _owned(folder: Path) -> list[str]:
    return provenance.read(folder)["files"] if (folder / provenance.FILE).exists() else []


def _remove_if_abandoned(stage: Path) -> None:
    try:
        with FileLock(stage / ".alive", timeout=0):
            pass
    except Timeout:
        return
    shutil.rmtree(stage, ignore_errors=True)
