"""Figures that wait to be rendered come out as those that do not."""

import os
import time

import nbformat
import pandas as pd
import pytest

from eegrepro import plots
from eegrepro.runs import drawing
from eegrepro.runs.cache import Cache

from helpers import eegrepro


def figure(last=3):
    return plots.curves(pd.DataFrame({"x": [1, 2], "y": [1, last]}), "x", "y", xlabel="", ylabel="")


def test_a_waiting_figure_is_saved_as_it_was_and_the_later_of_two_stays(tmp_path):
    drawing.Easel(Cache(tmp_path / "a"), patient=False).add(figure(), tmp_path / "now", "own", "")
    easel, edited = drawing.Easel(Cache(tmp_path / "b"), patient=True), figure()
    easel.add(figure(9), tmp_path / "twice", "own", "")
    easel.add(figure(), tmp_path / "twice", "own", "")
    easel.add(edited, tmp_path / "edited", "own", "")
    edited.axes[0].set_title("too late")
    assert not (tmp_path / "edited.png").exists()
    easel.finish()
    assert len({(tmp_path / f"{name}.png").read_bytes() for name in ("now", "twice", "edited")}) == 1


@pytest.mark.parametrize(("count", "drawn"), [(1000, True), (1, False)])
def test_it_is_rendered_while_the_workers_have_much_left_to_do(tmp_path, count, drawn):
    easel = drawing.Easel(Cache(tmp_path), patient=True)
    easel.add(figure(), tmp_path / "fig", "own", "")
    assert list(easel.meanwhile(map(time.sleep, [0.15]), count)) == [None]
    assert (tmp_path / "fig.png").exists() == drawn


@pytest.mark.skipif(os.cpu_count() < 2, reason="figures wait only on several cores")
@pytest.mark.parametrize("fail", [False, True])
def test_the_executed_notebook_has_the_picture_even_after_a_failure(toy, tmp_path, fail):
    eegrepro("run", toy, "--jobs", -1, "-p", "fail", fail, code=int(fail))
    (path,) = (tmp_path / "results").rglob("*.ipynb")
    outputs = [output for cell in nbformat.read(path, 4).cells for output in cell.get("outputs", [])]
    assert sum("image/png" in output.get("data", {}) for output in outputs) == 1
