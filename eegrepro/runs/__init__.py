"""Parameters, provenance, the cache, notebook execution and reports. A notebook needs only ``Run``."""

from importlib import import_module
from importlib.util import find_spec
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from eegrepro.claims import published_table
    from eegrepro.runs.run import Run
    from eegrepro.runs.summary import show_summary

__all__ = ["Run", "published_table", "show_summary"]
_HOMES = {"Run": "eegrepro.runs.run", "published_table": "eegrepro.claims", "show_summary": "eegrepro.runs.summary"}


def __getattr__(name: str) -> Any:
    """Import on first use. Each worker imports this package, and needs neither Jupyter nor matplotlib."""
    if name in _HOMES:
        return getattr(import_module(_HOMES[name]), name)
    if name.isidentifier() and find_spec(f"{__name__}.{name}"):
        return import_module(f"{__name__}.{name}")
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")


def __dir__() -> list[str]:
    return [*globals(), *__all__]
