"""`python -m tools.same_findings RUN OTHER` says whether two runs have the same accuracies and verdicts.

Other numbers may differ in their last digits between processors. Verdicts that rest on timings are left out.
"""

import sys
from pathlib import Path

import pandas as pd

from eegrepro.runs import export, provenance


def findings(folder: Path) -> pd.Series:
    """Return a paper's accuracies and verdicts, each under a name."""
    results, claims = (export.read_csv(folder / name) for name in ("results.csv", "claims.csv"))
    accuracies = results[results["metric"] == "accuracy"]
    names = [", ".join(row) for row in accuracies.drop(columns="value").to_numpy()]
    verdicts = claims[~claims["claim"].isin(provenance.read(folder)["timed_claims"])].set_index("claim")["verdict"]
    return pd.concat([accuracies["value"].set_axis(names), verdicts])


def differences(run: Path, other: Path) -> list[str]:
    """Return a line for each accuracy or verdict that two runs do not share."""
    ours, theirs = provenance.finished(run), provenance.finished(other)
    if not ours or ours.keys() != theirs.keys():
        return ["The two folders do not hold the same finished papers."]
    pairs = {paper: [set(findings(side[paper]).items()) for side in (ours, theirs)] for paper in ours}
    return [f"{paper}: {name}: {value}" for paper, (a, b) in pairs.items() for name, value in sorted(a ^ b)]


if __name__ == "__main__":
    lines = differences(*map(Path, sys.argv[1:]))
    print("\n".join(lines) or "Every accuracy and verdict agrees.")
    sys.exit(bool(lines))
