"""Progress bars: widgets in Jupyter, text in a terminal."""

import os
import sys
import time
from collections.abc import Iterable, Iterator
from typing import TypeVar

import tqdm
import tqdm.auto

T = TypeVar("T")

# Set for a kernel that the command line started: the folder that it writes to.
STAGE_VARIABLE = "EEGREPRO_STAGE"
# Set if other papers write to the same terminal meanwhile: this paper's key.
SHARED_VARIABLE = "EEGREPRO_SHARED_TERMINAL"


def to_terminal(text: str, always: bool = False) -> None:
    """Tell the person at the command line, who does not see the notebook's output."""
    if always or STAGE_VARIABLE in os.environ:
        print(text, file=sys.__stderr__, flush=True)


def progress(items: Iterable[T], label: str, total: int, done: int = 0) -> Iterator[T]:
    """Yield ``items`` under a bar that starts at ``done`` of ``total``."""
    if STAGE_VARIABLE not in os.environ:
        return iter(tqdm.auto.tqdm(items, label, total, initial=done))
    if SHARED_VARIABLE in os.environ:  # two bars would overwrite each other
        return _in_lines(items, f"  {os.environ[SHARED_VARIABLE]}, {label}", total, done)
    interactive = sys.__stderr__ is not None and sys.__stderr__.isatty()
    pause = 0.2 if interactive else 60
    return iter(tqdm.tqdm(items, f"  {label}", total, file=sys.__stderr__, initial=done, mininterval=pause))


def _in_lines(items: Iterable[T], label: str, total: int, done: int) -> Iterator[T]:
    last = time.monotonic()
    for count, item in enumerate(items, done + 1):
        if count == total or time.monotonic() - last > 30:
            to_terminal(f"{label}: {count}/{total}")
            last = time.monotonic()
        yield item
