"""Finished runs in a few plain words and numbers, for the front page."""

from collections import defaultdict
from collections.abc import Mapping
from typing import Any

import pandas as pd

from eegrepro.claims.published import published_rows

Record = Mapping[str, Any]

# The words for and against a claim. The first basis that tested it speaks, so counts are never pooled.
_WORDS = {"reproduction": ("Reproduced", "Not reproduced"), "replication": ("Holds", "Does not carry over")}
_ORDER = ["Reproduced", "Holds", "Partly reproduced", "Partly holds", "Mixed", "Undecided"]
_ORDER += ["Partly does not carry over", "Partly not reproduced", "Does not carry over", "Not reproduced", "Not tested"]
_DATA = {"open": "open data", "own": "your own data", "seed": "SEED", "deap": "DEAP", "simulated": "SIMULATED data"}


def _about(paper: str) -> dict[str, str]:
    return next((row for row in published_rows("papers") if row["paper"] == paper), {})


def name_of(paper: str) -> str:
    return _about(paper).get("name", paper)


def outcome(verdicts: Mapping[str, Mapping[str, int]]) -> tuple[str, str, str]:
    """Return a main claim's basis, the word for its verdicts, and their counts if they are not of one mind.

    >>> outcome({"replication": {"fails": 4, "inconclusive": 5}, "added": {"holds": 9}})
    ('replication', 'Partly does not carry over', '4 of 9 checks, the rest undecided')
    """
    for basis, (good, bad) in _WORDS.items():
        counts = verdicts.get(basis, {})
        for_it = sum(counts.get(each, 0) for each in ("exact", "close", "holds"))
        against = sum(counts.get(each, 0) for each in ("differs", "fails"))
        undecided = counts.get("inconclusive", 0)
        if for_it and against:
            return basis, "Mixed", f"{for_it} for, {against} against, {undecided} undecided"
        if decided := for_it + against:
            word = good if for_it else bad
            if undecided:
                return basis, f"Partly {word.lower()}", f"{decided} of {decided + undecided} checks, the rest undecided"
            return basis, word, ""
        if undecided:
            return basis, "Undecided", ""
    return "", "Not tested", ""


def lead_row(record: Record) -> dict[str, Any]:
    """Return what a paper says, what the run finds (words, each with its topics), a caveat, and the evidence."""
    paper, says, caveats, bases = record["paper"], [], [], set()
    wording = {row["main"]: row for row in published_rows("main_claims") if row["paper"] == paper}
    found = defaultdict(list)
    for claim in record["main_claims"]:
        words = wording.get(claim["main"], {})
        basis, word, detail = outcome(claim["verdicts"])
        topic = words.get("topic") or claim["main"]
        says.append(words.get("in_short") or claim["says"])
        found[word].append(f"{topic} ({detail})" if detail else topic)
        bases.add(basis)
        if "inconclusive" in claim["verdicts"].get("added", {}) and words.get("caveat"):
            caveats.append(words["caveat"])
    data = _about(paper).get("open_data") if record["data"] == "open" else None
    tested_by = " and ".join(basis for basis in _WORDS if basis in bases) or "no test"
    return {
        "paper": paper,
        "name": name_of(paper),
        "says": " ".join(says) or "This run records no main claims.",
        "found": [(word, "; ".join(found[word])) for word in _ORDER if word in found],
        "caveat": " ".join(caveats),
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
