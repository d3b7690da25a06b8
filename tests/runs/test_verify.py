"""Verifying, exporting and publishing, on copies of the reference run."""

import json
import shutil

import pandas as pd
import pytest

from eegrepro.cli import main
from eegrepro.errors import InputError
from eegrepro.runs import export, provenance
from eegrepro.runs.papers import find, papers
from eegrepro.runs.publish import MAX_FIGURES_BYTES, MAX_NOTEBOOK_BYTES, PROFILES, publish, scorecard
from eegrepro.runs.verify import REFERENCE, verify

from helpers import ROOT, record


@pytest.fixture
def copy(tmp_path):
    return shutil.copytree(REFERENCE / "tian2018", tmp_path / "run/tian2018")


def edit(path, column, value):
    table = export.read_csv(path)
    table.loc[0, column] = value
    table.to_csv(path, index=False)


def test_timings_are_set_aside_and_other_changes_are_found_and_explained(copy):
    edit(copy / "table1_l1lr.csv", "CT", "99")
    assert main(["verify", str(copy.parent)]) == 0
    (copy.parent / "tian2018.failed.txt").touch()
    assert main(["verify", str(copy.parent)]) == 1
    edit(copy / "table1_l1lr.csv", "AUC", "0.123")
    (copy / "trials_kept.csv").unlink()
    same, lines = verify(copy)
    assert not same
    for expected in ("line 2, AUC: '0.123' here", "trials_kept.csv: missing", "Nothing recorded explains"):
        assert expected in "\n".join(lines)
    changed = record(copy)
    changed["parameters"] |= {"seed": 7, "n_jobs": 1}
    changed["packages"]["numpy"], changed["data_sha256"]["new.edf"] = "1.0", "0"
    (copy / "provenance.json").write_text(json.dumps(changed))
    text = "\n".join(verify(copy)[1])
    for expected in (
        "parameters may explain this: seed (7 here, 0 there).",
        "numpy (1.0 here",
        "data may explain this: new.edf",
    ):
        assert expected in text


def test_publishing_refuses_simulated_data_and_touches_nothing(copy, tmp_path):
    (copy / "provenance.json").write_text(json.dumps(record(copy) | {"data": "simulated"}))
    with pytest.raises(InputError, match="ran on simulated data"):
        publish(copy.parent, [find("tian2018")], tmp_path / "checkout")
    assert not (tmp_path / "checkout").exists()


def test_the_reference_is_whole_small_and_the_source_of_the_readme():
    assert list(provenance.finished(REFERENCE)) == list(papers())
    assert sum(path.stat().st_size for path in REFERENCE.rglob("*")) < MAX_FIGURES_BYTES
    for key, paper in papers().items():
        found = record(REFERENCE / key)
        assert (found["data"], found["profile"]) == ("open", PROFILES[key])
        assert found["files"] == sorted(path.name for path in (REFERENCE / key).iterdir())
        assert 100_000 < paper.path.with_suffix(".ipynb").stat().st_size < MAX_NOTEBOOK_BYTES
    assert scorecard(REFERENCE) in (ROOT / "README.md").read_text(encoding="utf-8")


def test_latex_and_csv_keep_labels_as_text(tmp_path, capsys):
    table = pd.DataFrame({"a_b": ["50% & $\\x", "@SUM(A1)", "-1"], "=c": [0.123456, -2.0, 3.0]})
    (tmp_path / "t.csv").write_text(export.csv_text(table))
    assert (tmp_path / "t.csv").read_text().splitlines() == ["a_b,'=c", "50% & $\\x,0.123456", "'@SUM(A1),-2", "-1,3"]
    assert main(["latex", str(tmp_path / "t.csv")]) == 0
    assert r"50\% \& \$\textbackslash{}x & 0.1235 \\" in capsys.readouterr().out


def test_init_copies_each_pair_and_never_overwrites(tmp_path):
    assert main(["init", str(tmp_path)]) == 0
    assert len(list(tmp_path.iterdir())) == 2 * len(papers())
    assert find(str(next(tmp_path.glob("li2018*.ipynb")))).parameters() == find("li2018").parameters()
    assert main(["init", str(tmp_path)]) == 2
