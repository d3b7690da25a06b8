"""Writing that is all or nothing, with errors that say what to do."""

import errno
import uuid
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from eegrepro.errors import InputError


@contextmanager
def writing(folder: Path, setting: str = "--out (out_dir)") -> Iterator[None]:
    """Turn a failure to write below ``folder`` into an error that names the ``setting`` to change."""
    try:
        yield
    except InputError:
        raise
    except OSError as error:
        full = error.errno in (errno.ENOSPC, errno.EDQUOT)
        remedy = "Free some space, or choose another" if full else "Choose a writable"
        raise InputError(
            f"Cannot write to {folder}: {error.strerror or error}. {remedy} folder with {setting}."
        ) from error


def write_whole(path: Path, content: bytes) -> None:
    """Replace a file in one step, so that no reader sees part of it."""
    draft = path.with_name(f".{path.name}.{uuid.uuid4().hex}")
    try:
        draft.write_bytes(content)
        draft.replace(path)
    finally:
        with suppress(OSError):
            draft.unlink()
