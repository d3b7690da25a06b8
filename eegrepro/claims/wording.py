"""Sentences about tables of differences, which several papers' checks share."""

import pandas as pd

from eegrepro.claims.ledger import Claims, with_interval


def tally(rows: pd.DataFrame, things: str = "comparisons") -> str:
    """Count the intervals on either side of zero, and give the range of the differences."""
    ahead, behind = (rows["low"] > 0).sum(), (rows["high"] < 0).sum()
    return (
        f"ahead in {ahead} of {len(rows)} {things}, behind in {behind} and undecided in {len(rows) - ahead - behind} "
        f"(differences from {rows['difference'].min():+.3f} to {rows['difference'].max():+.3f})"
    )


def each(rows: pd.DataFrame, column: str = "second") -> str:
    """List the differences with their intervals."""
    return "; ".join(f"{row[column]} {with_interval(row)}" for _, row in rows.iterrows())


def protocol_change(gaps: pd.DataFrame) -> str:
    """Describe rows of ``protocol_gap``."""
    return " ".join(
        f"On {row.dataset}, {row.method} goes from {row.paper:.3f} to {row.strict:.3f}; chance is {row.chance:.3f}."
        for row in gaps.itertuples()
    )


def outcomes(claims: Claims, openings: dict[str, str]) -> str:
    """Finish a sentence for each main claim with the verdicts of its replications."""
    words = {"holds": "holds", "inconclusive": "cannot be decided", "fails": "does not carry over"}
    sentences = []
    for main in claims.main():
        counts = {words[each]: n for each, n in main["verdicts"].get("replication", {}).items() if each in words}
        outcome = next(iter(counts), "is not tested by this run")
        if len(counts) > 1:
            first, *rest = (f"{word} in {n}" for word, n in counts.items())
            outcome = ", and ".join([f"{first} of {sum(counts.values())} tests", *rest])
        sentences.append(f"{openings[main['main']]} {outcome}.")
    return " ".join(sentences)
