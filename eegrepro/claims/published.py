"""What the papers print and leave open, from ``data/published``."""

import csv

import pandas as pd

from eegrepro.locations import SHIPPED

PUBLISHED = SHIPPED / "data" / "published"


def published_table(name: str) -> pd.DataFrame:
    """Return a table that a paper prints, such as ``tian2018_tables``."""
    return pd.read_csv(PUBLISHED / f"{name}.csv")


def published_rows(name: str) -> list[dict[str, str]]:
    """Return a file's rows as text, which keeps a number's printed digits; none if there is no such file."""
    if not (path := PUBLISHED / f"{name}.csv").exists():
        return []
    with path.open(encoding="utf-8", newline="") as stream:
        return list(csv.DictReader(stream))
