"""One hash for a computation: its values, as pickle would take them apart, and its code.

Code of the user's counts whole. For a notebook, that is every function and class in it, and the values that the
step's code names. For a module, it is all the files of its package, the modules that those import, and what they hold
in memory now. Whatever cannot be known in this way raises ``Unknowable``.
"""

import copyreg
import hashlib
import sys
from collections.abc import Iterator
from contextlib import suppress
from functools import cached_property
from pathlib import Path
from types import CodeType, FunctionType, GetSetDescriptorType, MappingProxyType, ModuleType
from typing import Any

import numpy as np
from numba.extending import is_jitted

from eegrepro.runs import sources
from eegrepro.runs.sources import Unknowable, Uses, digest

_PLAIN = {str, bytes, int, float, complex, bool, type(None), GetSetDescriptorType}
_MADE_IN_PYTHON = 1 << 9  # in a class's flags
# What Python and pickle note in a class or a module, and no result depends on.
_BOOKKEEPING = {"__dict__", "__weakref__", "__slotnames__", "__firstlineno__", "_abc_impl", "__builtins__"}
_BOOKKEEPING |= {"__spec__", "__loader__", "__cached__", "__warningregistry__"}


class Fingerprints:
    """Hashes the things of one step. ``modules`` gathers the hash of each of the user's modules that they use.

    Workers import such a module from disk, while this process may hold another state of it. So results that are
    computed ``apart`` from this process have hashes of their own.
    """

    def __init__(self, apart: bool = False) -> None:
        self._apart = apart
        self.modules: dict[str, str] = {}
        self._known: dict[int, tuple[Any, str]] = {}  # with the thing, so that its id is not used again
        self._finished: dict[int, tuple[Any, str]] = {}
        self._inside: dict[int, int] = {}
        self._met: dict[Any, tuple[Any, int]] = {}
        self._roots: dict[str, bool] = {}

    def __call__(self, thing: Any) -> str:
        """Return a hash that changes whenever using ``thing`` could give another result."""
        if id(thing) not in self._finished:
            self._inside, self._met = {}, {}
            try:
                self._finished[id(thing)] = thing, self._of(thing)
            except Unknowable:
                raise
            except Exception as error:  # any class's own way to be pickled may fail in any way
                raise Unknowable(f"it holds something that cannot be hashed ({error})") from error
        return self._finished[id(thing)][1]

    def _all(self, *things: Any) -> str:
        return digest(*map(self._of, things))

    def _of(self, thing: Any) -> str:
        kind = type(thing)
        if kind in _PLAIN:
            return repr(thing)
        if isinstance(thing, Path) or (kind in (np.ndarray, np.memmap) and not thing.dtype.hasobject):
            if id(thing) not in self._known:
                self._known[id(thing)] = thing, _content(thing)
            return self._known[id(thing)][1]
        if isinstance(thing, FunctionType | ModuleType | type):
            return self._once(id(thing), thing) or self._code(thing)
        if id(thing) in self._inside:
            return f"cycle {self._inside[id(thing)]}"
        self._inside[id(thing)] = len(self._inside)
        found = self._value(thing)
        del self._inside[id(thing)]
        return found

    def _once(self, key: Any, thing: Any = None) -> str:
        """Return a short name for code that this hash holds already, and nothing at its first mention."""
        if key in self._met:
            return f"again {self._met[key][1]}"
        self._met[key] = thing, len(self._met)
        return ""

    def _value(self, thing: Any) -> str:
        kind = type(thing)
        if kind in (list, tuple):
            return self._all(kind.__name__, *thing)
        if kind in (dict, MappingProxyType):
            return self._all("dict", *thing, *thing.values())
        if kind in (set, frozenset):
            return digest(kind.__name__, *sorted(map(self._of, thing)))
        if kind is CodeType:
            names = thing.co_names, thing.co_varnames, thing.co_freevars, thing.co_argcount, thing.co_kwonlyargcount
            return self._all(thing.co_code, thing.co_exceptiontable, thing.co_flags, thing.co_consts, names)
        if kind is property:
            return self._all(kind, thing.fget, thing.fset, thing.fdel)
        if kind in (staticmethod, classmethod, cached_property):
            return self._all(kind, thing.func if kind is cached_property else thing.__func__)
        if is_jitted(thing):
            return self._all(thing.py_func, thing.targetoptions)
        taken_apart = copyreg.dispatch_table[kind](thing) if kind in copyreg.dispatch_table else thing.__reduce_ex__(4)
        if isinstance(taken_apart, str):  # it goes by its name, as a built-in function or one under `cache` does
            home = sys.modules.get(getattr(thing, "__module__", None) or "builtins")
            if home is sys.modules["builtins"] and taken_apart in ("eval", "exec", "globals", "__import__"):
                raise Unknowable(f"its code uses `{taken_apart}`")
            return self._all(taken_apart, kind, thing.__wrapped__ if hasattr(thing, "__wrapped__") else home)
        return self._all(*(list(each) if isinstance(each, Iterator) else each for each in taken_apart))

    def _code(self, thing: Any) -> str:
        if isinstance(thing, ModuleType):
            return self._module(thing)
        home = str(thing.__module__)
        if isinstance(thing, type) and not thing.__flags__ & _MADE_IN_PYTHON:
            return digest(home, thing.__qualname__, self._package(home))
        if self._is_packaged(home) and _found(home, thing.__qualname__) is thing:
            return digest(home, thing.__qualname__)
        if isinstance(thing, type):
            own = self._all(thing.__qualname__, type(thing), thing.__bases__, _members(thing))
            return digest(own, self._notebook(vars(sys.modules[home])) if home == "__main__" else self._package(home))
        own = self._all(thing.__qualname__, thing.__code__, thing.__defaults__, thing.__kwdefaults__, vars(thing))
        own = digest(own, self._all(*_enclosed(thing)))
        namespace, home = thing.__globals__, str(thing.__globals__.get("__name__"))
        if self._is_packaged(home) and vars(sys.modules[home]) is namespace:
            return digest(own, home)
        used = sources.uses(thing.__code__)
        named = self._of({name: namespace[name] for name in sorted(used.names) if name in namespace})
        return digest(own, named, self._imports(used), self._notebook(namespace), self._package(home))

    def _is_packaged(self, name: str) -> bool:
        """Say whether a loaded module is known by a version, or is the library."""
        top = name.partition(".")[0]
        if top in sources.REFLECTIVE_MODULES - {"__main__"}:
            raise Unknowable(f"its code uses `{top}`")
        made = getattr(sys.modules.get(name), "__spec__", None) is None and top not in sys.stdlib_module_names
        return name in sys.modules and top != "__main__" and not self._is_own(top) and (top != name or not made)

    def _is_own(self, top: str) -> bool:
        if top not in self._roots:
            self._roots[top] = top not in ("eegrepro", "__main__") and bool(sources.own_roots(top))
        return self._roots[top]

    def _module(self, module: ModuleType) -> str:
        name = module.__name__
        if self._is_packaged(name):
            return name
        if module is sys.modules["__main__"]:
            raise Unknowable("its code uses `__main__`")
        return digest(name, self._package(name), self._of(_members(module)))

    def _package(self, name: str) -> str:
        """Hash a module's whole package, if that is the user's: on disk, what it imports, and as it is loaded."""
        top = name.partition(".")[0]
        if not self._is_own(top):
            return top
        if again := self._once(top):
            return again
        if top not in self.modules:
            self.modules[top] = sources.source_hash(top)
        loaded = [module for name, module in sorted(sys.modules.items()) if name.partition(".")[0] == top]
        return digest(self.modules[top], *map(self._imports, sources.files_use(top)), self._all(self._apart, *loaded))

    def _imports(self, used: Uses) -> str:
        if used.reflection:
            raise Unknowable(f"its code uses `{min(used.reflection)}`")
        return digest(*map(self._package, sorted(used.imports)))

    def _notebook(self, namespace: dict[str, Any]) -> str:
        """Hash the code of all functions and classes that were defined in a namespace."""
        if again := self._once(id(namespace), namespace):
            return again
        things = [each for name, each in namespace.items() if not name.startswith("_") or name.strip("_0123456789")]
        members = [member for each in things for member in (vars(each).values() if isinstance(each, type) else [each])]
        return self._of(
            {each.__code__ for each in members if type(each) is FunctionType and each.__globals__ is namespace}
        )


def _content(thing: Any) -> str:
    if isinstance(thing, Path):
        return digest(str(thing), str(thing.exists()), sources.content_hash(thing))
    values = np.ascontiguousarray(thing).reshape(-1).view(np.uint8)
    return digest(str(thing.dtype), str(thing.shape), hashlib.sha256(values.data).hexdigest())


def _found(module: str, name: str) -> Any:
    holder: Any = sys.modules[module]
    for part in name.split("."):
        holder = getattr(holder, part, None)
    return holder


def _members(holder: Any) -> dict[str, Any]:
    return {name: each for name, each in sorted(vars(holder).items()) if name not in _BOOKKEEPING}


def _enclosed(function: FunctionType) -> Iterator[Any]:
    for cell in function.__closure__ or ():
        with suppress(ValueError):  # not assigned yet
            yield cell.cell_contents
