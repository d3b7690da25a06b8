"""The reference run: figures/, the executed notebooks and the README's scorecard. Run by `nox -s publish`."""

import argparse
import re
import shutil
import sys
from pathlib import Path

import jupytext
import nbformat

from eegrepro.errors import InputError
from eegrepro.locations import SHIPPED
from eegrepro.runs import provenance, report
from eegrepro.runs.folder import Stage
from eegrepro.runs.papers import Paper, find, papers
from eegrepro.runs.together import execute_all

# The profile of each paper's reference run; docs/benchmarks.md has the times.
PROFILES = {
    "li2018": "standard",
    "tian2018": "standard",
    "chen2020": "standard",
    "jiang2020": "standard",
    "chen2021": "standard",
}
MAX_NOTEBOOK_BYTES = 2_000_000
MAX_FIGURES_BYTES = 25_000_000
_SCORECARD = re.compile(r"(?<=<!-- scorecard -->\n).*(?=<!-- end of scorecard -->)", re.DOTALL)


def scorecard(figures: Path) -> str:
    """Return the reference run's verdicts, headline results and findings as Markdown."""
    records = {paper: provenance.read(folder) for paper, folder in provenance.finished(figures).items()}
    lines = ["| paper | verdicts | accuracy of | paper's protocol | strict | chance |", "|---|---|---|---|---|---|"]
    findings = []
    for paper, record in records.items():
        link = f"[{paper}](notebooks/{find(paper).path.stem}.ipynb)"
        verdicts = "; ".join(
            f"{basis}: {', '.join(f'{count} {verdict}' for verdict, count in counts.items())}"
            for basis, counts in record["verdicts_by_basis"].items()
        )
        for row in (row for row in record["headlines"] if row["data"] != "simulated"):
            what = f"{row['dataset']}: {row['method']}, {row['classifier']} ({row['data']} data)"
            lines.append(
                f"| {link} | {verdicts} | {what} | {row['paper']:.3f} | {row['strict']:.3f} | {row['chance']:.3f} |"
            )
            link = verdicts = ""
        findings += [f"- **{paper}.** {' '.join(record['findings'])}".rstrip()]
        if not record["findings"]:
            findings += [f"  - *{each['says']}* {each['finding']}" for each in record["main_claims"]]
    return "\n".join([*lines, "", *findings, ""])


def publish(finished: Path, chosen: list[Paper], root: Path = SHIPPED) -> None:
    """Copy finished runs into a checkout. Nothing is touched unless all are on open data and small enough."""
    figures, kept = root / "figures", {}
    for paper in chosen:
        record = provenance.read(finished / paper.key)
        if record["data"] != "open":
            raise InputError(f"{paper.key} ran on {record['data']} data. Run `eegrepro fetch`, then publish again.")
        if (finished / paper.key / f"{paper.path.stem}.ipynb").stat().st_size > MAX_NOTEBOOK_BYTES:
            raise InputError(f"The executed {paper.key} is over {MAX_NOTEBOOK_BYTES:,} bytes. Show less in it.")
        kept[paper.key] = [
            finished / paper.key / name for name in record["files"] if not name.endswith((".ipynb", ".html"))
        ]
    staying = [path for path in figures.glob("*/*") if path.parent.name not in kept]
    if sum(path.stat().st_size for paths in [staying, *kept.values()] for path in paths) > MAX_FIGURES_BYTES:
        raise InputError(f"figures/ would be over {MAX_FIGURES_BYTES:,} bytes. Save less.")
    for paper in chosen:
        stage = Stage(figures, paper.key)
        for path in kept[paper.key]:
            shutil.copy(path, stage.path)
        provenance.write(stage.path, provenance.read(stage.path))
        stage.commit()
        _pair(finished / paper.key / f"{paper.path.stem}.ipynb", paper, root / "notebooks")
    report.write_index(figures, {key: f"../notebooks/{paper.path.stem}.ipynb" for key, paper in papers().items()})
    readme = (root / "README.md").read_text(encoding="utf-8")
    (root / "README.md").write_text(_SCORECARD.sub(lambda _: scorecard(figures), readme), encoding="utf-8")


def _pair(executed: Path, paper: Paper, folder: Path) -> None:
    """Write the executed notebook as the script's pair: without papermill's cell, which the script lacks."""
    notebook = nbformat.read(executed, as_version=4)
    notebook.cells = [cell for cell in notebook.cells if "injected-parameters" not in cell.metadata.get("tags", [])]
    notebook.metadata["jupytext"] = {"formats": jupytext.read(paper.path).metadata["jupytext"]["formats"]}
    nbformat.write(notebook, folder / executed.name)
    (folder / paper.path.name).touch()  # jupytext refuses to open a notebook that is newer than its script


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("papers", nargs="*", help="default: all")
    finished = SHIPPED / "results" / "publish"
    try:
        chosen = [find(name) for name in parser.parse_args().papers or papers()]
        values = {paper: {"data": "open", "profile": PROFILES.get(paper.key, "standard")} for paper in chosen}
        for paper, reason in execute_all(values, finished):
            if reason:
                raise InputError(f"{paper.key} failed: {reason}")
        publish(finished, chosen)
    except InputError as error:
        sys.exit(f"Nothing was published. {error}")


if __name__ == "__main__":
    main()
