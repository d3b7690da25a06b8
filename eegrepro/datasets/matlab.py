"""MATLAB files, with errors that name the file and what was expected."""

import struct
from pathlib import Path
from typing import Any

import numpy as np
import scipy.io

from eegrepro.errors import InputError, MissingError

MAX_ELEMENTS = 500_000_000  # in one variable; a SEED trial has 3.3 million


def _unreadable(path: Path, cause: object) -> InputError:
    return InputError(f"{path.name} is cut off or not a MATLAB v5 file ({cause}). Copy or download it again.")


def shapes(path: Path) -> dict[str, tuple[int, ...]]:
    """Return each variable's shape, without reading its numbers."""
    if not path.is_file():
        raise MissingError(f"{path.name} is missing from {path.parent}. Copy or download it again.")
    try:
        found = {name: shape for name, shape, _ in scipy.io.whosmat(path)}
    except Exception as error:  # scipy raises many kinds on a damaged file
        raise _unreadable(path, error) from error
    size = path.stat().st_size
    with path.open("rb") as stream:
        order = "<" if stream.read(128).endswith(b"IM") else ">"
        while len(tag := stream.read(8)) == 8:
            stream.seek(struct.unpack(order + "II", tag)[1], 1)
        if stream.tell() > size:
            raise _unreadable(path, f"it has {size} bytes; its last variable ends at {stream.tell()}")
    if any(np.prod(shape, dtype=float) > MAX_ELEMENTS for shape in found.values()):
        raise InputError(f"{path.name} holds a variable of over {MAX_ELEMENTS:,} numbers. Is it the right file?")
    return found


def expect(path: Path, name: str, found: tuple[int, ...] | None, shape: tuple[int | None, ...]) -> None:
    """Raise unless a variable has ``shape``, in which ``None`` is any length."""
    if found is None or len(found) != len(shape) or any(b not in (None, a) for a, b in zip(found, shape, strict=True)):
        expected = " x ".join("n" if length is None else str(length) for length in shape)
        seen = "is missing" if found is None else "is " + " x ".join(map(str, found))
        raise InputError(f"{path.name}: `{name}` {seen}; expected {expected}. Use the file as distributed.")


def variable(path: Path, name: str, **options: Any) -> Any:
    """Read one variable."""
    try:
        return scipy.io.loadmat(path, variable_names=[name], **options)[name]
    except Exception as error:
        raise _unreadable(path, error) from error


def matrix(path: Path, name: str, shape: tuple[int | None, ...]) -> np.ndarray:
    """Read one variable that must have ``shape``."""
    expect(path, name, shapes(path).get(name), shape)
    return variable(path, name)
