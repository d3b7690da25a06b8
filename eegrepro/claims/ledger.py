"""What a paper prints, against what a run obtains."""

import math
import re
from collections import Counter, defaultdict
from decimal import Decimal

import pandas as pd

from eegrepro.claims import rules
from eegrepro.claims.published import published_rows
from eegrepro.claims.rules import BASES, VERDICTS
from eegrepro.errors import unknown

COLUMNS = ["claim", "source", "published", "obtained", "data", "verdict", "note", "basis", "main"]
_NOT_A_NUMBER = "A printed number is checked only on the paper's own data, by its own procedure."


def with_interval(row: pd.Series, digits: int = 3) -> str:
    """Write a ``difference`` with its interval."""
    reach = f" ({row['low']:+.{digits}f} to {row['high']:+.{digits}f})" if pd.notna(row["low"]) else ""
    return f"{row['difference']:+.{digits}f}{reach}"


def _why_undecided(rows: pd.DataFrame) -> str:
    if not rows[["low", "high"]].to_numpy().any():
        return "The two score alike in every split."
    if (bound := rows["high"].min()) < 0:
        return f"One difference is at most {bound:+.3f}, but does not survive Holm's correction."
    return f"The test cannot tell; the narrowest difference is at most {bound:+.3f}."


def _why_untested(row: dict[str, str]) -> str:
    """No data can check a number whose procedure we had to guess."""
    guessed = row["basis"] == "replication" and row["kind"] not in ("comparison", "timing")
    return _NOT_A_NUMBER if guessed else "Needs data that this run lacks."


def counts_by_basis(claims: pd.DataFrame) -> dict[str, dict[str, int]]:
    """Count verdicts apart for each basis; the counts of two bases mean different things, and are never added."""
    seen = Counter(zip(claims["basis"], claims["verdict"], strict=True))
    counts = {basis: {each: seen[basis, each] for each in VERDICTS if seen[basis, each]} for basis in BASES}
    return {basis: own for basis, own in counts.items() if own}


class Claims:
    """The claims of one paper. Each is ``untested`` until it is checked.

    Attributes
    ----------
    printed
        Each claim's row in ``data/published``.
    findings
        For each main claim, its sentence under a topic. ``find`` sets it.
    in_short
        What the run found, in one or two plain sentences for the front page.
    checked
        The claims in the order in which they were given a verdict.
    """

    def __init__(self, paper: str, data: str) -> None:
        self.paper = paper
        self.printed = {row["claim"]: row for row in published_rows(paper)}
        self.findings: dict[str, dict[str, str]] = defaultdict(dict)
        self.in_short = ""
        self.checked: list[str] = []
        self._withheld: dict[str, str] = {}
        absent = {"obtained": "", "data": data, "verdict": "untested"}
        self._rows = {claim: row | absent | {"note": _why_untested(row)} for claim, row in self.printed.items()}

    def __contains__(self, claim: str) -> bool:
        return claim in self.printed

    def _row(self, claim: str) -> dict[str, str]:
        if claim not in self:
            raise unknown("claim", claim, self.printed)
        return self.printed[claim]

    def statement(self, claim: str) -> str:
        """Return what the paper prints."""
        return self._row(claim)["published"]

    def published(self, claim: str) -> float:
        """Return a printed number."""
        return float(self.statement(claim))

    def standard_error(self, claim: str) -> float:
        """Return one standard error of a printed number."""
        row = self._row(claim)
        return rules.tolerance(row["kind"], self.published(claim), float(row["sd"] or "nan"), float(row["n"] or "nan"))

    def verdict(self, claim: str) -> str:
        return self._rows[claim]["verdict"]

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
            allowed = rules.CLOSE if row["kind"] in ("mean", "sd", "proportion", "auc") else 0.0
            close = abs(obtained - printed) <= allowed * (1 + 1e-9)
            rule = "Close means within one point." if allowed else ""
        else:
            close = bounds[0] - half_digit <= printed <= bounds[1] + half_digit
            rule = f"Rounding of the printed inputs allows {bounds[0]:.4f} to {bounds[1]:.4f}."
        verdict = "exact" if abs(obtained - printed) <= half_digit else "close" if close else "differs"
        if not self._takes_numbers(claim, data):
            verdict, rule = "untested", _NOT_A_NUMBER
        self._record(claim, f"{obtained:.{max(digits, 4) if digits else 0}f}", data, verdict, f"{note} {rule}")

    def best_setting(self, claim: str, accuracy: pd.Series, allowed: float, whole_grid: bool, data: str) -> None:
        """Judge a printed best setting by the ``accuracy`` (by setting) that is lost there: at most ``allowed``.

        A coarse grid can miss a better setting, so it can show that a setting differs, and not that it is close.
        """
        printed, best = self.published(claim), accuracy.idxmax()
        if printed not in accuracy.index:
            return self.skip(claim, data, "The printed setting is not in this run's grid.")
        lost = round(accuracy[best] - accuracy[printed], 9)
        verdict = "exact" if lost < 1e-9 else "close" if lost <= allowed else "differs"
        note = f"The printed setting loses {lost:.4f} to the best of {len(accuracy)}; close means up to {allowed:.4f}."
        if not self._takes_numbers(claim, data):
            verdict, note = "untested", f"{note} {_NOT_A_NUMBER}"
        elif not whole_grid and verdict != "differs":
            verdict, note = "untested", f"{note} A verdict needs the whole grid: use the paper profile."
        self._record(claim, f"{best:g}", data, verdict, note)

    def _takes_numbers(self, claim: str, data: str) -> bool:
        return rules.basis_of(self._row(claim)["basis"], data) in ("arithmetic", "reproduction")

    def class_report(self, subject: str, report: pd.DataFrame, data: str, note: str = "") -> None:
        """Check whichever numbers of ``class_report``'s table are printed, as ``<subject>: positive recall SD``."""
        for row in report.to_dict("records"):
            for metric in ("precision", "recall", "accuracy"):
                name = f"{subject}: {metric}" if metric == "accuracy" else f"{subject}: {row['class']} {metric}"
                for claim, value in ((name, row[metric]), (f"{name} SD", row[f"{metric}_sd"])):
                    if claim in self and not math.isnan(value):  # one repeat has no SD
                        self.number(claim, value, data, note)

    def comparison(self, claim: str, holds: bool, obtained: str, data: str, test: str) -> None:
        """Record a statement that is plainly true or false. One that rests on a test belongs to ``difference``."""
        self.judged(claim, "holds" if holds else "fails", obtained, data, test)

    def difference(self, claim: str, rows: pd.DataFrame, note: str, obtained: str = "") -> None:
        """Judge that each row's ``difference`` is positive, by its interval; under each ``reading``, if it has some."""
        gain = float(self._row(claim)["gain"] or "nan")
        readings = [own for _, own in rows.groupby("reading", sort=False)] if "reading" in rows else [rows]
        verdicts = [rules.by_intervals(own, gain) for own in readings]
        if not math.isnan(gain):
            note += f" The paper's gain is {gain:+.3f}."
        if verdicts[0] == "inconclusive" and readings[0]["high"].notna().all():
            note += f" {_why_undecided(readings[0])}"
        if len(readings) > 1:
            counts = Counter(verdicts)
            note += f" Of {len(readings)} readings it holds under {counts['holds']} and fails under {counts['fails']}."
            others = [
                f"{own['reading'].iloc[0]}: {each}"
                for own, each in zip(readings, verdicts, strict=True)
                if each != verdicts[0]
            ]
            note += f" These choices change it: {'; '.join(others)}." if others else ""
        self._tested(claim, rules.over_readings(verdicts), readings[0], obtained, note)

    def no_difference(self, claim: str, rows: pd.DataFrame, note: str, obtained: str = "") -> None:
        """Judge that each row's difference in accuracy is too small to matter."""
        verdict = rules.within_margin(rows, rules.ACCURACY_MARGIN)
        self._tested(claim, verdict, rows, obtained, f"{note} The margin is {rules.ACCURACY_MARGIN}.")

    def description(self, claim: str, rows: pd.DataFrame, obtained: str) -> None:
        """Judge a statement on which mean is higher: as the paper did on its own data, and by intervals on other."""
        if rows["difference"].isna().any():
            return self.skip(claim, rows["data"].iloc[0], "This run lacks some of the things compared.")
        original = (rows["data"] == "original").all()
        verdict = rules.by_means(rows) if original else rules.by_intervals(rows)
        test = "By the means, as in the paper." if original else "By intervals across subjects."
        narrowest = with_interval(rows.iloc[rows["difference"].argmin()])
        self._tested(claim, verdict, rows, obtained, f"{test} The narrowest lead is {narrowest}.")

    def vague(self, claim: str, points_that_way: bool, obtained: str, data: str) -> None:
        """Record our value for a word such as "highly". Only its direction is judged, and it cannot fail."""
        note = "The paper's word is vague, so only the direction is judged; our value gives the size."
        self.judged(claim, "holds" if points_that_way else "inconclusive", obtained, data, note)

    def inferred(self, claim: str, obtained: str, data: str, tried: str) -> None:
        """Record the outcome of a reading that was inferred from the paper's results."""
        self._record(claim, obtained, data, "untested", f"Inferred from the results, so it earns no verdict. {tried}")

    def _tested(self, claim: str, verdict: str, rows: pd.DataFrame, obtained: str, note: str) -> None:
        obtained = obtained or "; ".join(with_interval(row) for _, row in rows.iterrows())
        where = " and ".join(rows["dataset"].unique()) if "dataset" in rows else "this data"
        self.judged(claim, verdict, obtained, rows["data"].iloc[0], note, where)

    def judged(self, claim: str, verdict: str, obtained: str, data: str, note: str, where: str = "this data") -> None:
        """Record the verdict on a comparison."""
        if self._row(claim)["kind"] not in ("comparison", "timing"):
            raise ValueError(f"{claim!r} is a number, not a comparison.")
        if data == "simulated":
            verdict, note = "untested", f"{note} Simulated data tests no claim."
        elif verdict == "fails" and rules.basis_of(self._row(claim)["basis"], data) == "replication":
            note = f"Does not carry over to {where}. {note}"
        self._record(claim, obtained, data, verdict, note)

    def skip(self, claim: str, data: str, reason: str) -> None:
        """Say why a claim stays untested, where that is not for lack of data."""
        self._record(claim, "", data, "untested", reason)

    def withhold(self, claim: str, reason: str) -> None:
        """Keep a comparison from holding or failing, now or later, since its check is no evidence.

        That is so if a control has failed, if shuffled labels or our own set-up would pass it, at the ceiling, and
        against a rival at chance.
        """
        self._row(claim)
        self._withheld[claim] = reason
        if (row := self._rows[claim])["verdict"] in ("holds", "fails", "inconclusive"):
            self._record(claim, row["obtained"], row["data"], row["verdict"], row["note"])

    def find(self, main: str, sentence: str) -> None:
        """Give a main claim its finding: one sentence that says what, how much and on which data."""
        if main not in (known := {row["main"]: None for row in self.printed.values() if row["main"]}):
            raise unknown("main claim", main, known)
        self.findings[main] = {"finding": sentence}

    def _record(self, claim: str, obtained: str, data: str, verdict: str, note: str) -> None:
        basis = rules.basis_of(self._row(claim)["basis"], data)
        if claim in self._withheld and verdict in ("holds", "fails", "inconclusive"):
            note = re.sub(r"^(No verdict: .*? \| |Does not carry over to .*?\. )", "", note)
            verdict, note = "inconclusive", f"No verdict: {self._withheld[claim]} | {note}"
        self._rows[claim].update(obtained=obtained, data=data, verdict=verdict, note=note.strip(), basis=basis)
        self.checked.append(claim)

    def timed(self) -> list[str]:
        """Return the claims that rest on this run's timings, which no seed fixes."""
        return [claim for claim, row in self.printed.items() if row["kind"] == "timing"]

    def counts(self) -> dict[str, int]:
        """Count the verdicts of all bases together, for programs that read format 1. Reports do not show this."""
        return {verdict: sum(row["verdict"] == verdict for row in self._rows.values()) for verdict in VERDICTS}

    def table(self) -> pd.DataFrame:
        return pd.DataFrame(self._rows.values(), columns=COLUMNS)

    def main(self) -> list[dict]:
        """Return the main claims of the abstract: what the paper says, what we find, and the verdicts behind that."""
        table, found = self.table(), []
        for row in (row for row in published_rows("main_claims") if row["paper"] == self.paper):
            members = table[table["main"] == row["main"]]
            tested = members[members["verdict"] != "untested"]
            listing = "; ".join(f"{each.claim}: {each.obtained}" for each in tested.itertuples())
            plain = "Not tested by this run." if tested.empty else listing if len(tested) <= 2 else "See the claims."
            finding = " ".join(self.findings[row["main"]].values()) or plain
            found.append(
                {"main": row["main"], "says": row["says"], "finding": finding, "verdicts": counts_by_basis(members)}
            )
        return found
