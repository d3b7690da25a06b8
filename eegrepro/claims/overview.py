"""Finished runs in a few plain words and numbers, for the front page."""

from collections.abc import Mapping
from typing import Any

import pandas as pd

from eegrepro.claims.published import published_rows

Record = Mapping[str, Any]

_DATA = {"open": "open data", "own": "your own data", "seed": "SEED", "deap": "DEAP", "simulated": "SIMULATED data"}


def _about(paper: str) -> dict[str, str]:
    return next((row for row in published_rows("papers") if row["paper"] == paper), {})


def name_of(paper: str) -> str:
    return _about(paper).get("name", paper)


def lead_row(record: Record) -> dict[str, str]:
    """Return in a few sentences what a paper says, what the run finds, and the evidence."""
    paper, mains = record["paper"], record["main_claims"]
    short = {row["main"]: row.get("in_short") for row in published_rows(f"{paper}_main_claims")}
    bases = {basis for each in mains for basis, counts in each["verdicts"].items() if set(counts) - {"untested"}}
    tested_by = " and ".join(basis for basis in ("reproduction", "replication") if basis in bases) or "no test"
    data = _about(paper).get("open_data") if record["data"] == "open" else None
    found = record.get("in_short") or " ".join(each["finding"] for each in mains) or " ".join(record["findings"])
    return {
        "paper": paper,
        "name": name_of(paper),
        "says": " ".join(short.get(each["main"]) or each["says"] for each in mains)
        or "This run records no main claims.",
        "found": found,
        "evidence": f"{tested_by.capitalize()}, on {data or _DATA.get(record['data'], record['data'])}.",
    }


def accuracies(records: Mapping[str, Record]) -> pd.DataFrame:
    """Return the runs' headline accuracies, each with the ``printed`` one that it stands beside, if any."""
    rows = []
    for paper, record in records.items():
        numbers = {row["claim"]: row["published"] for row in published_rows(paper)}
        beside = {row["dataset"]: row for row in published_rows("headlines") if row["paper"] == paper}
        real = [row for row in record["headlines"] if row["data"] != "simulated"]
        for row in real or record["headlines"]:
            link = beside.get(row["dataset"]) if record["data"] in ("open", "seed", "deap") else None
            printed = float(numbers[link["claim"]]) if link else float("nan")
            printed_for = link["printed_for"] if link and record["data"] == "open" else ""
            rows.append(row | {"name": name_of(paper), "printed": printed, "printed for": printed_for})
    return pd.DataFrame(rows)
