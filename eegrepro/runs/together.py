"""Several papers at once, so that no core idles while a kernel starts, compiles or draws."""

import multiprocessing
import os
import signal
import sys
import threading
from collections.abc import Iterator, Mapping
from contextlib import suppress
from multiprocessing.connection import Connection, wait
from pathlib import Path
from typing import Any

from eegrepro import runs  # its report is imported on first use
from eegrepro.errors import InputError
from eegrepro.progress import SHARED_VARIABLE
from eegrepro.runs.execute import execute
from eegrepro.runs.papers import Paper
from eegrepro.runs.parallel import has_every_core

AT_ONCE = 2  # a third would only take memory


def _child(paper: Paper, values: Mapping[str, Any], out: Path, parent: Connection) -> None:
    def end_with_parent() -> None:
        wait([parent])  # it never writes, so this returns when it has gone
        os.kill(os.getpid(), signal.SIGTERM)

    signal.signal(signal.SIGTERM, signal.default_int_handler)
    threading.Thread(target=end_with_parent, daemon=True).start()
    os.environ[SHARED_VARIABLE] = paper.key
    try:
        parent.send(execute(paper, values, out, last=False))
    except InputError as error:
        parent.send(error)
    except KeyboardInterrupt:
        sys.exit(130)


def execute_all(values: Mapping[Paper, Mapping[str, Any]], out: Path) -> Iterator[tuple[Paper, str | None]]:
    """Run papers into ``out``, and yield each with ``None`` or the reason why it failed.

    They overlap only if each may use every core.
    """
    if len(values) == 1 or not all(map(has_every_core, values.values())):
        for place, paper in enumerate(values, 1):
            print(f"Running {paper.key}", flush=True)
            yield paper, execute(paper, values[paper], out, last=place == len(values))
    else:
        yield from _overlapping(values, out)


def _overlapping(values: Mapping[Paper, Mapping[str, Any]], out: Path) -> Iterator[tuple[Paper, str | None]]:
    context, waiting = multiprocessing.get_context("spawn"), list(values)
    running: dict[Any, tuple[Paper, Any]] = {}
    ours: Any
    try:
        while waiting or running:
            while waiting and len(running) < AT_ONCE:
                paper, (ours, theirs) = waiting.pop(0), context.Pipe()
                print(f"Running {paper.key}", flush=True)
                arguments = paper, dict(values[paper]), out, theirs
                running[ours] = paper, context.Process(target=_child, args=arguments)
                running[ours][1].start()
                theirs.close()
            for ours in wait(list(running)):
                paper, process = running[ours]
                try:
                    outcome = ours.recv()
                except EOFError:
                    outcome = "Its process ended early, perhaps for lack of memory. Try fewer workers (--jobs 1)."
                process.join()
                del running[ours]
                if isinstance(outcome, InputError):
                    raise outcome
                if not waiting and not running:
                    with suppress(InputError):  # a folder that cannot be written has failed a paper, which says so
                        runs.report.write_index(out)
                yield paper, outcome
    finally:
        for _, process in running.values():
            process.terminate()
        for _, process in running.values():
            process.join()
