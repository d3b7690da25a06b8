"""One hash for a computation: its code, its arguments and the content of the files that it reads."""

import ast
import dataclasses
import hashlib
import re
import site
import sys
import sysconfig
import types
from collections.abc import Iterator
from contextlib import suppress
from functools import cache, partial
from importlib.metadata import version
from pathlib import Path
from typing import Any

import joblib
import numpy as np
import pandas as pd

from eegrepro.locations import PACKAGE

_NUMERICAL = ("numpy", "scipy", "pandas", "scikit-learn", "numba", "mne")


def file_hash(path: Path) -> str:
    """Return the SHA-256 of a file, or of the files in a folder."""
    if path.is_dir():
        return _digest(*(file_hash(each) for each in sorted(path.iterdir())))
    status = path.stat()
    return _file_hash(path.resolve(), status.st_size, status.st_mtime_ns, status.st_ctime_ns)


@cache
def _file_hash(path: Path, *_state: int) -> str:
    with path.open("rb") as stream:
        return hashlib.file_digest(stream, "sha256").hexdigest()


def library_hash() -> str:
    """Return a hash of the whole library that ignores comments, docstrings and layout."""
    return _digest(*(_module_code(path)[0] for path in sorted(PACKAGE.rglob("*.py"))))


def fingerprint(thing: Any, _seen: frozenset[int] = frozenset()) -> str:
    """Return a hash that changes whenever calling or using ``thing`` could give another result."""
    if id(thing) in _seen:
        return "recursion"
    parts = partial(_parts, _seen | {id(thing)})
    if isinstance(thing, dict):
        return parts("dict", *thing.items())
    if isinstance(thing, list | tuple):
        return parts("list", *thing)
    if isinstance(thing, set | frozenset):
        return _digest(*sorted(fingerprint(each) for each in thing))
    if isinstance(thing, Path):
        return file_hash(thing)
    if isinstance(thing, np.ndarray) and thing.dtype != object:
        return _digest(str(thing.dtype), str(thing.shape), hashlib.sha256(thing.tobytes()).hexdigest())
    if isinstance(thing, np.ndarray | pd.Index):
        return _digest(repr(thing.tolist()), repr(getattr(thing, "names", None)))
    if isinstance(thing, pd.DataFrame | pd.Series):
        return parts(thing.to_numpy(), *thing.axes)
    if isinstance(thing, partial):
        return parts(thing.func, thing.args, thing.keywords)
    if isinstance(thing, types.MethodType):
        return parts(thing.__func__, thing.__self__)
    if isinstance(thing, types.CodeType):
        return parts(thing.co_code, thing.co_consts, thing.co_names)
    if isinstance(thing, types.ModuleType):
        members = {name: each for name, each in vars(thing).items() if not name.startswith("__")}
        return parts(members) if _is_users(thing.__name__) else _defined_in(thing.__name__)
    if isinstance(thing, property | staticmethod | classmethod):
        return parts(thing.fget if isinstance(thing, property) else thing.__func__)
    users = _is_users(getattr(thing, "__module__", None))
    if users and isinstance(thing, type):
        dunder = (
            "__dict__",
            "__weakref__",
            "__doc__",
            "__firstlineno__",
            "__dataclass_fields__",
            "__slotnames__",
            "_abc_impl",
        )
        return parts(thing.__bases__, {name: each for name, each in vars(thing).items() if name not in dunder})
    if users and not isinstance(thing, types.FunctionType):  # under a decorator such as cache or njit, or an instance
        return (
            parts(thing.__wrapped__)
            if hasattr(thing, "__wrapped__")
            else parts(type(thing), getattr(thing, "__dict__", repr(thing)))
        )
    if users:
        names = list(_names(thing.__code__))
        used = {name: _as_used(thing.__globals__[name], names) for name in names if name in thing.__globals__}
        enclosed = [cell.cell_contents for cell in thing.__closure__ or ()]
        return parts(thing.__code__, thing.__defaults__, thing.__kwdefaults__, used, enclosed)
    if callable(thing) and hasattr(thing, "__qualname__"):
        return _digest(thing.__qualname__, _defined_in(getattr(thing, "__module__", None) or ""))
    if dataclasses.is_dataclass(thing) or hasattr(thing, "get_params"):
        return parts(type(thing), vars(thing))
    return _digest(repr(thing) if isinstance(thing, str | bytes | float | int | None) else joblib.hash(thing))


def _as_used(value: Any, names: list[str]) -> Any:
    """Reduce a package of the library to the members that a function names, so other edits keep its cache."""
    if isinstance(value, types.ModuleType) and value.__name__.startswith("eegrepro"):
        return {name: getattr(value, name) for name in names if hasattr(value, name)}
    return value


def _is_users(module: str | None) -> bool:
    """Tell the notebook and the user's own modules, which are read whole, from installed code."""
    if module is None or module.partition(".")[0] == "eegrepro":
        return False
    file = getattr(sys.modules.get(module), "__file__", None)
    return module == "__main__" or (isinstance(file, str) and not _is_installed(file))


@cache
def _is_installed(file: str) -> bool:
    """Say whether a file belongs to Python or to a package, wherever an installer put that."""
    path = Path(file).absolute()
    roots = [sysconfig.get_path("stdlib"), sysconfig.get_path("platstdlib"), *site.getsitepackages()]
    if any(map(path.is_relative_to, roots)) or {"site-packages", "dist-packages"} & set(path.parts):
        return True
    return any(path.relative_to(folder).parts[0] in _installed_in(folder) for folder in path.parents)


@cache
def _installed_in(folder: Path) -> set[str]:
    """Return the top-level names that the installers' records in a folder list, as after ``pip --target``."""
    names = set()
    with suppress(OSError):  # a folder above may not be ours to read
        for record in folder.glob("*.dist-info/RECORD"):
            names |= {re.split("[/,]", line)[0] for line in record.read_text(encoding="utf-8").splitlines()}
    return names


def _parts(seen: frozenset[int], *things: Any) -> str:
    return _digest(*(fingerprint(thing, seen) for thing in things))


def _digest(*texts: str) -> str:
    return hashlib.sha256("\0".join(texts).encode()).hexdigest()


def _names(code: types.CodeType) -> Iterator[str]:
    yield from code.co_names
    for constant in code.co_consts:
        if isinstance(constant, types.CodeType):
            yield from _names(constant)


@cache
def _defined_in(module: str) -> str:
    """Hash a library module with all the library modules that it imports, and the numerical packages."""
    codes: dict[str, str] = {}
    waiting = [module]
    while waiting:
        name = waiting.pop()
        if name.startswith("eegrepro.") and name not in codes:
            path = PACKAGE.joinpath(*name.split(".")[1:])
            codes[name], imported = _module_code(path / "__init__.py" if path.is_dir() else path.with_suffix(".py"))
            waiting += imported
    own_version = getattr(sys.modules.get(module.partition(".")[0]), "__version__", "")
    return _digest(module, str(own_version), *sorted(codes.values()), *_versions())


@cache
def _versions() -> list[str]:
    return [version(name) for name in _NUMERICAL]


@cache
def _module_code(path: Path) -> tuple[str, list[str]]:
    tree = ast.parse(path.read_text(encoding="utf-8"))
    statements = list(_statements(tree))
    imported = [node.module for node in statements if isinstance(node, ast.ImportFrom) and node.module]
    for node in statements:
        if isinstance(node, ast.Module | ast.FunctionDef | ast.ClassDef) and ast.get_docstring(node, clean=False):
            node.body[0] = ast.Pass()
    return _digest(ast.unparse(tree)), imported


def _statements(node: ast.AST) -> Iterator[ast.AST]:
    """Walk a tree without entering its expressions, which are most of it."""
    yield node
    for block in ("body", "orelse", "finalbody", "handlers", "cases"):
        for child in getattr(node, block, ()):
            yield from _statements(child)
