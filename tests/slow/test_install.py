import os
import subprocess
import sys
import venv

import pytest

from eegrepro.runs.papers import papers, shipped

from helpers import ROOT, record

pytestmark = pytest.mark.install


@pytest.mark.parametrize("source", ["wheel", "git"])
def test_an_empty_environment_runs_every_paper_offline(source, tmp_path):
    environment = {name: value for name, value in os.environ.items() if name not in ("EEGREPRO_DATA", "EEGREPRO_CACHE")}

    def call(*command):
        done = subprocess.run(
            command, cwd=tmp_path, env=environment | {"XDG_CACHE_HOME": str(tmp_path)}, capture_output=True, text=True
        )
        assert done.returncode == 0, done.stdout + done.stderr
        return done.stdout

    venv.create(tmp_path / "env", with_pip=True)
    tools, package = tmp_path / "env/bin", f"git+{ROOT.as_uri()}"
    if source == "wheel":
        call(sys.executable, "-m", "pip", "wheel", "-q", "--no-deps", ROOT)
        (package,) = tmp_path.glob("*.whl")
    call(tools / "pip", "install", "-q", package)
    call(tools / "eegrepro", "run", "--profile", "smoke")
    assert [record(tmp_path / "results" / paper)["data"] for paper in papers()] == ["simulated"] * len(papers())
    call(tools / "eegrepro", "init", "mine")
    assert len(list((tmp_path / "mine").iterdir())) == 2 * len(shipped())
    (reference,) = tmp_path.glob("env/lib/*/site-packages/eegrepro/shipped/figures")
    assert "li2018: " in call(tools / "eegrepro", "verify", reference)
    assert "li2018: " in call(tools / "eegrepro", "verify", reference / "standard")
