"""Pieces of the findings' sentences."""

import pandas as pd

from eegrepro.claims.wording import series


def size(share: float) -> str:
    return f"{abs(100 * share):.1f} points"


def sides(rows: pd.DataFrame) -> dict[str, pd.Series]:
    """Mark the rows whose interval excludes zero, by the verb for them."""
    tested = rows["high"] > rows["low"]
    return {"leads": tested & (rows["low"] > 0), "trails": tested & (rows["high"] < 0)}


def standing(rows: pd.DataFrame, name: str = "") -> str:
    """Say how a method stands against each row's ``second``: a lead, a lag, or the bound where the test cannot tell."""
    tested, clear = rows["high"] > rows["low"], sides(rows)
    forms = {verb: (which, "{} by {}", "difference", "and") for verb, which in clear.items()} | {
        "has no clear lead over": (tested & ~clear["leads"] & ~clear["trails"], "{} (at most {})", "high", "or"),
        "differs from": (~tested, "{} by {} (with no interval)", "difference", "and"),
    }
    clauses = []
    for verb, (which, form, column, word) in forms.items():
        if each := [form.format(name or row["second"], size(row[column])) for _, row in rows[which].iterrows()]:
            clauses.append(f"{verb} {series(each, word)}")
    return series(clauses)


def if_simulated(table: pd.DataFrame) -> str:
    return " The data is simulated." if table["data"].iloc[0] == "simulated" else ""
