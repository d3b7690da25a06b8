"""Whole runs by the standard profile on every core, beside the released commit. This takes about half an hour.

Each side starts with no step cached and nothing compiled. Our runs stay in results/benchmark.
"""

import io
import os
import shutil
import subprocess
import sys
import tarfile
import tempfile
import time
from functools import partial
from pathlib import Path

import numpy as np
import pandas as pd

from benchmarks.common import row
from eegrepro.runs.verify import verify

RELEASED = "b836c4f"
ROOT = Path(__file__).parent.parent
OTHERS = ["tian2018", "chen2020", "jiang2020", "chen2021"]


def _seconds(source, scratch, out, papers=()):
    """Time one command, which keeps its steps and its compiled code in ``scratch``."""
    places = {"PYTHONPATH": source, "EEGREPRO_CACHE": scratch / "steps", "NUMBA_CACHE_DIR": scratch / "compiled"}
    environment = os.environ | {name: str(path) for name, path in places.items()}
    environment.setdefault("EEGREPRO_DATA", str(ROOT / "data/cache"))
    command = [sys.executable, "-m", "eegrepro", "run", *papers, "--data", "open", "--out", out]
    start = time.perf_counter()
    done = subprocess.run(command, cwd=source, env=environment, capture_output=True, text=True)
    if done.returncode:
        raise SystemExit(done.stderr[-2000:])
    seconds = time.perf_counter() - start
    print(f"{source.name}, {' '.join(papers) or 'all five'}: {seconds:.0f} s", file=sys.stderr)
    return seconds


def _searchlights_agree(ours, theirs):
    """Most analyses have changed since the release. Li's SVM on subsets of the released columns has not."""
    tables = [pd.read_csv(folder / "li2018/fig5_values.csv", dtype={"subset": str}) for folder in (ours, theirs)]
    both = (
        tables[0].merge(tables[1], on=["panel", "subset", "rhythm", "classifier"]).query("classifier == 'linear SVM'")
    )
    return len(both) >= 100 and np.allclose(both["mean_x"], both["mean_y"])


def run():
    out = ROOT / "results/benchmark"
    shutil.rmtree(out, ignore_errors=True)
    with tempfile.TemporaryDirectory() as folder:
        scratch = Path(folder)
        archive = subprocess.run(["git", "archive", RELEASED], cwd=ROOT, capture_output=True, check=True).stdout
        with tarfile.open(fileobj=io.BytesIO(archive)) as files:
            files.extractall(scratch / "released", filter="data")
        ours = partial(_seconds, ROOT, scratch / "ours")
        theirs = partial(_seconds, scratch / "released", scratch / "theirs", scratch / "out")
        # The sides take turns, since a machine's speed drifts.
        li = _seconds(ROOT, scratch / "ours, Li alone", out / "li", ["li2018"]), theirs(["li2018"])
        cold = ours(out / "cold"), li[1] + theirs(OTHERS)  # the release runs one paper after another
        cached = ours(out / "cached"), theirs()
        equal, check = _searchlights_agree(out / "cold", scratch / "out"), "same accuracies in Li's Figure 5"
    yield row("Li, cold", RELEASED, *li, 2, equal, check)
    yield row("All five, cold", RELEASED, *cold, 1, equal, "the same")
    same = verify(out / "cached", out / "cold")[0]
    yield row("All five, cached", RELEASED, *cached, 2, same, "same tables as the cold run")
