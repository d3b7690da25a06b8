"""A run's saved tables, and the checks that read them."""

import importlib
import importlib.util
from collections.abc import Callable
from pathlib import Path

import pandas as pd

from eegrepro.claims.ledger import Claims
from eegrepro.errors import InputError, MissingError, unknown
from eegrepro.locations import paper_keys

# Names that may look like numbers.
_TEXT = dict.fromkeys(["dataset", "method", "split", "subset", "rhythm", "class", "reading"], str)


class Tables:
    """``tables[name]`` reads ``name.csv`` in a run's folder."""

    def __init__(self, folder: Path) -> None:
        self._folder = folder

    def __contains__(self, name: str) -> bool:
        return (self._folder / f"{name}.csv").is_file()

    def __getitem__(self, name: str) -> pd.DataFrame:
        if name not in self:
            raise MissingError(f"The verdicts need the table {name}, which is not saved yet. Run the cells above.")
        return pd.read_csv(self._folder / f"{name}.csv", dtype=_TEXT, keep_default_na=False, na_values=[""])


# A check gives verdicts, and returns a sentence on what was found.
Check = Callable[[Tables, Claims], str]


def checks_of(paper: str) -> dict[str, Check]:
    """Return a paper's checks by topic, in the notebook's order."""
    module = f"eegrepro.papers.{paper}.claims"
    if not (paper in paper_keys() and importlib.util.find_spec(module)):
        raise InputError(f"There are no checks for {paper}. Write {module}, or give verdicts with `run.claims`.")
    return importlib.import_module(module).CHECKS


def check(topic: str, folder: Path, claims: Claims) -> str:
    """Run one of the paper's checks on the tables in ``folder``, and return its sentence."""
    checks = checks_of(claims.paper)
    if topic not in checks:
        raise unknown("topic", topic, checks)
    return checks[topic](Tables(folder), claims)


def printed_numbers(tables: Tables, claims: Claims, name: str) -> None:
    """Check each printed number that names the table, by its ``row`` (``column=value; ...``) and ``column``."""
    table = tables[name]
    for claim, printed in claims.printed.items():
        rows = table if printed["table"] == name else table[:0]
        for condition in filter(None, printed["row"].split("; ")) if len(rows) else []:
            column, value = condition.split("=")
            rows = rows[rows[column] == (float(value) if pd.api.types.is_numeric_dtype(rows[column]) else value)]
        if len(rows) > 1:
            raise InputError(
                f"{name}.csv has {len(rows)} rows for {claim!r}. Give each method and dataset its own name."
            )
        if len(rows) and printed["column"] in rows and pd.notna(value := rows[printed["column"]].iloc[0]):
            claims.number(claim, float(value), rows["data"].iloc[0], f"From {name}.csv, at {printed['row']}.")
