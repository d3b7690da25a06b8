"""What a run leaves out, or does ahead, in order to start sooner."""

import subprocess
import sys

import pytest

from eegrepro import runs
from eegrepro.runs import head_start
from eegrepro.runs.papers import papers


@pytest.mark.parametrize(
    ("module", "spared"),
    [("eegrepro.runs.parallel", {"matplotlib", "IPython"}), ("eegrepro.runs.run", {"nbformat", "nbconvert"})],
)
def test_workers_and_kernels_import_only_what_they_use(module, spared):
    code = f"import sys, {module}; print(*sys.modules)"
    loaded = subprocess.run([sys.executable, "-c", code], capture_output=True, text=True, check=True).stdout.split()
    assert module in loaded
    assert not spared & set(loaded)


def test_the_package_offers_its_names_and_modules():
    assert runs.Run is runs.__getattr__("run").Run
    assert all(callable(getattr(runs, name)) and name in dir(runs) for name in runs.__all__)
    assert not hasattr(runs, "Walk")


@pytest.mark.parametrize(
    ("paper", "values", "uncompiled", "starts"),
    [
        ("li2018", {}, True, 1),
        ("li2018", {}, False, 0),
        ("li2018", {"n_jobs": 1}, True, 0),
        ("li2018", {"scheduler": "tcp://127.0.0.1:1"}, True, 0),
        ("tian2018", {}, True, 0),
    ],
)
def test_sweeps_are_compiled_ahead_only_where_that_helps(monkeypatch, paper, values, uncompiled, starts):
    cells, started = [cell.source for cell in papers()[paper].notebook().cells], []
    monkeypatch.setattr("os.cpu_count", lambda: 2)
    monkeypatch.setattr(head_start, "awaits_compiling", lambda _: uncompiled)
    monkeypatch.setattr(subprocess, "Popen", lambda command, **_: started.append(command))
    head_start.give(cells, values)
    assert len(started) == starts


def test_the_head_start_compiles_what_it_looks_for():
    subprocess.run([sys.executable, "-m", head_start.__name__], check=True)
    assert not head_start.awaits_compiling(head_start.place_bits)
