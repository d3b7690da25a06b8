"""Tian's claims on classifying single trials."""

import numpy as np
import pandas as pd

from eegrepro.claims import wording
from eegrepro.claims.ledger import Claims, with_interval
from eegrepro.claims.saved import Tables
from eegrepro.evaluation.inference import estimate
from eegrepro.papers.tian2018.claims.experiment import oriented

LATEST_N170_MS = 260  # with some room for a lag


def windows(tables: Tables, claims: Claims) -> str:
    rows = tables["feature_windows"].query("dataset == 'Muse' and protocol == 'paper'")
    spans = ", ".join(f"{row.start_ms:.0f}-{row.end_ms:.0f} ms for subject {row.subject}" for row in rows.itertuples())
    late = rows["subject"][rows["start_ms"] > LATEST_N170_MS].astype(str)
    doubt = (
        f" {len(late)} of {len(rows)} start after {LATEST_N170_MS} ms, and are an N170 only if the lag is that long."
    )
    return f"Muse's windows are {spans}.{doubt if len(late) else ''}"


def _leads(tests: pd.DataFrame, pairs: list[tuple[str, str]]) -> pd.DataFrame:
    found = [oriented(tests, *pair).assign(first=pair[0], second=pair[1]) for pair in pairs]
    return pd.concat(found).sort_index() if all(map(len, found)) else tests[:0]


def classifiers(tables: Tables, claims: Claims) -> str:
    readings = tables["classifier_readings"]
    name, real = readings["dataset"].iloc[0], readings["data"].iloc[0] != "simulated"
    test = "Paired t-tests of accuracy across subjects, by the paper's protocol."
    sentences = []
    if len(best := _leads(readings, [("L1LR", "RBF-SVM"), ("L1LR", "LDA")])):
        claims.difference("L1LR generalises best", best, test)
        claims.difference("LDA generalises worst", _leads(readings, [("L1LR", "LDA"), ("RBF-SVM", "LDA")]), test)
        default = best[best["reading"] == best["reading"].iloc[0]]
        leads = ", and over ".join(f"{row['second']} is {with_interval(row)}" for _, row in default.iterrows())
        sentences.append(f"On {name}, L1LR's lead in accuracy over {leads}.")
        claims.findings["L1LR"] |= {"accuracy": sentences[-1]} if real else {}
    times = tables["classifier_time_ratios"].query("dataset == @name and protocol == 'paper'")
    if len(slower := _leads(times, [("RBF-SVM", "L1LR"), ("RBF-SVM", "LDA")])):
        factors = " and ".join(
            f"{np.exp(row.difference):.0f} times as long as {row.second}" for row in slower.itertuples()
        )
        claims.difference("The tuned SVM is slowest", slower, "Paired t-tests of the logarithm of time.", factors)
        sentences.append(f"On {name}, the RBF-SVM takes {factors}.")
        claims.findings["time"] |= {"time": sentences[-1]} if real else {}
    edges = tables["grid_edges"].query("dataset == @name")
    sentences += [
        f"{row.classifier}'s search ends at an edge of its grid in {row.at_edge:.0%} of folds."
        for row in edges.itertuples()
    ]
    return " ".join(sentences)


def strict(tables: Tables, claims: Claims) -> str:
    results = tables["results"].query("protocol == 'strict' and classifier == 'L1LR' and metric == 'AUC'")
    first = tables["fig3_electrode_tests"].iloc[0]
    own = results[results["dataset"] == first["dataset"]]
    if len(own) and set(first["contrast"].split(" minus ")) == {"positive", "negative"}:
        above = estimate(own["value"] - 0.5)
        verdict, obtained = "holds" if above["low"] > 0 else "inconclusive", f"AUC {own['value'].mean():.3f}"
        claims.judged(
            "Single trials tell the emotion", verdict, obtained, first["data"], "L1LR's strict AUC against 0.5."
        )
    gaps = tables["strict_protocol"]
    return wording.protocol_change(
        gaps[gaps["classifier"] == gaps["classifier"].iloc[0]].assign(method=gaps["classifier"])
    )


def _needed(curve: pd.DataFrame, accuracy: float) -> float:
    """Return the effect at which a curve first reaches an accuracy, between the sizes tried; NaN if it never does."""
    curve = curve.sort_values("measured")
    rising = np.maximum.accumulate(curve["mean"].to_numpy())
    return float(np.interp(accuracy, rising, curve["measured"], right=np.nan))


def effect_size(tables: Tables, claims: Claims) -> str:
    growth, real = tables["effect_size"], tables["real_effects"]["microvolts"]
    printed = claims.published("L1LR, CA: mean")
    best = growth.groupby(["dataset", "measured"], sort=False)["mean"].max().reset_index()  # the kindest to the paper
    needed = {name: _needed(curve, printed) for name, curve in best.groupby("dataset", sort=False)}
    sizes = " and ".join(
        f"{'more than we planted' if np.isnan(size) else f'{size:.1f} µV'} {name[0].lower()}{name[1:]}"
        for name, size in needed.items()
    )
    least = np.nanmin([*needed.values(), np.inf])
    reaching = (
        f", and {(real >= least).sum()} of {len(real)} subjects reach {least:.1f} µV" if np.isfinite(least) else ""
    )
    finding = (
        f"With a simulated N170 in real EEG, the best classifier reaches {printed} at a difference of {sizes}. "
        f"Real faces differ from cars by {real.mean():.1f} µV on average{reaching}."
    )
    claims.findings["trials"]["size"] = f"No open data tests this. {finding}"
    null = growth[growth["planted"] == 0].groupby("dataset", sort=False)["mean"].mean()
    return finding + (
        f" With no effect, accuracy is {' and '.join(f'{each:.3f}' for each in null)}." if len(null) else ""
    )


def conclusion(tables: Tables, claims: Claims) -> str:
    openings = {
        "N170": "That the N170 differs between positive and negative faces",
        "trials": "That one trial tells them apart",
        "L1LR": "That L1LR is the most accurate and LDA the least",
        "time": "That the tuned SVM is the slowest",
    }
    return wording.outcomes(claims, openings)
