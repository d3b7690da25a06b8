import json
import os
import shutil
import subprocess
import sys
from urllib.parse import unquote, urlparse

import pytest

from eegrepro.runs.papers import copy_notebooks, papers, shipped

from helpers import ROOT, eegrepro, record, wait_for

pytestmark = pytest.mark.browser


@pytest.fixture
def page():
    from playwright.sync_api import sync_playwright

    path = os.environ.get("EEGREPRO_BROWSER") or shutil.which("chromium") or shutil.which("chromium-browser")
    assert path, "install Chromium, or name a browser in EEGREPRO_BROWSER"
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=path, args=["--disable-quic"]).new_page()


def check_notebook_page(page):
    assert page.locator("#summary .main-claim").count() == 5
    assert page.locator("math[display=block]").first.bounding_box()["height"] > 25  # typeset, not a line of source
    assert "$" not in page.inner_text("main")
    page.locator("nav a", has_text="Conclusion").click()
    assert 0 <= page.locator("h2", has_text="Conclusion").bounding_box()["y"] < 700
    assert not page.locator(".input_area:visible").count()
    page.get_by_label("Show code").check()
    assert page.locator(".input_area:visible").count() > 20
    assert page.evaluate("document.documentElement.scrollWidth") <= 375


def test_reports_work_offline_at_phone_width(page, tmp_path):
    eegrepro("run", "li2018", "--profile", "smoke", "--data", "simulated", "--out", tmp_path)
    requested = []
    page.on("request", lambda request: requested.append(request.url))
    page.context.set_offline(True)
    page.set_viewport_size({"width": 375, "height": 700})
    for file in (ROOT / "figures/index.html", tmp_path / "index.html", *tmp_path.glob("*/*.html")):
        page.goto(file.as_uri())
        page.evaluate("document.querySelectorAll('details').forEach(each => each.open = true)")
        page.evaluate("Promise.all([...document.images].map(each => (each.loading = 'eager', each.decode())))")
        assert page.evaluate("document.images.length") > 5
        assert page.evaluate("document.documentElement.scrollWidth") <= 375, file
        links = page.evaluate("[...document.links].map(each => each.href)")
        assert all(os.path.exists(unquote(urlparse(link).path)) for link in links)
    check_notebook_page(page)
    assert all(url.startswith(("file:", "data:")) for url in requested)
    page.goto((ROOT / "figures/index.html").as_uri())
    assert page.locator(".lead tr").count() - 1 == len(papers())
    assert page.locator(".card").count() == len(shipped())


def test_run_all_in_jupyterlab(page, tmp_path):
    copy_notebooks(tmp_path)
    (path,) = tmp_path.glob("li2018*.ipynb")
    path.with_suffix(".py").unlink()
    notebook = json.loads(path.read_text().replace('profile = \\"standard\\"', 'profile = \\"smoke\\"'))
    del notebook["metadata"]["jupytext"]
    path.write_text(json.dumps(notebook))
    private = {
        f"JUPYTER{name}_DIR": str(tmp_path / ".jupyter")
        for name in ("_RUNTIME", "_CONFIG", "LAB_WORKSPACES", "LAB_SETTINGS")
    }
    options = [
        "--no-browser",
        "--allow-root",
        "--ip=127.0.0.1",
        "--port=0",
        "--expose-app-in-browser",
        "--LabApp.news_url=",
        "--LabApp.extension_manager=readonly",
    ]
    options.append("--LabApp.check_for_updates_class=jupyterlab.NeverCheckForUpdate")
    server = subprocess.Popen([sys.executable, "-m", "jupyterlab", *options], cwd=tmp_path, env=os.environ | private)
    try:
        wait_for(lambda: list(tmp_path.glob(".jupyter/jpserver-*-open.html")))
        address = json.loads(next(tmp_path.glob(".jupyter/jpserver-*.json")).read_text())
        page.goto(f"{address['url']}lab/tree/{path.name}?token={address['token']}")
        page.wait_for_function(
            "window.jupyterapp?.shell.currentWidget?.sessionContext?.session?.kernel?.status === 'idle'",
            timeout=120_000,
        )
        page.get_by_role("menuitem", name="Run", exact=True).click()
        page.locator(
            '.lm-Menu-item[data-command$=":run-all-cells"], .lm-Menu-item[data-command="runmenu:run-all"]'
        ).click()
        wait_for(lambda: page.wait_for_timeout(200) or (tmp_path / "results/index.html").exists(), 300)
        page.wait_for_function("JSON.stringify(jupyterapp.shell.currentWidget.model.toJSON()).includes('main-claim')")
        outputs = page.evaluate("JSON.stringify(jupyterapp.shell.currentWidget.model.toJSON())")
    finally:
        server.terminate()
        server.wait()
    assert record(tmp_path / "results/li2018")["profile"] == "smoke"
    assert "widget-view" in outputs  # the progress bars
    assert '"output_type":"error"' not in outputs
