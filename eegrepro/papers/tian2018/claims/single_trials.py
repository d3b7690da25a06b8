"""Tian's claim that one trial tells the emotion, and our checks around it."""

import numpy as np
import pandas as pd

from eegrepro.claims import wording
from eegrepro.claims.ledger import Claims
from eegrepro.claims.saved import Tables
from eegrepro.claims.wording import percent
from eegrepro.errors import log
from eegrepro.evaluation.inference import summarise
from eegrepro.papers.tian2018.claims.experiment import main_electrodes
from eegrepro.papers.tian2018.claims.words import WEAK, on
from eegrepro.papers.tian2018.erp_group import NO_TROUGH
from eegrepro.papers.tian2018.sources import PRIMES

LATEST_N170_MS = 260  # with some room for a lag
_EMOTIONS = {"positive", "negative"}
_TELLS, _PRINTED = "Single trials tell the emotion", "L1LR, CA: mean"


def windows(tables: Tables, claims: Claims) -> str:
    rows = tables["feature_windows"].query("dataset == 'Muse' and protocol == 'paper'")
    spans = ", ".join(f"{row.start_ms:.0f}-{row.end_ms:.0f} ms for subject {row.subject}" for row in rows.itertuples())
    late = rows["subject"][rows["start_ms"] > LATEST_N170_MS].astype(str)
    doubt = (
        f" {len(late)} of {len(rows)} start after {LATEST_N170_MS} ms, and are an N170 only if the lag is that long."
    )
    return f"Muse's windows are {spans}.{doubt if len(late) else ''}"


def balanced_accuracies(tables: Tables, dataset: str, protocol: str) -> pd.DataFrame:
    """Return each classifier's mean of sensitivity and specificity, with its interval over subjects."""
    rows = tables["results"].query("dataset == @dataset and protocol == @protocol and metric in ['SE', 'SP']")
    subjects = rows.groupby(["classifier", "split"], sort=False)["value"].mean().reset_index()
    return summarise(subjects, ["classifier"]).set_index("classifier")


def _accuracy(row: pd.Series) -> str:
    return f"{percent(row['mean'])} (95% interval {percent(max(row['low'], 0))} to {percent(min(row['high'], 1))})"


def _one_trial(tables: Tables) -> tuple[pd.Series, list[str], str]:
    """Return the first classifier's balanced accuracy on the best data for emotion, the two classes, and any flaw."""
    if "masked_single_trials" in tables:
        table = tables["masked_single_trials"]
        real, control = table[table["dataset"] == PRIMES], table[table["dataset"] != PRIMES]
        flaw = "" if (control["low"] > 0.5).all() else "the same test misses an effect that was added"
        return pd.Series({**real.iloc[0], "bound": real["high"].max()}), ["positive", "negative"], flaw
    site = main_electrodes(tables).iloc[0]
    row = balanced_accuracies(tables, site["dataset"], "strict").reset_index().iloc[0]
    row = pd.Series({**row, **site[["dataset", "data"]], "bound": row["high"]})
    return row, site["contrast"].split(" minus "), NO_TROUGH if NO_TROUGH in site["doubt"] else ""


def _tells(row: pd.Series, classes: list[str], flaw: str) -> str:
    size = _accuracy(row) if row["low"] > 0.5 else f"at most {percent(min(row['bound'], 1))}"
    task = f"single trials tell {' from '.join(classes)}{' faces' * (set(classes) == _EMOTIONS)}"
    clause = f"{on(row['dataset'], int(row['n']))}, {task} with a balanced accuracy of {size}"
    return clause + (f"; but it gets no verdict, since {flaw}" if flaw else "")


def emotion(tables: Tables, claims: Claims) -> str:
    row, classes, flaw = _one_trial(tables)
    sentence = _tells(row, classes, flaw)
    if set(classes) == _EMOTIONS:
        note = f"{row['classifier']}'s balanced accuracy within subjects, against 50%."
        claims.judged(_TELLS, "holds" if row["low"] > 0.5 else "inconclusive", _accuracy(row), row["data"], note)
        sentence += f", against the paper's {percent(claims.published(_PRINTED))}" * (not flaw)
    else:
        sentence += "; these are not the paper's emotions"
    if flaw:
        claims.withhold(_TELLS, f"{flaw}.")
        log.warning(f"{row['dataset']}: single trials get no verdict, since {flaw}.")
    if row["dataset"] == PRIMES:
        sentence += f"; {WEAK} and each trial is one number"
    claims.find("trials", f"{sentence}.")
    if "masked_single_trials" not in tables:
        return f"{sentence}."
    controls = tables["masked_single_trials"].query("dataset != @PRIMES")
    return f"{sentence}." + "".join(
        f" {each['dataset']}, L1LR scores {_accuracy(each)}." for _, each in controls.iterrows()
    )


def strict(tables: Tables, claims: Claims) -> str:
    if not claims.findings["trials"]:
        emotion(tables, claims)
    gaps = tables["strict_protocol"]
    row = gaps[gaps["dataset"] == gaps["dataset"].iloc[-1]].iloc[0]  # real data comes last
    n = balanced_accuracies(tables, row["dataset"], "strict")["n"].iloc[0]
    return (
        f"{on(row['dataset'], n)}, {row['classifier']} scores {percent(row['paper'])} by the paper's protocol and "
        f"{percent(row['strict'])} by the strict one, a change of {wording.points(row)}."
    )


def _needed(tables: Tables, accuracy: float) -> dict[str, str]:
    """Return for each background, the kindest first, the effect at which the best classifier reaches an accuracy."""
    best, found = tables["effect_size"].groupby(["dataset", "measured"])["mean"].max().reset_index(), []
    for name, own in best.groupby("dataset"):
        size = np.interp(accuracy, own["mean"].cummax(), own["measured"])
        found.append((size, name, f"{'about' if own['mean'].max() >= accuracy else 'over'} {size:.0f} µV"))
    return {name: words for _, name, words in sorted(found)}


def _size(tables: Tables, claims: Claims) -> str:
    printed, real = claims.published(_PRINTED), tables["real_effects"]["microvolts"].mean()
    least = next(iter(_needed(tables, printed).values()))
    return (
        f"In the kindest of our simulations, the paper's {printed:.0%} needs an N170 difference of {least}; "
        f"real faces and cars differ by {real:.1f} µV."
    )


def effect_size(tables: Tables, claims: Claims) -> str:
    more = "".join(f" {name}, {size} is needed." for name, size in _needed(tables, claims.published(_PRINTED)).items())
    null = tables["effect_size"].query("planted == 0")["mean"]
    control = f" With no effect, the classifiers average {percent(null.mean())}." if len(null) else ""
    return _size(tables, claims) + more + control


def scaling(tables: Tables, claims: Claims) -> str:
    together, apart = (row for _, row in tables["scaling_by_class"].iterrows())
    return (
        f"{on(tables['classifier_readings']['dataset'].iloc[0], apart['n'])} with shuffled labels, L1LR has a balanced "
        f"accuracy of {_accuracy(together)} if the classes are scaled together, and of {_accuracy(apart)} if each is "
        "scaled by itself. Nothing shows that the authors did the second."
    )


def conclusion(tables: Tables, claims: Claims) -> str:
    row, classes, flaw = _one_trial(tables)
    first = f"{_tells(row, classes, flaw)}."
    if row["dataset"] == PRIMES and row["low"] <= 0.5 and not flaw:
        first = (
            f"In a weak test on masked faces, one trial tells the emotion at most {percent(row['bound'])} of the time."
        )
    elif row["dataset"] == PRIMES:
        first += " The test is weak."
    claims.in_short = f"{first} {_size(tables, claims)}" if "effect_size" in tables else first
    return claims.in_short
