"""A grid of papers and parameters, each run into a folder of its own, and gathered for comparison."""

import hashlib
import itertools
import json
import math
import re
from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import pandas as pd
from markupsafe import Markup

from eegrepro.errors import InputError, MissingError, unknown
from eegrepro.runs import export, provenance, report
from eegrepro.runs.execute import checked, execute, require_inputs
from eegrepro.runs.files import write_whole, writing
from eegrepro.runs.folder import prepare
from eegrepro.runs.papers import Paper, find, papers
from eegrepro.runs.parameters import plain_data
from eegrepro.runs.run import RESULT_COLUMNS

MAX_PLAN_BYTES = 100_000
MAX_RUNS = 1000
_NO_EFFECT = ("n_jobs", "scheduler", "cache_dir")
_TABLES = {"results.csv": "run,paper,settings,dataset", "runs.csv": "run,paper,settings,status"}


@dataclass(frozen=True)
class Job:
    """One run. Its ``name`` depends on its own settings alone, so an edited plan finds it in the same folder."""

    name: str
    paper: Paper
    settings: str
    values: dict[str, Any]


def read_plan(path: Path, overrides: Mapping[str, Any]) -> list[Job]:
    """Return the runs of a plan, all checked. Paths in it start from its folder."""
    if not path.is_file():
        raise MissingError(f"There is no plan {path}. Check the path.")
    if path.stat().st_size > MAX_PLAN_BYTES:
        raise InputError(f"{path.name} is over {MAX_PLAN_BYTES:,} bytes, the limit for a plan. Split it.")
    content = path.read_bytes()
    try:
        plan = plain_data(content.decode("utf-16" if content[:2] in (b"\xff\xfe", b"\xfe\xff") else "utf-8-sig"))
    except UnicodeDecodeError as error:
        raise InputError(f"{path.name} is not Unicode text. Save it as UTF-8.") from error
    blocks = [_block(block) for block in (plan if isinstance(plan, list) and plan else [plan])]
    count = sum(len(names) * math.prod(map(len, grid.values())) for names, _, grid in blocks)
    if count > MAX_RUNS:
        raise InputError(f"{path.name} expands to {count:,} runs; the limit is {MAX_RUNS:,}. Split it.")
    jobs = [
        _job(find(name, path.parent), fixed, dict(zip(grid, point, strict=True)), overrides, path.parent)
        for names, fixed, grid in blocks
        for name in names
        for point in itertools.product(*grid.values())
    ]
    if twice := [job for place, job in enumerate(jobs) if job.name in {each.name for each in jobs[:place]}]:
        raise InputError(f"The plan has the run {twice[0].paper.key} {twice[0].settings} twice. Keep one.")
    return jobs


def _block(block: Any) -> tuple[list[str], dict[str, Any], dict[str, list]]:
    if not isinstance(block, dict):
        raise InputError("A plan has the keys papers, parameters and grid, or is a list of such plans.")
    for key in block:
        if key not in ("papers", "parameters", "grid"):
            raise unknown("key in the plan", key, ("papers", "parameters", "grid"))
    names, fixed, grid = block.get("papers", list(papers())), block.get("parameters") or {}, block.get("grid") or {}
    names = [names] if isinstance(names, str) else names
    if not (isinstance(names, list) and names and all(isinstance(name, str) for name in names)):
        raise InputError(f"`papers` must list papers, as in [{', '.join(papers())}].")
    if not (isinstance(fixed, dict) and isinstance(grid, dict)):
        raise InputError("`parameters` and `grid` must map names to values, as in {seed: 1} and {seed: [1, 2]}.")
    for name, values in grid.items():
        if name in _NO_EFFECT:
            raise InputError(f"{name} changes no result, so it cannot be in `grid`. Move it to `parameters`.")
        if name in fixed or not (isinstance(values, list) and values):
            raise InputError(f"{name} must have a list of values in `grid`, or one value in `parameters`; not both.")
    return names, fixed, grid


def _job(paper: Paper, fixed: dict[str, Any], point: dict[str, Any], overrides: Mapping[str, Any], base: Path) -> Job:
    values = checked(paper, {**fixed, **point, **overrides}, base)
    own = {name: value for name, value in (fixed | point).items() if name not in _NO_EFFECT}
    digest = hashlib.sha256(json.dumps([paper.path.name, own], sort_keys=True).encode()).hexdigest()[:8]
    shown = {name: own[name] if paper.parameters()[name].rule == "path" else values[name] for name in own}
    slug = re.sub(r"[^A-Za-z0-9.]+", "-", " ".join(f"{name} {shown[name]}" for name in point if name in shown))
    name = "_".join(filter(None, [paper.key, slug[:60].strip("-."), digest]))
    return Job(name, paper, ", ".join(f"{key}={value}" for key, value in shown.items()), values)


def run_batch(jobs: list[Job], out: Path) -> dict[str, str]:
    """Run every job, whatever becomes of the others, and return the reason for each that failed."""
    prepare(out)
    for name, start in _TABLES.items():
        if (out / name).exists() and not (out / name).read_bytes().startswith(start.encode()):
            raise InputError(f"{out / name} was not written by a batch. Move it, or choose another folder (--out).")
    outcomes: dict[str, str | None] = {}
    # Gathered tables stay until a run ends; the page says from the start that the batch is under way.
    _write_page(jobs, outcomes, pd.DataFrame(), out)
    for number, job in enumerate(jobs, 1):
        print(f"[{number}/{len(jobs)}] {job.paper.key} {job.settings}", flush=True)
        try:
            require_inputs(job.paper, job.values)
            outcomes[job.name] = execute(job.paper, job.values, out / job.name)
        except InputError as error:
            outcomes[job.name] = str(error)
        _gather(jobs, outcomes, out)
    return {name: reason for name, reason in outcomes.items() if reason}


def _status(jobs: list[Job], outcomes: dict[str, str | None]) -> pd.DataFrame:
    states = ["waiting" if job.name not in outcomes else "failed" if outcomes[job.name] else "finished" for job in jobs]
    rows = [
        (job.name, job.paper.key, job.settings, state, outcomes.get(job.name) or "")
        for job, state in zip(jobs, states, strict=True)
    ]
    return pd.DataFrame(rows, columns=["run", "paper", "settings", "status", "reason"])


def _gather(jobs: list[Job], outcomes: dict[str, str | None], out: Path) -> None:
    """Write the tables and the page from the runs that finished in this batch, and from no earlier one."""
    columns = ["run", "paper", "settings", *RESULT_COLUMNS]
    tables = [
        export.read_csv(out / job.name / job.paper.key / "results.csv").assign(
            run=job.name, paper=job.paper.key, settings=job.settings
        )
        for job in jobs
        if outcomes.get(job.name, "waiting") is None
    ]
    results = pd.concat([pd.DataFrame(columns=columns), *tables])[columns]
    with writing(out):
        write_whole(out / "results.csv", export.csv_text(results).encode())
        write_whole(out / "runs.csv", export.csv_text(_status(jobs, outcomes)).encode())
    _write_page(jobs, outcomes, results, out)


def _write_page(jobs: list[Job], outcomes: dict[str, str | None], results: pd.DataFrame, out: Path) -> None:
    runs = _status(jobs, outcomes).to_dict("records")
    for run in runs:
        run["record"] = provenance.read(out / run["run"] / run["paper"]) if run["status"] == "finished" else None
    comparisons = {}
    for paper, rows in results[results["metric"] == "accuracy"].groupby("paper", sort=False) if len(results) else []:
        numbers = {run["run"]: number for number, run in enumerate(runs, 1)}
        rows = rows.assign(value=pd.to_numeric(rows["value"]), run=rows["run"].map(numbers))
        wide = rows.pivot_table("value", ["dataset", "data", "method", "classifier", "protocol"], "run", sort=False)
        comparisons[paper] = Markup(export.html(wide.add_prefix("run ").rename_axis(columns=None).reset_index()))
    with writing(out):
        report.write_page(out / "index.html", "batch.html", runs=runs, comparisons=comparisons)
