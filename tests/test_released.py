"""What users made with the released commits still runs and opens. Its files are taken from git's history."""

import io
import re
import shutil
import subprocess
import tarfile

import pandas as pd
import pytest
from markupsafe import escape

from eegrepro.claims import published_table
from eegrepro.runs import batch, provenance, report
from eegrepro.runs.papers import Paper, papers
from eegrepro.runs.verify import REFERENCE, verify

from helpers import ROOT, claims, eegrepro, record

RELEASED = {1: "b836c4f", 2: "1699e2d"}  # by the format of their run folders


@pytest.fixture(scope="module", params=RELEASED.values())
def released(request, tmp_path_factory):
    command = ["git", "archive", request.param, "figures", "data/published", "notebooks/*.py"]
    done = subprocess.run(command, cwd=ROOT, capture_output=True) if shutil.which("git") else None
    if done is None or done.returncode:
        pytest.skip(f"needs a clone whose history has the released commit {request.param}")
    folder = tmp_path_factory.mktemp("released")
    with tarfile.open(fileobj=io.BytesIO(done.stdout)) as archive:
        archive.extractall(folder, filter="data")
    return folder


@pytest.mark.parametrize("paper", papers())
def test_a_released_notebook_runs_in_a_batch_over_its_released_folder(paper, released, tmp_path, blank_figures):
    (notebook,) = released.glob(f"notebooks/{paper}_*.py")
    small = {"li2018": "subjects: [1, 2, 3]", "jiang2020": "tasks: [A vs B vs E]"}.get(paper, "n_folds: 3")
    (tmp_path / "plan.yml").write_text(f"papers: ['{notebook}']\nparameters: {{profile: smoke, {small}}}\n")
    (job,) = batch.read_plan(tmp_path / "plan.yml", {})
    folder = shutil.copytree(released / "figures" / paper, tmp_path / "out" / job.name / paper)
    (folder / "mine.txt").write_text("notes")
    batch._gather([job], {job.name: None}, tmp_path / "out")
    assert len(pd.read_csv(tmp_path / "out/results.csv")) == len(pd.read_csv(folder / "results.csv"))
    page = (tmp_path / "out/index.html").read_text(encoding="utf-8")
    assert ("no basis recorded" in page) == (record(folder)["eegrepro_format"] == 1)

    eegrepro("batch", tmp_path / "plan.yml", "--out", tmp_path / "out", "--jobs", 1)
    assert record(folder)["eegrepro_format"] == provenance.FORMAT
    assert (folder / "mine.txt").read_text() == "notes"
    assert (claims(folder)["obtained"] != "").any()
    if record(folder)["data"] == "open":
        assert set(record(folder)["outputs"]) == set(record(released / "figures" / paper)["outputs"])


@pytest.mark.parametrize("paper", papers())
def test_claims_parameters_files_and_columns_are_added_to_and_never_renamed(paper, released):
    assert set(pd.read_csv(released / f"data/published/{paper}.csv")["claim"]) <= set(published_table(paper)["claim"])
    assert set(Paper(next(released.glob(f"notebooks/{paper}_*.py"))).parameters()) <= set(papers()[paper].parameters())
    assert set(record(released / "figures" / paper)["files"]) <= set(record(REFERENCE / paper)["files"])
    for table in released.glob(f"figures/{paper}/*.csv"):
        assert set(pd.read_csv(table)) <= set(pd.read_csv(REFERENCE / paper / table.name)), table.name


def test_released_folders_open_in_verify_and_the_report_and_stay_unchanged(released, tmp_path):
    old = shutil.copytree(released / "figures", tmp_path / "old")
    assert verify(old, released / "figures")[0]
    same, lines = verify(old / "li2018")
    assert same or re.search("The code may explain this|Other settings", "\n".join(lines))
    report.write_index(old)
    page = (old / "index.html").read_text(encoding="utf-8")
    if record(old / "li2018")["eegrepro_format"] == 1:
        assert not same
        assert page.count("no basis recorded") == 5
        assert "22 holds" in page
    else:
        assert all(escape(claim["finding"]) in page for claim in record(old / "li2018")["main_claims"])
    assert all(
        path.read_bytes() == (released / "figures" / path.relative_to(old)).read_bytes() for path in old.glob("*/*.*")
    )


@pytest.mark.parametrize("released", [RELEASED[1]], indirect=True)
def test_the_basis_alone_does_not_set_two_formats_apart(released, tmp_path):
    newer = shutil.copytree(released / "figures/tian2018", tmp_path / "tian2018")
    claims(newer).assign(basis="added", main="").to_csv(newer / "claims.csv")
    provenance.write(newer, record(newer) | {"eegrepro_format": 2})
    assert verify(newer, released / "figures")[0]
