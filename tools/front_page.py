"""What the README and the manual say of the reference run: the table, the figure, and the errata."""

import re
from pathlib import Path

from eegrepro.claims import overview
from eegrepro.claims.errata import CERTAINTY, errata
from eegrepro.runs import export, provenance, report
from eegrepro.runs.papers import find, papers

FIGURE = "across_papers.png"
_SCORECARD = re.compile(r"(?<=<!-- scorecard -->\n).*(?=<!-- end of scorecard -->)", re.DOTALL)
_ERRATA_OPENING = """# Apparent errata

These are questions that we would put to the authors, who have not been asked. Most are small, and we could find them
only because the papers print, or release, enough to check. We worked from text copies without figures or supplements,
so a slip may be our copy's. `nox -s publish` writes this page from [data/published](../data/README.md),
with the numbers of the reference run.
"""


def scorecard(figures: Path) -> str:
    """Return one row a paper as Markdown: what it says, what we find, and on what evidence."""
    lines = ["| paper | what it says | what we find | evidence |", "|---|---|---|---|"]
    for paper, folder in provenance.finished(figures).items():
        row = overview.lead_row(provenance.read(folder))
        link = f"[{row['name']}](notebooks/{find(paper).path.stem}.ipynb)"
        found = " ".join([*(f"**{word}:** {topics}." for word, topics in row["found"]), row["caveat"]]).strip()
        lines.append(f"| {link} | {row['says']} | {found} | {row['evidence']} |")
    return "\n".join([*lines, ""])


def errata_page(figures: Path) -> str:
    lines = [_ERRATA_OPENING, "| how sure | meaning |", "|---|---|"]
    lines += [f"| {word} | {meaning} |" for word, meaning in CERTAINTY.items()]
    for paper, folder in provenance.finished(figures).items():
        found = errata(paper, export.read_csv(folder / "claims.csv"))
        lines += [f"\n## {overview.name_of(paper)}"] * bool(found)
        for row in found:
            lines.append(f"\n**{row['where']}. {row['query']}** {row['evidence']}")
            lines.append(f"\n*How sure:* {row['sure']}. *Effect:* {row['effect']}")
    return "\n".join([*lines, ""])


def write(root: Path) -> None:
    """Bring a checkout's pages in line with its figures/."""
    figures, readme = root / "figures", root / "README.md"
    records = {paper: provenance.read(folder) for paper, folder in provenance.finished(figures).items()}
    report.write_index(figures, {key: f"../notebooks/{paper.path.stem}.ipynb" for key, paper in papers().items()})
    (figures / FIGURE).write_bytes(report.across_papers(records))
    (root / "docs/errata.md").write_text(errata_page(figures), encoding="utf-8")
    text = _SCORECARD.sub(lambda _: scorecard(figures), readme.read_text(encoding="utf-8"))
    readme.write_text(text, encoding="utf-8")
