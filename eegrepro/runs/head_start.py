"""Compiling the sweeps on a core that would idle, while a notebook starts and works through its first example."""

import subprocess
import sys
from collections.abc import Iterable, Mapping
from typing import Any

import numpy as np

from eegrepro.compiled import awaits_compiling
from eegrepro.evaluation.column_passes import scaled_rows
from eegrepro.evaluation.splits import Split
from eegrepro.evaluation.sweeps import SELECTIONS, selection_sweep
from eegrepro.models.active_set import minimise
from eegrepro.models.forest import TwoClassForest
from eegrepro.networks.correlation import clustering_coefficients
from eegrepro.runs.parallel import collect_seldom, has_every_core


def give(cells: Iterable[str], values: Mapping[str, Any]) -> None:
    """Start to compile in a child process, if that can help. Should it fail, the workers compile as usual."""
    sweeps = any("evaluation.sweep(" in cell for cell in cells)
    if sweeps and has_every_core(values) and awaits_compiling(minimise):
        subprocess.Popen([sys.executable, "-m", __name__], stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL)


def _sweep_a_toy() -> None:
    X, y = np.random.default_rng(0).random((40, 8)), np.arange(40) % 2
    for method in SELECTIONS:
        selection_sweep(Split("toy", np.arange(30), np.arange(30, 40)), X, y, method, [8], gram=X @ X.T)
    selection_sweep(Split("toy", np.arange(30), np.arange(30, 40)), X, y, "L1", [1], liblinear=True)
    scaled_rows(X, np.arange(40), 30)
    TwoClassForest(1, 0).fit(X, y)
    clustering_coefficients(X[:8], [0.5])


if __name__ == "__main__":
    collect_seldom()
    _sweep_a_toy()
