"""The manual's examples run, and its links lead somewhere."""

import re
import shlex

import pytest

from eegrepro import cli
from eegrepro.runs.execute import checked
from eegrepro.runs.papers import find

from helpers import ROOT, own_study

PAGES = {path.name: path for path in [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]}


def blocks(page, language):
    return re.findall(rf"```{language}\n(.*?)```", PAGES[page].read_text(encoding="utf-8"), re.DOTALL)


@pytest.mark.parametrize("page", [page for page in PAGES if blocks(page, "python")])
def test_python_examples_run(page, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    own_study(tmp_path / "study")
    namespace = {}
    for block in blocks(page, "python"):
        exec(block, namespace)
    assert len(namespace) > 1


def test_the_sixth_paper_runs(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "doe2024_example.py").write_text(blocks("contributing.md", "py")[0])
    assert cli.main(["run", "doe2024_example.py", "--data", "simulated", "--jobs", "1"]) == 0
    assert (tmp_path / "results/doe2024/table1_power.csv").exists()


def test_commands_parse_and_their_parameters_exist():
    lines = [line for page in PAGES for block in blocks(page, "sh") for line in block.replace("\\\n", "").splitlines()]
    commands = [shlex.split(line, comments=True)[1:] for line in lines if line.startswith("eegrepro ")]
    assert len(commands) > 10
    for command in commands:
        arguments = cli._parser().parse_args(command)
        for paper in arguments.papers if command[0] == "run" else []:
            assert paper.endswith(".py") or checked(find(paper), cli._given(arguments)) is not None


def test_ci_calls_the_readmes_test_command():
    assert blocks("README.md", "sh")[1].strip() in (ROOT / ".ci/run").read_text()


@pytest.mark.parametrize("page", PAGES.values(), ids=PAGES)
def test_links_resolve(page):
    targets = re.findall(r"\]\((?!http)([^)#]+)", page.read_text(encoding="utf-8"))
    assert [target for target in targets if not (page.parent / target).exists()] == []
