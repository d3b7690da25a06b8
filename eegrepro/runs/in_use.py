"""The parameters as the notebook uses them, so that the record stays true when one is changed midway."""

from contextlib import suppress
from copy import deepcopy
from typing import Any

from eegrepro.errors import InputError, log
from eegrepro.runs import kernel

# A run is set up by these, and cannot follow a change.
_FIXED = ("profile", "data", "data_path", "out_dir", "seed", "n_jobs", "scheduler", "cache_dir")


class ParametersInUse:
    """A notebook's checked parameters, which follow what its cells assign.

    Attributes
    ----------
    declared, values
        The parameters, and the value that the record will give for each.
    changed
        Those that the user set.
    filled_in
        Those that were ``None`` until a cell gave them a value.
    """

    def __init__(self, namespace: dict[str, Any]) -> None:
        self.declared, values = kernel.take_parameters(namespace)
        self.values = {name: deepcopy(value) if self.declared[name].rule else value for name, value in values.items()}
        self.changed = [name for name, each in self.declared.items() if self.values[name] != each.default]
        self.filled_in: list[str] = []
        self._namespace, self._seen = namespace, {name: repr(value) for name, value in values.items()}
        self._notes: list[str] = []
        self._broken: str | None = None
        self._unhook = kernel.after_each_cell(self._look)

    def check(self) -> None:
        """Note what has changed, or raise if the run cannot follow it."""
        self._look()
        if self._broken:
            raise InputError(f"{self._broken}, so the record would be untrue. Run the notebook from its top.")
        while self._notes:
            log.warning(self._notes.pop(0))

    def finish(self) -> None:
        """Check for the last time."""
        self.check()
        self._unhook()
        self._seen = {}

    def _look(self) -> None:
        for name, before in self._seen.items():
            if name not in self._namespace or (now := repr(self._namespace[name])) == before:
                continue
            self._seen[name] = now
            with suppress(InputError):  # no value of the parameter: its name now serves something else
                self._take(name, deepcopy(self.declared[name].convert(self._namespace[name])))

    def _take(self, name: str, new: Any) -> None:
        old = self.values[name]
        if repr(old) in (repr(new), repr(self._namespace[name])):
            return
        if name in _FIXED or new is None:
            self._broken = self._broken or f"{name} was changed after the run began"
        elif old is None:
            self.filled_in.append(name)
        else:
            self._notes.append(f"{name} was changed from {old!r} to {new!r} midway. Earlier cells used {old!r}.")
            self.changed += [name] * (name not in self.changed)
        self.values[name] = new
