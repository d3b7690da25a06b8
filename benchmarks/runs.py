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
from pathlib import Path

import numpy as np
import pandas as pd

from benchmarks.common import row
from eegrepro.runs.verify import verify

RELEASED = "b836c4f"
ROOT = Path(__file__).parent.parent
OTHERS = ["tian2018", "chen2020", "jiang2020", "chen2021"]


def _times(source, scratch, out):
    """Return the seconds for Li, then for the other four, and then for all five from the cache."""
    places = {"PYTHONPATH": source, "EEGREPRO_CACHE": scratch / "steps", "NUMBA_CACHE_DIR": scratch / "compiled"}
    environment = os.environ | {name: str(path) for name, path in places.items()}
    environment.setdefault("EEGREPRO_DATA", str(ROOT / "data/cache"))
    seconds = []
    for papers, folder in ((["li2018"], "cold"), (OTHERS, "cold"), ([], "cached")):
        command = [sys.executable, "-m", "eegrepro", "run", *papers, "--data", "open", "--out", out / folder]
        start = time.perf_counter()
        done = subprocess.run(command, cwd=source, env=environment, capture_output=True, text=True)
        if done.returncode:
            raise SystemExit(done.stderr[-2000:])
        seconds.append(time.perf_counter() - start)
        print(f"{source.name}, {folder}: {seconds[-1]:.0f} s", file=sys.stderr)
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
        ours = _times(ROOT, scratch / "ours", out)
        theirs = _times(scratch / "released", scratch / "theirs", scratch / "out")
        equal, check = _searchlights_agree(out / "cold", scratch / "out/cold"), "same accuracies in Li's Figure 5"
    yield row("Li, cold", RELEASED, ours[0], theirs[0], 2, equal, check)
    yield row("All five, cold", RELEASED, sum(ours[:2]), sum(theirs[:2]), 1, equal, "the same")
    same = verify(out / "cached", out / "cold")[0]
    yield row("All five, cached", RELEASED, ours[2], theirs[2], 2, same, "same tables as the cold run")
