"""Workers in other folders, files held open, and papers side by side."""

import os
import pickle
import shutil
import signal
import subprocess
from pathlib import Path

import joblib
import numpy as np
import psutil
import pytest

from eegrepro import datasets
from eegrepro.errors import InputError
from eegrepro.runs import folder, provenance

from helpers import COMMAND, eegrepro, record, seed_distribution, wait_for
from recorders import bids_recording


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


@pytest.mark.skipif(joblib.cpu_count() < 2, reason="papers overlap only on several cores")
def test_papers_run_side_by_side_fail_apart_and_end_together(toy, tmp_path):
    other = shutil.copy(toy, tmp_path / "other_paper.py")
    other.write_text(toy.read_text().replace('"toy"', '"other"').replace("fail = False", "fail = True"))
    (deep := tmp_path / ("scratch" * 16)).mkdir()  # too long a path for a socket
    done = eegrepro("run", toy, other, code=1, env=os.environ | {"TMPDIR": str(deep)})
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
