"""Files that must agree with each other, and the library's layers."""

import ast
import re
import statistics
import tomllib

import jupytext
import pytest
import yaml
from packaging.requirements import Requirement

from eegrepro import __version__
from eegrepro.runs.papers import papers

from helpers import ROOT

PROJECT = tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]


def test_conda_gets_what_pip_gets():
    conda = yaml.safe_load((ROOT / "environment.yml").read_text())["dependencies"]
    python = f"python{PROJECT['requires-python']}"
    assert conda == [
        python,
        *(re.sub(r"^(mne|matplotlib)>", r"\1-base>", each) for each in PROJECT["dependencies"] if ";" not in each),
        *PROJECT["optional-dependencies"]["lab"],
        "pip",
        {"pip": ["-e ."]},
    ]


def test_the_lock_pins_every_dependency_and_names_no_index():
    lines = (ROOT / "requirements.lock").read_text().splitlines()
    assert all(re.fullmatch(r"[\w.-]+==[\w.]+( ; [^/]*)?", line) for line in lines)
    for machine in ({"sys_platform": "linux"}, {"sys_platform": "darwin", "platform_machine": "x86_64"}):
        applying = [each for each in map(Requirement, lines) if not each.marker or each.marker.evaluate(machine)]
        pins = {each.name: str(each.specifier)[2:] for each in applying}
        for needed in map(Requirement, PROJECT["dependencies"]):
            assert pins[needed.name] in needed.specifier or not needed.marker.evaluate(machine)


def test_the_citation_has_this_version_and_every_paper():
    citation = yaml.safe_load((ROOT / "CITATION.cff").read_text(encoding="utf-8"))
    assert citation["version"] == __version__
    assert set(papers()) <= {each["abbreviation"] for each in citation["references"] if "doi" in each}


@pytest.mark.parametrize("paper", papers().values(), ids=papers())
def test_each_pair_is_in_sync(paper):
    def cells(path):
        return [(cell.source, cell.metadata.get("tags", [])) for cell in jupytext.read(path).cells]

    assert cells(paper.path) == cells(paper.path.with_suffix(".ipynb")), "run `jupytext --sync notebooks/*.py`"


@pytest.mark.parametrize("paper", papers().values(), ids=papers())
def test_each_parameter_has_a_rule_and_is_seen_by_papermill(paper):
    from papermill.inspection import _infer_parameters

    parameters = paper.parameters()
    assert list(parameters)[:6] == ["profile", "data", "data_path", "out_dir", "seed", "n_jobs"]
    assert all(each.rule and each.convert(each.default) == each.default for each in parameters.values())
    notebook = paper.notebook()
    for cell in notebook.cells:
        cell.metadata.setdefault("tags", [])
    assert [each.name for each in _infer_parameters(notebook)] == list(parameters)


def test_imports_run_one_way():
    for path in (ROOT / "eegrepro").glob("*/**/*.py"):
        nodes = [
            node for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))) if isinstance(node, ast.ImportFrom)
        ]
        used = {node.module.split(".")[1] for node in nodes if node.module.startswith("eegrepro.")}
        room = path.relative_to(ROOT / "eegrepro").parts[0]
        barred = {"runs", "claims", "sources", "plots"} | (
            {"datasets"} if room in ("features", "models", "networks") else set()
        )
        assert room == "runs" or not used & barred - {room}, path


@pytest.mark.parametrize("paper", papers())
def test_a_notebook_reads_like_a_paper(paper):
    cells = papers()[paper].notebook().cells
    code = [[line for line in cell.source.splitlines() if line.strip()] for cell in cells if cell.cell_type == "code"]
    prose = " ".join(cell.source for cell in cells if cell.cell_type == "markdown")
    assert len(prose.split()) >= 5 * sum(map(len, code))
    assert statistics.median(map(len, code)) <= 12
    assert "$$" in prose
    assert "## Conclusion" in prose
    assert "show_summary()" in cells[1].source
