"""What the papers print and leave open, from ``data/published``."""

import csv
import io
from pathlib import Path

import pandas as pd

from eegrepro.errors import MissingError
from eegrepro.locations import PUBLISHED, published_files


def _files(name: str) -> list[Path]:
    """Return a table's file. A name without a key, such as ``errata``, stands for that table of every paper."""
    own = PUBLISHED / f"{name}.csv"
    return [own] if own.exists() else published_files("about.csv" if name == "papers" else own.name)


def published_table(name: str) -> pd.DataFrame:
    """Return a table of ``data/published`` by its name, such as one that a paper prints."""
    if not (files := _files(name)):
        raise MissingError(f"There is no published table {name}. Name a file of data/published, without .csv.")
    return pd.concat(map(pd.read_csv, files), ignore_index=True)


def published_rows(name: str) -> list[dict[str, str]]:
    """Return a table's rows as text, which keeps a number's printed digits; none if there is no such table."""
    return [row for path in _files(name) for row in csv.DictReader(io.StringIO(path.read_text("utf-8")))]
