"""What users made with the released commits still runs and opens. Its files are taken from git's history."""

import io
import json
import re
import shutil
import subprocess
import sys
import tarfile

import pandas as pd
import pytest
from markupsafe import escape

from eegrepro import datasets
from eegrepro.claims import published_table
from eegrepro.runs import batch, provenance, report
from eegrepro.runs.papers import Paper, papers
from eegrepro.runs.verify import REFERENCE, STANDARD, verify

from helpers import ROOT, claims, eegrepro, record

RELEASED = {1: "b836c4f", 2: "1699e2d"}  # by the format of their run folders
PAPERS = ["li2018", "tian2018", "chen2020", "jiang2020", "chen2021"]
# Prints the arguments of each public name and of its methods: of those that a version has, or of those that it is given.
INTERFACE = """
import importlib.util, inspect, json, operator, sys
def arguments(thing):
    try:
        return [[each.name, str(each.kind), each.default is each.empty] for each in inspect.signature(thing).parameters.values()]
    except (TypeError, ValueError):
        return []
def public(room):
    module = importlib.import_module(f"eegrepro.{room}")
    own = [name for name, each in vars(module).items() if name.isupper() or getattr(each, "__module__", "") == module.__name__]
    for name in getattr(module, "__all__", own):
        classes = [each for each in getattr(getattr(module, name), "__mro__", []) if each.__module__.startswith("eegrepro")]
        yield from (f"{room}:{each}" for each in [name, *(f"{name}.{member}" for c in classes for member in vars(c))])
rooms = "datasets features models networks evaluation plots sources claims runs runs.claims study errors electrodes".split()
names = sys.argv[1:] or [name for room in rooms if importlib.util.find_spec(f"eegrepro.{room}") for name in public(room)]
pairs = [name.split(":") for name in names if "._" not in name and ":_" not in name]
print(json.dumps({f"{a}:{b}": arguments(operator.attrgetter(b)(importlib.import_module(f"eegrepro.{a}"))) for a, b in pairs}))
"""


@pytest.fixture(scope="module", params=RELEASED.values())
def released(request, tmp_path_factory):
    command = ["git", "archive", request.param, "eegrepro", "figures", "data/published", "notebooks/*.py"]
    done = subprocess.run(command, cwd=ROOT, capture_output=True) if shutil.which("git") else None
    if done is None or done.returncode:
        pytest.skip(f"needs a clone whose history has the released commit {request.param}")
    folder = tmp_path_factory.mktemp("released")
    with tarfile.open(fileobj=io.BytesIO(done.stdout)) as archive:
        archive.extractall(folder, filter="data")
    return folder


def test_every_released_name_is_where_it_was_and_takes_its_arguments_in_their_places(released):
    def interface(root, *names):
        return json.loads(subprocess.check_output([sys.executable, "-c", INTERFACE, *names], cwd=root))

    before = interface(released)
    assert len(before) > 150
    for name, now in interface(ROOT, *before).items():
        in_order = [each[:2] for each in before[name] if each[1] != "KEYWORD_ONLY"]
        assert [each[:2] for each in now[: len(in_order)]] == in_order, name
        assert {each[0] for each in before[name]} <= {each[0] for each in now}, name
        needed = [{each[0] for each in side if each[2] and "VAR" not in each[1]} for side in (now, before[name])]
        assert needed[0] <= needed[1], name


def test_released_modules_and_tables_that_have_no_file_are_still_found():
    from eegrepro.datasets.bonn import load_bonn
    from eegrepro.runs.claims import PUBLISHED

    assert load_bonn is datasets.load_bonn is datasets.bonn.load_bonn
    assert (PUBLISHED / "li2018.csv").exists()
    for name in ("papers", "main_claims", "errata"):
        assert set(PAPERS) <= set(published_table(name)["paper"])
    assert not hasattr(datasets, "load_nothing")


@pytest.mark.released
@pytest.mark.parametrize("paper", PAPERS)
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
        whole_data = {"table3_inferred.csv"}  # needs all of SEED's subjects
        assert set(record(folder)["outputs"]) == set(record(released / "figures" / paper)["outputs"]) - whole_data


@pytest.mark.parametrize("paper", PAPERS)
def test_claims_parameters_files_and_columns_are_added_to_and_never_renamed(paper, released):
    assert set(pd.read_csv(released / f"data/published/{paper}.csv")["claim"]) <= set(published_table(paper)["claim"])
    assert set(Paper(next(released.glob(f"notebooks/{paper}_*.py"))).parameters()) <= set(papers()[paper].parameters())
    assert set(record(released / "figures" / paper)["files"]) <= set(record(REFERENCE / paper)["files"])
    for table in [*released.glob(f"figures/{paper}/*.csv"), *released.glob(f"figures/{STANDARD}/{paper}/*.csv")]:
        today = REFERENCE / table.relative_to(released / "figures")
        assert set(pd.read_csv(table)) <= set(pd.read_csv(today)), today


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
