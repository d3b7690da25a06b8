"""Errors that a user can mend. Each message names the cause and the remedy."""

import difflib
import logging
from collections.abc import Iterable

# Says what was left out or assumed. A run shows it in the notebook and keeps it in the provenance.
log = logging.getLogger("eegrepro")


class InputError(ValueError):
    """A parameter, file or folder cannot be used as given."""


class MissingError(InputError, FileNotFoundError):
    """A file or dataset is absent."""


class BusyError(MissingError):
    """A dataset's host answers, but cannot serve it now."""


def unknown(what: str, name: object, valid: Iterable[str]) -> InputError:
    """Return the error for a mistyped name, with the nearest valid one."""
    names = {str(each).lower(): str(each) for each in valid}
    nearest = difflib.get_close_matches(str(name).lower(), names, n=1, cutoff=0.5)
    hint = f" Did you mean {names[nearest[0]]!r}?" if nearest else ""
    return InputError(f"Unknown {what} {name!r}.{hint} Allowed: {listed(names.values(), 40)}.")


def listed(names: Iterable[object], most: int = 12) -> str:
    """Join names for a message, counting those past ``most``."""
    texts = [str(name) for name in names]
    more = f" and {len(texts) - most} more" if len(texts) > most else ""
    return ", ".join(texts[:most]) + more
