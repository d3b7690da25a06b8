"""Packages on PYTHONPATH, workers in other folders, files held open, and papers side by side."""

import os
import pickle
import shutil
import signal
import subprocess
import sys
from pathlib import Path

import numpy as np
import pandas as pd
import psutil
import pytest

from eegrepro import datasets, plots
from eegrepro.errors import InputError
from eegrepro.runs import drawing, folder, provenance
from eegrepro.runs.fingerprint import fingerprint

from helpers import COMMAND, eegrepro, record, seed_distribution, wait_for
from recorders import bids_recording


@pytest.mark.parametrize("installed", [True, False])
def test_a_package_on_the_path_is_told_from_the_users_own_code(tmp_path, monkeypatch, installed):
    if installed:
        (tmp_path / "labkit-1.dist-info").mkdir()
        (tmp_path / "labkit-1.dist-info/RECORD").write_text("labkit.py,,\n")
    unhashable = "import threading\nlock = threading.Lock()\n" if installed else "lock = 0\n"
    (tmp_path / "labkit.py").write_text(f"{unhashable}gain = 1\ndef step(): return lock and gain\n")
    monkeypatch.syspath_prepend(tmp_path)
    monkeypatch.delitem(sys.modules, "labkit", raising=False)
    labkit = __import__("labkit")
    before, labkit.gain = fingerprint(labkit.step), 2
    assert (fingerprint(labkit.step) == before) == installed


def test_trials_from_a_relative_path_are_read_in_another_folder(tmp_path, monkeypatch):
    bids_recording(tmp_path / "bids")
    seed_distribution(tmp_path / "seed", ["1_20130101"])
    monkeypatch.chdir(tmp_path)
    loaded = [datasets.load_recordings("bids"), datasets.load_seed("seed")]
    expected, sent = [trials[0] for trials in loaded], pickle.dumps(loaded)
    monkeypatch.chdir(tmp_path / "bids")
    for trials, signals in zip(pickle.loads(sent), expected, strict=True):
        np.testing.assert_array_equal(trials[0], signals)


def test_a_table_held_open_keeps_both_runs_and_is_named(tmp_path, monkeypatch):
    def finished(text):
        stage = folder.Stage(tmp_path, "toy")
        (stage.path / "table.csv").write_text(text)
        provenance.write(stage.path, {"eegrepro_format": 2})
        return stage

    finished("old").commit()
    stage, rename, opened = finished("new"), Path.rename, Path.open

    def as_on_windows(action, blocked):
        def attempt(path, *more, **options):
            if blocked(path, *more):
                raise PermissionError(13, "Access is denied")
            return action(path, *more, **options)

        return attempt

    monkeypatch.setattr(Path, "rename", as_on_windows(rename, lambda path, _: path.name == "toy"))
    monkeypatch.setattr(
        Path, "open", as_on_windows(opened, lambda path, *mode: (path.name, *mode) == ("table.csv", "r+b"))
    )
    with pytest.raises(InputError, match="Close table.csv.*toy.unplaced-1"):
        stage.commit()
    stage.discard()
    assert [(tmp_path / name / "table.csv").read_text() for name in ("toy", "toy.unplaced-1")] == ["old", "new"]
    assert list(provenance.finished(tmp_path)) == ["toy"]


def test_a_figure_is_taken_from_the_cache_only_as_it_was_made():
    def figure(last=3):
        return plots.curves(pd.DataFrame({"x": [1, 2], "y": [1, last]}), "x", "y", xlabel="", ylabel="")

    key = drawing.key_of(figure(), "own")
    assert key == drawing.key_of(figure(), "own") is not None
    assert key not in (drawing.key_of(figure(4), "own"), drawing.key_of(figure(), "simulated"))
    for edit in (
        lambda ax: ax.set_title("mine"),
        lambda ax: ax.axhline(2),
        lambda ax: ax.lines[0].remove(),
        lambda ax: ax.set_xlim(0, 9),
    ):
        edited = figure()
        edit(edited.axes[0])
        assert drawing.key_of(edited, "own") is None


@pytest.mark.skipif(os.cpu_count() < 2, reason="papers overlap only on several cores")
def test_papers_run_side_by_side_fail_apart_and_end_together(toy, tmp_path):
    other = shutil.copy(toy, tmp_path / "other_paper.py")
    other.write_text(toy.read_text().replace('"toy"', '"other"').replace("fail = False", "fail = True"))
    done = eegrepro("run", toy, other, code=1)
    assert "other failed: RuntimeError" in done.stderr
    assert record(tmp_path / "results/toy")["paper"] == "toy"
    process = subprocess.Popen([*COMMAND, "run", toy, other, "-p", "pause", "30"], stderr=subprocess.DEVNULL)

    def kernels():
        return [each for each in psutil.Process(process.pid).children(True) if "ipykernel_launcher" in each.cmdline()]

    wait_for(lambda: len(kernels()) == 2)
    started = kernels()
    process.send_signal(signal.SIGTERM)  # a shell's background jobs ignore SIGINT
    assert process.wait(60) == 130
    wait_for(lambda: not any(each.is_running() and each.status() != psutil.STATUS_ZOMBIE for each in started), 20)
