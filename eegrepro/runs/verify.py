"""Comparing a run with the reference run or with another, table by table."""

from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from eegrepro.errors import MissingError, listed
from eegrepro.locations import SHIPPED
from eegrepro.runs import export, provenance

REFERENCE = SHIPPED / "figures"
RELATIVE_TOLERANCE = 1e-5  # tables hold six digits, and the last may round either way
_NO_EFFECT = ("n_jobs", "scheduler", "out_dir", "cache_dir", "data", "data_path")  # the data's hashes speak for two


def verify(run: Path, other: Path = REFERENCE) -> tuple[bool, list[str]]:
    """Say whether every paper in ``run`` has the tables that it has in ``other``, timings aside, and explain."""
    ours, theirs = provenance.finished(run), provenance.finished(other)
    for path, found in ((run, ours), (other, theirs)):
        if not found:
            raise MissingError(f"{path} holds no finished run. Name the folder that `eegrepro run --out` wrote.")
    failed = [path.name.removesuffix(".failed.txt") for path in sorted(run.glob("*.failed.txt"))]
    same, lines = (
        not failed,
        [f"{paper}: its last run failed; any tables of it are from an earlier one." for paper in failed],
    )
    for paper, folder in ours.items():
        if paper not in theirs:
            same = False
            lines.append(f"{paper}: the other run lacks this paper.")
            continue
        records = provenance.read(folder), provenance.read(theirs[paper])
        names = sorted({name for record in records for name in record["files"] if name.endswith(".csv")})
        changes = {name: _table_change(name, (folder, theirs[paper]), records) for name in names}
        changed = [f"  {name}: {change}" for name, change in changes.items() if change]
        lines += [f"{paper}: {len(names) - len(changed)} of {len(names)} tables agree.", *changed]
        if changed:
            same = False
            causes = _causes(*records) or [
                "Nothing recorded explains this: a table was edited, or the processors round differently."
            ]
            lines += [f"  {cause}" for cause in causes]
    if absent := [paper for paper in theirs if paper not in ours]:
        lines.append(f"Not in this run, so not compared: {listed(absent)}.")
    return same, lines


def _untimed(name: str, folder: Path, record: dict[str, Any]) -> pd.DataFrame:
    table = export.read_csv(folder / name)
    if name == "claims.csv" and "claim" in table:
        return table[~table["claim"].isin(record["timed_claims"])]
    return table.drop(columns=record["outputs"].get(name, {}).get("timed", []), errors="ignore")


def _table_change(name: str, folders: tuple[Path, Path], records: tuple[dict, dict]) -> str:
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


def _causes(ours: dict[str, Any], theirs: dict[str, Any]) -> list[str]:
    parameters = _differences(ours["parameters"], theirs["parameters"])
    data = _differences({"kind": ours["data"]}, {"kind": theirs["data"]}).values()
    code = _differences(
        *({key: value for key, value in each["code"].items() if key != "commit"} for each in (ours, theirs))
    )
    found = {
        "The parameters": [text for name, text in parameters.items() if name not in _NO_EFFECT],
        "The data": list(data or _differences(ours["data_sha256"], theirs["data_sha256"])),
        "The package versions": list(_differences(ours["packages"], theirs["packages"]).values()),
        "The code": list(code),
        "The platform": []
        if ours["platform"] == theirs["platform"]
        else [f"{ours['platform']} and {theirs['platform']}"],
    }
    return [f"{what} may explain this: {listed(items, 8)}." for what, items in found.items() if items]
