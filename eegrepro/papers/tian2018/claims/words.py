"""What the checks share: pairs of conditions, and words for data and for differences."""

import pandas as pd

from eegrepro.evaluation.inference import negated
from eegrepro.papers.tian2018.sources import BRIEF, CONTROL, PRIMES

_DATA = {
    "Own": "your data",
    "Simulated": "simulated data",
    "Muse": "a Muse headband's faces and houses",
    BRIEF: "briefly shown faces",
    PRIMES: "masked faces",
    CONTROL: "faces and cars",
}
WEAK = "the test is weak, since the faces were shown for only 17 or 150 ms"


def on(dataset: str, n: int) -> str:
    """Open a sentence with its data."""
    return f"On {_DATA[dataset]} ({n} subjects)"


def oriented(tests: pd.DataFrame, first: str, second: str) -> pd.DataFrame:
    """Return the rows of ``first`` minus ``second``, whichever way round they were tested."""
    same, other = (tests[(tests["first"] == a) & (tests["second"] == b)] for a, b in ((first, second), (second, first)))
    return pd.concat([same, negated(other)]).assign(first=first, second=second)


def gap(row: pd.Series, what: str, unit: str, digits: int, scale: float = 1) -> str:
    """Say for which of two conditions something is lower and by how much or, if the test cannot tell, bound the gap.

    >>> gap(pd.Series({"first": "a", "second": "b", "difference": 2, "low": 1, "high": 3}), "RT", "ms", 0)
    'RT is 2 ms lower for b than for a (95% interval 1 to 3)'
    """
    near, far = (f"{scale * end:.{digits}f}" for end in sorted([abs(row["low"]), abs(row["high"])]))
    lower, higher = (f"{each}" for each in row[["first", "second"]][:: 1 if row["difference"] < 0 else -1])
    if row["low"] * row["high"] <= 0:
        return f"{what} differs between {row['first']} and {row['second']} by at most {far} {unit}"
    size = f"{scale * abs(row['difference']):.{digits}f} {unit}"
    return f"{what} is {size} lower for {lower} than for {higher} (95% interval {near} to {far})"
