"""Words for several rows of tests at once."""

import pandas as pd

from eegrepro.claims import wording
from eegrepro.claims.wording import series


def where(rows: pd.DataFrame) -> str:
    names = series(rows["dataset"].str.split().str[0])
    words = {"substitute": f"substitute {names} data", "own": "your data", "simulated": "simulated EEG"}
    return words.get(rows["data"].iloc[0], names)


def span(values: pd.Series, form: str) -> str:
    return wording.span(values, form).replace("-", "−")


def standing(rows: pd.DataFrame) -> str:
    """Say how far L1/2's estimates lie from the rivals'."""
    gaps, rivals = (100 * rows["difference"]).round(1), series(rows["second"])
    if gaps.min() < 0 < gaps.max():
        return f"from {-gaps.min():.1f} points below to {gaps.max():.1f} above {rivals}"
    side = "above" if gaps.max() > 0 else "below"
    return f"{span(gaps.abs(), '.1f')} points {side} {rivals}" if gaps.any() else f"the same as {rivals}"


def doubt(rows: pd.DataFrame) -> str:
    """Say so if all or most of the intervals span zero."""
    unsure = rows.eval("low <= 0 <= high").mean()
    return f", {'mostly ' * int(unsure < 1)}within the error" if unsure > 0.5 else ""


def ahead_on(rows: pd.DataFrame) -> str:
    """Name the datasets whose interval lies above zero."""
    return " and ".join(rows["dataset"][rows["low"] > 0])
