"""Verdicts as HTML, for a notebook's cells: the summary at its top, and what was found under each result."""

from typing import Any

import jinja2
import pandas as pd
from IPython.display import HTML, display, update_display

from eegrepro.claims.ledger import counts_by_basis

TEMPLATES = jinja2.Environment(
    loader=jinja2.PackageLoader("eegrepro.runs"), autoescape=True, undefined=jinja2.StrictUndefined
)
MARK = "eegrepro-summary"


def _render(macro: str, *arguments: Any) -> str:
    return str(getattr(TEMPLATES.get_template("verdicts.html").module, macro)(*arguments))


def show_summary() -> None:
    """Keep a place for the paper's main claims, which ``Run.finish`` fills with what the run found."""
    display(HTML(f'<p class="{MARK}"><i>The summary appears here when the run has finished.</i></p>'), display_id=MARK)


def fill(record: dict[str, Any]) -> None:
    """Put a finished run's summary in its place, if the notebook kept one."""
    update_display(HTML(f'<div class="{MARK}">{_render("summary", record)}</div>'), display_id=MARK)


def finding(sentence: str, claims: pd.DataFrame) -> str:
    """Return a generated sentence, above the verdicts that go with it."""
    return _render("finding", sentence, claims.to_dict("records"), counts_by_basis(claims))


def all_claims(claims: pd.DataFrame) -> str:
    """Return the counts by basis, above the claims that have a verdict or a value."""
    shown = claims[(claims["verdict"] != "untested") | (claims["obtained"] != "")]
    return _render("folded_claims", shown.to_dict("records"), counts_by_basis(claims))
