"""The ``eegrepro`` command. Each subcommand imports what it needs, so that ``--help`` is quick."""

import argparse
import signal
import sys
from collections.abc import Sequence
from pathlib import Path

from eegrepro import __version__
from eegrepro.errors import InputError, unknown

_FLAGS = {"profile": "profile", "data": "data", "data_path": "data_path", "jobs": "n_jobs", "scheduler": "scheduler"}
_READING = {
    "label_column": ("text", "the column of events.tsv or participants.tsv that holds the classes"),
    "trial_seconds": ("number >0", "the length of trials whose events have no duration"),
    "bids_tasks": ("list of text", "read only these tasks"),
    "subjects": ("list of text", "read only these subjects"),
    "channels": ("list of text", "use only these channels"),
    "resample_hz": ("number >0", "resample to this rate"),
    "encoding": ("text", "the code page of tables and annotations"),
    "events": ("map of text", "from event names or codes to conditions, for event-related analysis"),
}


def _given(args: argparse.Namespace) -> dict[str, str]:
    """Gather the parameters from flags and from ``-p``."""
    flagged = [(name, getattr(args, flag)) for flag, name in _FLAGS.items() if getattr(args, flag, None)]
    given: dict[str, str] = {}
    for name, value in [*flagged, *getattr(args, "parameter", [])]:
        if given.setdefault(name, value) != value:
            raise InputError(f"{name} is given twice, as {given[name]!r} and {value!r}. Keep one.")
    return given


def _run(args: argparse.Namespace) -> int:
    from eegrepro.runs.execute import checked, require_inputs
    from eegrepro.runs.papers import find, papers
    from eegrepro.runs.together import execute_all
    from eegrepro.runs.verify import in_one_line

    chosen = [find(name) for name in dict.fromkeys(args.papers)] or list(papers().values())
    if twice := [paper.key for paper in chosen if [each.key for each in chosen].count(paper.key) > 1]:
        raise InputError(f"Two notebooks would write to {twice[0]}/. Run them into different folders (--out).")
    given = _given(args)
    out = Path(args.out or given.pop("out_dir", "results")).expanduser()
    known = {paper: paper.parameters() for paper in chosen}
    for name in given:
        takers = [paper.key for paper in chosen if name in known[paper]]
        if not takers:
            raise unknown("parameter", name, {each: None for names in known.values() for each in names})
        if len(takers) < len(chosen):
            print(f"{name} applies to {', '.join(takers)} only.")
    values = {paper: checked(paper, {k: v for k, v in given.items() if k in known[paper]}) for paper in chosen}
    for paper in chosen:
        require_inputs(paper, values[paper])
    failed = set()
    for paper, reason in execute_all(values, out):
        if reason:
            failed.add(paper)
            print(f"{paper.key} failed: {reason}", file=sys.stderr)
    print(f"{len(chosen) - len(failed)} of {len(chosen)} finished. Report: {out / 'index.html'}")
    shipped = [paper.key for paper in chosen if paper in papers().values() and paper not in failed]
    if match := in_one_line(out, shipped):
        print(match)
    return int(bool(failed))


def _inspect(args: argparse.Namespace) -> int:
    from eegrepro.datasets.files.inspection import inspect
    from eegrepro.runs.parameters import Parameter

    given = _given(args) | {name: getattr(args, name) for name in _READING if getattr(args, name) is not None}
    for name in given:
        if name not in _READING:
            raise unknown("reading option", name, _READING)
    values = {name: Parameter(name, None, _READING[name][0], "").convert(value) for name, value in given.items()}
    print("\n".join(inspect(args.path, values.pop("resample_hz", None), **values)))
    return 0


def _fetch(args: argparse.Namespace) -> int:
    from eegrepro.datasets.named.downloads import entries, fetch, registry

    names = args.datasets or [name for name in registry() if not name.endswith("_more")]
    counts = {name: len(entries(name)) for name in names}
    for name, count in counts.items():
        print(f"{name}: {count} files checked in {fetch(name)}")
    return 0


def _batch(args: argparse.Namespace) -> int:
    from eegrepro.runs.batch import read_plan, run_batch

    jobs, out = read_plan(args.plan, _given(args)), args.out.expanduser()
    failures = run_batch(jobs, out)
    for name, reason in failures.items():
        print(f"{name} failed: {reason}", file=sys.stderr)
    print(f"{len(jobs) - len(failures)} of {len(jobs)} finished. Report: {out / 'index.html'}")
    return int(bool(failures))


def _list(args: argparse.Namespace) -> int:
    from eegrepro.datasets.named.downloads import lacking, registry
    from eegrepro.locations import data_cache
    from eegrepro.runs.papers import find, papers, shipped
    from eegrepro.runs.parameters import describe
    from eegrepro.runs.report import titles

    for paper in [find(name) for name in args.papers] or (papers() | shipped()).values():
        print(f"{paper.key}: {titles().get(paper.key, paper.path.name)}")
        for each in paper.parameters().values():
            print(f"  {each.name} = {each.default!r}\n      {each.help} ({describe(each.rule) or 'unchecked'})")
        print()
    print(f"Open data in {data_cache()}:")
    for name, files in registry().items():
        intact = len(files) - len(lacking(name))
        state = "present" if intact == len(files) else f"{intact} of {len(files)} files; `eegrepro fetch {name}`"
        print(f"  {name}: {state}")
    return 0


def _verify(args: argparse.Namespace) -> int:
    from eegrepro.runs.verify import REFERENCE, verify

    same, lines = verify(args.run, args.other or REFERENCE)
    print("\n".join(lines))
    return int(not same)


def _init(args: argparse.Namespace) -> int:
    from eegrepro.runs.papers import copy_notebooks

    print(f"Wrote {len(copy_notebooks(args.folder))} files to {args.folder}")
    return 0


def _latex(args: argparse.Namespace) -> int:
    from eegrepro.runs.export import latex, read_csv

    try:
        table = read_csv(args.table)
    except (OSError, ValueError) as error:
        raise InputError(f"Cannot read {args.table}. Name a CSV table of a run.") from error
    print(latex(table), end="")
    return 0


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(prog="eegrepro", description="Redo five EEG papers and check their claims.")
    parser.add_argument("--version", action="version", version=__version__)
    commands = parser.add_subparsers(required=True, metavar="COMMAND")

    run = commands.add_parser("run", help="run papers, or compare methods, and write a report")
    run.add_argument(
        "papers", nargs="*", metavar="PAPER", help="a key, compare, or a notebook's path (default: the papers)"
    )
    run.add_argument("--profile", metavar="P", help="smoke, standard (default) or paper")
    run.add_argument("--data", metavar="D", help="auto (default), open, simulated, seed, deap or own")
    run.add_argument("--data-path", metavar="PATH", help="where the seed, deap or own data lies")
    run.add_argument("--out", metavar="DIR", help="the output folder (default: results)")
    run.set_defaults(command=_run)

    inspect = commands.add_parser("inspect", help="show what a run would read from your data")
    inspect.add_argument("path", type=Path, metavar="PATH", help="a BIDS folder, a table or one recording")
    for name, (_, text) in _READING.items():
        inspect.add_argument(f"--{name.replace('_', '-')}", metavar="VALUE", help=text)
    inspect.set_defaults(command=_inspect)

    for command, text in (
        (run, "a notebook parameter; `eegrepro list` shows them"),
        (inspect, "an option, as for run"),
    ):
        pair = {"nargs": 2, "action": "append", "default": [], "metavar": ("NAME", "VALUE")}
        command.add_argument("-p", dest="parameter", help=f"set {text}", **pair)  # type: ignore[arg-type]

    batch = commands.add_parser("batch", help="run a grid of papers and parameters, and compare the runs")
    batch.add_argument("plan", type=Path, metavar="PLAN", help="a YAML file with papers, parameters and grid")
    batch.add_argument("--out", type=Path, required=True, metavar="DIR", help="the output folder")
    batch.set_defaults(command=_batch)

    for command in (run, batch):
        command.add_argument("--jobs", metavar="N", help="worker processes (default: every core)")
        command.add_argument("--scheduler", metavar="ADDRESS", help="send the work to this Dask scheduler")

    fetch = commands.add_parser("fetch", help="download open datasets and check their hashes")
    fetch.add_argument("datasets", nargs="*", metavar="DATASET", help="default: all that a default run needs")
    fetch.set_defaults(command=_fetch)

    listing = commands.add_parser("list", help="show the papers, their parameters and which data is present")
    listing.add_argument("papers", nargs="*", metavar="PAPER", help="default: all")
    listing.set_defaults(command=_list)

    verify = commands.add_parser("verify", help="compare a run's tables with the reference run, or with another")
    verify.add_argument("run", type=Path, metavar="RUN")
    verify.add_argument("other", type=Path, nargs="?", metavar="OTHER", help="default: the reference run")
    verify.set_defaults(command=_verify)

    init = commands.add_parser("init", help="copy the notebooks out for editing")
    init.add_argument("folder", type=Path, metavar="DIR")
    init.set_defaults(command=_init)

    latex = commands.add_parser("latex", help="print a run's table as LaTeX")
    latex.add_argument("table", type=Path, metavar="TABLE.csv")
    latex.set_defaults(command=_latex)
    return parser


def main(argv: Sequence[str] | None = None) -> int:
    """Return 0 on success, 1 if a run failed or differs, 2 for bad input and 130 after an interrupt."""
    args = _parser().parse_args(argv)
    signal.signal(signal.SIGTERM, signal.default_int_handler)
    try:
        return int(args.command(args))
    except InputError as error:
        print(f"eegrepro: {error}", file=sys.stderr)
        return 2
    except KeyboardInterrupt:
        print("eegrepro: interrupted. Finished steps are kept; the same command resumes.", file=sys.stderr)
        return 130
