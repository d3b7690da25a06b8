"""The parts of a finding: one sentence that says what, how much and on which data."""

from collections.abc import Iterable

import pandas as pd


def series(parts: Iterable[str], word: str = "and") -> str:
    """List the distinct parts as a sentence does.

    >>> series(["a", "b", "a", "c"]), series(["a"])
    ('a, b and c', 'a')
    """
    *most, last = dict.fromkeys(parts)
    return f"{', '.join(most)} {word} {last}" if most else last


def span(values: pd.Series, form: str) -> str:
    """Write the range of some values, or one value if they look alike."""
    return " to ".join(dict.fromkeys(format(each, form) for each in (values.min(), values.max())))


def percent(share: float) -> str:
    """Write an accuracy.

    >>> percent(0.8333)
    '83.3%'
    """
    return f"{100 * share:.1f}%"


def signed(share: float, digits: int = 1) -> str:
    """Write a difference in accuracy as points, without the word.

    >>> signed(-0.0123), signed(-0.0001)
    ('−1.2', '0.0')
    """
    points = round(100 * share, digits)
    return f"{points:+.{digits}f}".replace("-", "−") if points else f"{0:.{digits}f}"


def points(row: pd.Series, digits: int = 1) -> str:
    """Write a row's ``difference`` in accuracy with its interval.

    >>> points(pd.Series({"difference": 0.014, "low": -0.007, "high": 0.035}))
    '+1.4 points (95% interval −0.7 to +3.5)'
    """
    reach = f" (95% interval {signed(row['low'], digits)} to {signed(row['high'], digits)})"
    return f"{signed(row['difference'], digits)} points{reach if pd.notna(row['low']) else ''}"


def lead(first: str, second: str, row: pd.Series, digits: int = 1) -> str:
    """Say by how much ``first`` leads or trails in accuracy or, if the test cannot tell, bound its lead.

    >>> lead("A", "B", pd.Series({"difference": -0.02, "low": -0.03, "high": -0.01}))
    'A trails B by 2.0 points (95% interval 1.0 to 3.0)'
    >>> lead("A", "B", pd.Series({"difference": 0.002, "low": -0.004, "high": 0.008}))
    'A leads B by at most 0.8 points (the estimate is +0.2, and it may trail by 0.4)'
    """
    size, low, high = (f"{100 * min(abs(row[name]), 1):.{digits}f}" for name in ("difference", "low", "high"))
    if pd.isna(row["low"]):
        return f"{first} minus {second} is {points(row, digits)}, from too few splits for an interval"
    if row["low"] > 0:
        return f"{first} leads {second} by {size} points (95% interval {low} to {high})"
    if row["high"] < 0:
        return f"{first} trails {second} by {size} points (95% interval {high} to {low})"
    estimate = signed(row["difference"], digits)
    return f"{first} leads {second} by at most {high} points (the estimate is {estimate}, and it may trail by {low})"


def against_chance(row: pd.Series) -> str:
    """Write a row of ``above_chance``.

    >>> against_chance(pd.Series({"mean": 0.546, "low": 0.016, "high": 0.075, "chance": 0.5}))
    'a balanced accuracy of 54.6% (95% interval 51.6% to 57.5%; chance is 50.0%)'
    """
    low, high = (percent(min(max(row["chance"] + row[end], 0), 1)) for end in ("low", "high"))
    reach = f"95% interval {low} to {high}; " if pd.notna(row["low"]) else ""
    return f"a balanced accuracy of {percent(row['mean'])} ({reach}chance is {percent(row['chance'])})"
