"""Comparing a run with the reference run or with another, table by table."""

from collections import defaultdict
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from eegrepro.errors import MissingError, listed
from eegrepro.locations import SHIPPED
from eegrepro.runs import export, provenance

REFERENCE = SHIPPED / "figures"
STANDARD = "standard"  # the reference's folder for the tables of that profile
RELATIVE_TOLERANCE = 1e-5  # tables hold six digits, and the last may round either way
_NO_EFFECT = ("n_jobs", "scheduler", "out_dir", "cache_dir", "data", "data_path")  # the data's hashes speak for two


@dataclass(frozen=True)
class _Comparison:
    tables: int
    changed: dict[str, str]
    settings: str  # those that differ, if any table does
    causes: list[str]


def _counterparts(run: dict[str, Path], other: Path) -> dict[str, Path]:
    """Return the papers of ``other``. Of the reference's two profiles, each paper gets the one that it ran by."""
    theirs = provenance.finished(other)
    if other.resolve() == REFERENCE.resolve():
        for paper, folder in provenance.finished(REFERENCE / STANDARD).items():
            if paper in run and provenance.read(run[paper])["profile"] != "paper":
                theirs[paper] = folder
    return theirs


def _compare(ours: Path, theirs: Path) -> _Comparison:
    records = provenance.read(ours), provenance.read(theirs)
    names = sorted({name for record in records for name in record["files"] if name.endswith(".csv")})
    changed = {name: change for name in names if (change := _table_change(name, (ours, theirs), records))}
    unexplained = ["Nothing recorded explains this: a table was edited, or the processors round differently."]
    return _Comparison(len(names), changed, _settings(*records) if changed else "", _causes(*records) or unexplained)


def verify(run: Path, other: Path = REFERENCE) -> tuple[bool, list[str]]:
    """Say whether every paper in ``run`` has the tables that it has in ``other``, timings aside, and explain."""
    ours = provenance.finished(run)
    theirs = _counterparts(ours, other)
    for path, found in ((run, ours), (other, theirs)):
        if not found:
            raise MissingError(f"{path} holds no finished run. Name the folder that `eegrepro run --out` wrote.")
    failed = [path.name.removesuffix(".failed.txt") for path in sorted(run.glob("*.failed.txt"))]
    lines = [f"{paper}: its last run failed; any tables of it are from an earlier one." for paper in failed]
    lines += [f"{paper}: the other run lacks this paper." for paper in ours if paper not in theirs]
    compared = {paper: _compare(folder, theirs[paper]) for paper, folder in ours.items() if paper in theirs}
    same = not lines and not any(each.changed for each in compared.values())
    for paper, each in compared.items():
        if not each.settings:
            lines.append(f"{paper}: {each.tables - len(each.changed)} of {each.tables} tables agree.")
            lines += [f"  {name}: {change}" for name, change in each.changed.items()]
            lines += [f"  {cause}" for cause in each.causes if each.changed]
    if unlike := _unlike(compared):
        lines.append(f"Other settings, so no match is expected: {unlike}.")
    if absent := [paper for paper in theirs if paper not in ours]:
        lines.append(f"Not in this run, so not compared: {listed(absent)}.")
    return same, lines


def in_one_line(out: Path, papers: Sequence[str]) -> str:
    """Say whether these papers' runs in ``out`` match the reference. Empty if the reference has none of them."""
    ours = {paper: out / paper for paper in papers}
    theirs = _counterparts(ours, REFERENCE)
    compared = {paper: _compare(folder, theirs[paper]) for paper, folder in ours.items() if paper in theirs}
    alike = {paper: each for paper, each in compared.items() if not each.settings}
    tables, changed = sum(each.tables for each in alike.values()), sum(len(each.changed) for each in alike.values())
    sentences = []
    if changed:
        where = listed([paper for paper, each in alike.items() if each.changed])
        sentences.append(f"Differs from the reference run in {changed} of {tables} tables, of {where}.")
        sentences.append("`eegrepro verify` on this folder shows where, and what may explain it.")
    elif alike:
        sentences.append(f"Matches the reference run: all {tables} tables of {listed(alike)} agree.")
    if unlike := _unlike(compared):
        sentences.append(f"Other settings than the reference run, so no match is expected: {unlike}.")
    return " ".join(sentences)


def _unlike(compared: dict[str, _Comparison]) -> str:
    by_settings = defaultdict(list)
    for paper, each in compared.items():
        by_settings[each.settings].append(paper)
    return "; ".join(f"{settings} in {listed(papers)}" for settings, papers in by_settings.items() if settings)


def _untimed(name: str, folder: Path, record: dict[str, Any]) -> pd.DataFrame:
    table = export.read_csv(folder / name)
    if name == "claims.csv" and "claim" in table:
        return table[~table["claim"].isin(record["timed_claims"])]
    return table.drop(columns=record["outputs"].get(name, {}).get("timed", []), errors="ignore")


def _table_change(name: str, folders: tuple[Path, Path], records: tuple[dict, dict]) -> str:
    with suppress(OSError):
        if (folders[0] / name).read_bytes() == (folders[1] / name).read_bytes():
            return ""
    tables = []
    for side, folder, record in zip(("this", "the other"), folders, records, strict=True):
        try:
            tables.append(_untimed(name, folder, record))
        except (OSError, ValueError):
            return f"missing or unreadable in {side} run"
    if name == "claims.csv" and records[0]["eegrepro_format"] != records[1]["eegrepro_format"]:
        tables = [table.drop(columns=["basis", "main"], errors="ignore") for table in tables]  # format 1 lacks them
    ours, theirs = tables
    if list(ours) != list(theirs):
        return f"the columns differ ({listed(sorted(set(ours) ^ set(theirs))) or 'in order'})"
    if len(ours) != len(theirs):
        return f"{len(ours)} rows here, {len(theirs)} there"
    a, b = (table.apply(pd.to_numeric, errors="coerce").to_numpy(float) for table in tables)
    differs = (ours.to_numpy() != theirs.to_numpy()) & ~np.isclose(a, b, rtol=RELATIVE_TOLERANCE, atol=1e-10)
    if not differs.any():
        return ""
    row, column = np.argwhere(differs)[0]
    first = f"line {ours.index[row] + 2}, {ours.columns[column]}: "
    first += f"{ours.iat[row, column]!r} here, {theirs.iat[row, column]!r} there"
    return f"{differs.sum()} cells differ, in {listed(ours.columns[differs.any(axis=0)], 6)}; the first is {first}"


def _differences(ours: dict[str, Any], theirs: dict[str, Any]) -> dict[str, str]:
    keys = [key for key in ours | theirs if ours.get(key) != theirs.get(key)]
    return {key: f"{key} ({str(ours.get(key))[:40]} here, {str(theirs.get(key))[:40]} there)" for key in keys}


def _settings(ours: dict[str, Any], theirs: dict[str, Any]) -> str:
    """Name the settings that differ. The data and the profile decide many others, so they stand alone."""
    chief = _differences(*({name: each[name] for name in ("data", "profile")} for each in (ours, theirs)))
    shared = [name for name in ours["parameters"] if name in theirs["parameters"] and name not in _NO_EFFECT]
    for first, second in ((ours, theirs), (theirs, ours)):  # older records hold None for what a notebook filled in
        shared = [name for name in shared if name not in first.get("filled_in", ()) or second["parameters"][name]]
    parameters = _differences(*({name: each["parameters"][name] for name in shared} for each in (ours, theirs)))
    found = list((chief or parameters).values())
    return listed(found, 3) if found else ""


def _causes(ours: dict[str, Any], theirs: dict[str, Any]) -> list[str]:
    hashes = ("version", "library_sha256", "notebook_sha256")
    code = _differences(*({key: each["code"].get(key) for key in hashes} for each in (ours, theirs)))
    blas = _differences({"BLAS": ours.get("blas")}, {"BLAS": theirs.get("blas")})
    found = {
        "The data": list(_differences(ours["data_sha256"], theirs["data_sha256"])),
        "The package versions": list(_differences(ours["packages"], theirs["packages"]).values()),
        "The code": list(code),
        "The processor's rounding": list(blas.values()) if "blas" in ours and "blas" in theirs else [],
        "The platform": []
        if ours["platform"] == theirs["platform"]
        else [f"{ours['platform']} and {theirs['platform']}"],
    }
    return [f"{what} may explain this: {listed(items, 8)}." for what, items in found.items() if items]
