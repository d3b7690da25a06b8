"""Work done ahead on a core that would idle, while a notebook starts: compiling the sweeps, and loading the report."""

import subprocess
import sys
import threading
from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager, suppress
from importlib import import_module
from typing import Any

import numpy as np

from eegrepro.compiled import awaits_compiling, place_bits
from eegrepro.runs.parallel import collect_seldom, has_every_core

REPORT_MODULES = ["eegrepro.runs.report", "eegrepro.runs.page"]


def give(cells: Iterable[str], values: Mapping[str, Any]) -> None:
    """Start to compile in a child process, if that can help. Should it fail, the workers compile as usual."""
    sweeps = any("evaluation.sweep(" in cell for cell in cells)
    if sweeps and has_every_core(values) and awaits_compiling(place_bits):  # every sweep calls it
        subprocess.Popen([sys.executable, "-m", __name__], stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL)


@contextmanager
def importing(modules: Iterable[str]) -> Iterator[None]:
    """Import modules while the block waits for other processes. A failure shows when they are imported for use."""

    def load() -> None:
        with suppress(Exception):
            for name in modules:
                import_module(name)

    thread = threading.Thread(target=load, daemon=True)
    thread.start()
    try:
        yield
    finally:
        thread.join()


def _sweep_a_toy() -> None:
    from eegrepro.evaluation.column_passes import scaled_rows  # these take seconds, which the command is spared
    from eegrepro.evaluation.splits import Split
    from eegrepro.evaluation.sweeps import SELECTIONS, selection_sweep
    from eegrepro.models.active_set import factorise
    from eegrepro.models.forest import TwoClassForest
    from eegrepro.networks.correlation import clustering_coefficients

    X, y = np.random.default_rng(0).random((40, 8)), np.arange(40) % 2
    split = Split("toy", np.arange(30), np.arange(30, 40))
    for method in SELECTIONS:
        selection_sweep(split, X, y, method, [8], gram=X @ X.T)
    selection_sweep(split, X, y, "L1", [1], liblinear=True)
    scaled_rows(X, np.arange(40), 30)
    TwoClassForest(1, 0).fit(X, y)
    clustering_coefficients(X[:8], [0.5])
    factorise(np.empty((2, 2)), np.eye(2), np.ones(2))


if __name__ == "__main__":
    collect_seldom()
    _sweep_a_toy()
