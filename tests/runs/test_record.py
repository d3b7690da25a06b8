"""The record says what was run."""

import os

import jupytext
import pandas as pd
import pytest

from eegrepro.errors import InputError
from eegrepro.runs.papers import Paper, copy_notebooks
from eegrepro.runs.parallel import has_every_core

from helpers import eegrepro, record


def test_a_parameter_that_a_cell_assigns_is_recorded_as_used(new_run, tmp_path):
    run = new_run()
    run._namespace.update(scale=3, subjects=["1"])
    assert (run.given.scale, run.given.subjects) == (3, ["1"])
    run.finish()
    found = record(tmp_path / "out/toy")
    assert (found["parameters"]["scale"], found["parameters"]["subjects"]) == (3, ["1"])
    assert found["warnings"] == ["scale was changed from 1.0 to 3.0 midway. Earlier cells used 1.0."]
    assert "scale" in found["changed_parameters"]


@pytest.mark.parametrize("change", [{"seed": 1}, {"profile": "paper"}, {"subjects": None}])
def test_a_change_that_the_run_cannot_follow_stops_it(new_run, change):
    run = new_run(subjects=["1"])
    run._namespace.update(change)
    with pytest.raises(InputError, match=f"{next(iter(change))} was changed.*from its top"):
        run.finish()


def test_results_replace_only_their_own_rows(new_run, tmp_path):
    run, same = new_run(), {"dataset": "A", "classifier": None, "split": 1, "metric": "accuracy", "data": "own"}
    for protocol, method, value in [("paper", "x", 1), ("strict", "x", 2), ("paper", "y", 3), ("paper", "x", 4)]:
        run.results(pd.DataFrame([same | {"protocol": protocol, "method": method, "value": value}]))
    run.finish()
    assert pd.read_csv(tmp_path / "out/toy/results.csv")["value"].tolist() == [2, 3, 4]


def test_an_edit_in_the_other_file_of_a_pair_is_noticed_whichever_is_newer(tmp_path):
    twin, script = copy_notebooks(tmp_path)[:2]
    assert Paper(script).unsynced() == []
    script.write_text(script.read_text("utf-8") + "\nmine = 1\n", "utf-8")
    assert (len(Paper(script).unsynced()), len(Paper(twin).unsynced())) == (0, 1)
    notebook = jupytext.read(twin)
    notebook.cells[1].source += "\ntheirs = 2"
    jupytext.write(notebook, twin)
    os.utime(twin, (0, 0))
    assert twin.name in Paper(script).unsynced()[0]


def test_a_run_imports_from_beside_its_notebook_and_tells_of_an_edited_twin(toy, tmp_path):
    (home := tmp_path / "mine").mkdir()
    (home / "beside.py").write_text("def draw(item): return item / 10\n")
    source = toy.read_text().replace('run.map("draws", draw,', 'run.map("draws", beside.draw,')
    (script := home / toy.name).write_text(source.replace("import os\n", "import os\nimport beside\n"))
    jupytext.write(jupytext.read(toy), script.with_suffix(".ipynb"))
    done = eegrepro("run", script)
    assert pd.read_csv(tmp_path / "results/toy/draws.csv")["value"].max() == 0.7
    assert done.stderr.startswith("Note: toy_paper.ipynb differs")
    assert "toy_paper.ipynb differs" in record(tmp_path / "results/toy")["warnings"][0]


@pytest.mark.skipif(not hasattr(os, "sched_setaffinity"), reason="needs processor affinity")
def test_every_core_means_those_that_the_process_may_use():
    allowed = os.sched_getaffinity(0)
    try:
        os.sched_setaffinity(0, [min(allowed)])
        assert not has_every_core({})
    finally:
        os.sched_setaffinity(0, allowed)
