"""What code is: an installed package is its version, and any other is its whole source."""

import dis
import hashlib
import os
import re
import sys
import sysconfig
from collections.abc import Iterator
from contextlib import suppress
from functools import cache
from importlib.util import find_spec
from pathlib import Path
from types import CodeType
from typing import NamedTuple

from eegrepro.locations import PACKAGE

# With these, code can reach other code or values that it does not name.
_REFLECTION = {"eval", "exec", "globals", "__import__", "get_ipython", "sys.modules", "sys.path"}
_REFLECTIVE_ATTRIBUTES = {"__globals__", "f_globals", "__import__", "get_ipython"}
REFLECTIVE_MODULES = {"importlib", "runpy", "pkgutil", "__main__"}
# What the library computes with. An editable install of one is known by its source.
_NUMERICAL = ("numpy", "scipy", "pandas", "sklearn", "numba", "mne", "mne_bids")


class Unknowable(Exception):
    """No hash can vouch for a result. The message says why."""


def digest(*texts: str) -> str:
    return hashlib.sha256("\0".join(texts).encode(errors="surrogatepass")).hexdigest()


def file_hash(path: Path) -> str:
    """Return the SHA-256 of a file, or of the files in a folder."""
    if path.is_dir():
        return digest(*(file_hash(each) for each in sorted(path.iterdir())))
    return _hash_of(os.path.abspath(path))


def _hash_of(file: str) -> str:
    status = os.stat(file)
    return _read_hash(file, status.st_ino, status.st_size, status.st_mtime_ns, status.st_ctime_ns)


@cache
def _read_hash(file: str, *_state: int) -> str:
    with open(file, "rb") as stream:
        return hashlib.file_digest(stream, "sha256").hexdigest()


def content_hash(root: Path, ending: str = "") -> str:
    """Hash the names and the content of the files at or below a path, which need not exist."""
    top = os.path.abspath(root)
    return digest(*(f"{file.removeprefix(top)} {_hash_of(file)}" for file in _files(top, ending)))


def _files(top: str, ending: str) -> list[str]:
    found = [top]
    for folder, inner, names in os.walk(top, followlinks=True):
        inner[:] = [name for name in inner if name != "__pycache__"]
        found += [os.path.join(folder, name) for name in names]
    return sorted(file for file in found if file.endswith(ending) and os.path.isfile(file))


def own_roots(name: str) -> list[Path]:
    """Return the file or the folders of a top-level module, unless it is Python's, installed, or absent."""
    module = sys.modules.get(name)
    if module is not None:
        places = getattr(module, "__path__", None) or [getattr(module, "__file__", None)]
    elif spec := find_spec(name):
        places = spec.submodule_search_locations or [spec.origin if spec.has_location else None]
    else:
        return []
    return [Path(place) for place in places if place and not _is_installed(place)]


@cache
def _is_installed(file: str) -> bool:
    """Say whether a file belongs to Python or to a package, wherever an installer put that."""
    path = Path(file).resolve()
    if any(path.is_relative_to(Path(sysconfig.get_path(each)).resolve()) for each in ("stdlib", "platstdlib")):
        return True
    if {"site-packages", "dist-packages"} & set(path.parts):
        return True
    records = (record.read_text("utf-8", "replace") for record in path.parent.glob("*.dist-info/RECORD"))
    return any(re.search(rf"^{re.escape(path.name)}[/,]", each, re.MULTILINE) for each in records)


def source_hash(name: str) -> str:
    """Hash all the files of a top-level module that is not installed, or the library's code."""
    if name == "eegrepro":
        return content_hash(PACKAGE, ".py")
    return digest(*map(content_hash, own_roots(name)))


def versions() -> str:
    """Hash the versions of Python and of all installed packages; of one installed from a folder, also its files."""
    found = [sys.version, *(f"{name} {source_hash(name)}" for name in _NUMERICAL)]
    for folder in dict.fromkeys(sys.path):
        with suppress(OSError):
            for about in sorted(Path(folder).glob("*-info")):
                names = ["METADATA", "PKG-INFO", *["RECORD"] * (about / "direct_url.json").exists()]
                found += [about.name, *(file_hash(about / name) for name in names if (about / name).exists())]
    return digest(*sorted(set(found)))


class Uses(NamedTuple):
    """The global ``names`` that some code reads, the top-level modules that it ``imports``, and its ``reflection``."""

    names: frozenset[str]
    imports: frozenset[str]
    reflection: frozenset[str]


@cache
def uses(code: CodeType) -> Uses:
    """Read what some code, and the code within it, can reach."""
    names, imports, dotted, attributes = set(), set(), set(), set()
    for each in _with_inner(code):
        steps = [step for step in dis.get_instructions(each) if step.opname != "EXTENDED_ARG"]
        for place, step in enumerate(steps):
            if step.opname in ("LOAD_GLOBAL", "LOAD_NAME", "LOAD_FROM_DICT_OR_GLOBALS"):
                names.add(step.argval)
            elif step.opname == "IMPORT_NAME" and not steps[place - 2].argval:  # the level of a relative import
                imports.add(step.argval.partition(".")[0])
            elif step.opname in ("LOAD_ATTR", "LOAD_METHOD", "IMPORT_FROM"):
                attributes.add(step.argval)
                dotted.add(f"{steps[place - 1].argval}.{step.argval}")
    reflection = (names | dotted) & _REFLECTION | attributes & _REFLECTIVE_ATTRIBUTES | imports & REFLECTIVE_MODULES
    return Uses(frozenset(names), frozenset(imports), frozenset(reflection))


def _with_inner(code: CodeType) -> Iterator[CodeType]:
    yield code
    for constant in code.co_consts:
        if isinstance(constant, CodeType):
            yield from _with_inner(constant)


def files_use(name: str) -> list[Uses]:
    """Return ``uses`` for each Python file of a top-level module that is not installed."""
    return [_file_uses(file, _hash_of(file)) for root in own_roots(name) for file in _files(str(root), ".py")]


@cache
def _file_uses(file: str, _content: str) -> Uses:
    return uses(compile(Path(file).read_bytes(), file, "exec"))


# As this process found them. What it has imported since may be neither that nor what is on disk now.
LIBRARY_AT_START, VERSIONS_AT_START = source_hash("eegrepro"), versions()
