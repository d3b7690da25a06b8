"""What a paper prints, against what a run obtains."""

import csv
import math
from decimal import Decimal

import pandas as pd

from eegrepro.errors import unknown
from eegrepro.locations import SHIPPED

PUBLISHED = SHIPPED / "data" / "published"
COLUMNS = ["claim", "source", "published", "obtained", "data", "verdict", "note"]
VERDICTS = ("exact", "close", "differs", "holds", "fails", "untested")


def published_table(name: str) -> pd.DataFrame:
    """Return a table that a paper prints, such as ``tian2018_tables``."""
    return pd.read_csv(PUBLISHED / f"{name}.csv")


def tolerance(kind: str, value: float, sd: float, n: float) -> float:
    """Return one standard error of a printed number, by its kind; 0 for kinds that have none."""
    if kind == "mean":
        return sd / math.sqrt(n)
    if kind == "sd":
        return value / math.sqrt(2 * (n - 1))
    if kind == "proportion":  # of n test trials
        return math.sqrt(value * (1 - value) / n)
    if kind == "auc":  # Hanley and McNeil's formula, for n trials in two equal classes
        q1, q2 = value / (2 - value), 2 * value**2 / (1 + value)
        return math.sqrt(value * (1 - value) + (n / 2 - 1) * (q1 + q2 - 2 * value**2)) / (n / 2)
    return 0.0


class Claims:
    """The claims of one paper. Each is ``untested`` until the notebook checks it."""

    def __init__(self, paper: str, data: str) -> None:
        self._printed: dict[str, dict[str, str]] = {}
        if (path := PUBLISHED / f"{paper}.csv").exists():
            with path.open(encoding="utf-8", newline="") as stream:
                self._printed = {row["claim"]: row for row in csv.DictReader(stream)}
        absent = {"obtained": "", "data": data, "verdict": "untested", "note": "Needs data that this run lacks."}
        self._rows = {claim: row | absent for claim, row in self._printed.items()}

    def __contains__(self, claim: str) -> bool:
        return claim in self._printed

    def _row(self, claim: str) -> dict[str, str]:
        if claim not in self:
            raise unknown("claim", claim, self._printed)
        return self._printed[claim]

    def statement(self, claim: str) -> str:
        """Return what the paper prints."""
        return self._row(claim)["published"]

    def published(self, claim: str) -> float:
        """Return a printed number."""
        return float(self.statement(claim))

    def number(
        self, claim: str, obtained: float, data: str, note: str = "", bounds: tuple[float, float] | None = None
    ) -> None:
        """Check a printed number. ``bounds`` is what rounding allows one recomputed from printed inputs."""
        row, printed = self._row(claim), self.published(claim)
        digits = -int(Decimal(row["published"]).as_tuple().exponent)
        half_digit = 0.5 * 10.0**-digits * (1 + 1e-9)
        if (row["kind"] == "recomputed") != (bounds is not None):
            raise ValueError(f"{claim!r}: bounds go with the kind 'recomputed', and with no other.")
        if bounds is None:
            allowed = tolerance(row["kind"], printed, float(row["sd"] or "nan"), float(row["n"] or "nan"))
            close = abs(obtained - printed) <= allowed
            rule = f"One standard error is {allowed:.4f}." if allowed else ""
        else:
            close = bounds[0] - half_digit <= printed <= bounds[1] + half_digit
            rule = f"Rounding of the printed inputs allows {bounds[0]:.4f} to {bounds[1]:.4f}."
        verdict = "exact" if abs(obtained - printed) <= half_digit else "close" if close else "differs"
        if data != "original":
            verdict, rule = "untested", "A printed number is checked only on the paper's own data."
        self._record(claim, f"{obtained:.{max(digits, 4) if digits else 0}f}", data, verdict, f"{note} {rule}")

    def class_report(self, subject: str, report: pd.DataFrame, data: str, note: str = "") -> None:
        """Check whichever numbers of ``class_report``'s table are printed, as ``<subject>: positive recall SD``."""
        for row in report.to_dict("records"):
            for metric in ("precision", "recall", "accuracy"):
                name = f"{subject}: {metric}" if metric == "accuracy" else f"{subject}: {row['class']} {metric}"
                for claim, value in ((name, row[metric]), (f"{name} SD", row[f"{metric}_sd"])):
                    if claim in self and not math.isnan(value):  # one repeat has no SD
                        self.number(claim, value, data, note)

    def comparison(self, claim: str, holds: bool, obtained: str, data: str, test: str) -> None:
        """Check a statement such as "A beats B" by the stated ``test``."""
        if self._row(claim)["kind"] not in ("comparison", "timing"):
            raise ValueError(f"{claim!r} is a number, not a comparison.")
        if data == "simulated":
            self._record(claim, obtained, data, "untested", f"{test} Simulated data tests no claim.")
        else:
            self._record(claim, obtained, data, "holds" if holds else "fails", test)

    def skip(self, claim: str, data: str, reason: str) -> None:
        """Say why a claim stays untested, where that is not for lack of data."""
        self._row(claim)
        self._record(claim, "", data, "untested", reason)

    def _record(self, claim: str, obtained: str, data: str, verdict: str, note: str) -> None:
        self._rows[claim].update(obtained=obtained, data=data, verdict=verdict, note=note.strip())

    def timed(self) -> list[str]:
        """Return the claims that rest on this run's timings, which no seed fixes."""
        return [claim for claim, row in self._printed.items() if row["kind"] == "timing"]

    def counts(self) -> dict[str, int]:
        return {verdict: sum(row["verdict"] == verdict for row in self._rows.values()) for verdict in VERDICTS}

    def table(self) -> pd.DataFrame:
        return pd.DataFrame(self._rows.values(), columns=COLUMNS)
