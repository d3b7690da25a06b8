"""Running a notebook with papermill, on this interpreter, leaving no process behind."""

import logging
import os
import signal
import sys
import tempfile
from collections.abc import Iterator, Mapping
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any

import nbformat
import papermill
import psutil
from jupyter_client.kernelspec import KernelSpec
from jupyter_client.manager import AsyncKernelManager
from nbclient.exceptions import DeadKernelError

from eegrepro import runs  # its report is imported on first use
from eegrepro.errors import InputError, MissingError
from eegrepro.progress import STAGE_VARIABLE, to_terminal
from eegrepro.runs import provenance
from eegrepro.runs.files import write_whole, writing
from eegrepro.runs.folder import Stage, failure_files
from eegrepro.runs.papers import Paper
from eegrepro.runs.parameters import check


def _is_tracker(process: psutil.Process) -> bool:
    with suppress(psutil.NoSuchProcess):
        return "resource_tracker" in " ".join(process.cmdline())
    return False


class _ThisInterpreter(AsyncKernelManager):
    """Starts the running Python, whatever the user's ``python3`` kernel points at."""

    @property
    def shutdown_wait_time(self) -> float:
        """Seconds for the kernel to end. Beside loky's tracker it never does: each waits for the other."""
        return 1.0 if any(map(_is_tracker, psutil.Process().children(recursive=True))) else 5.0

    @property
    def kernel_spec(self) -> KernelSpec:
        launch = [sys.executable, "-m", "ipykernel_launcher", "-f", "{connection_file}", "--log-level=ERROR"]
        # Uncaptured, the kernel's own stderr is the terminal, where the progress bars go.
        return KernelSpec(argv=[*launch, "--IPKernelApp.capture_fd_output=False"], language="python")


def checked(paper: Paper, given: Mapping[str, Any], base: Path = Path()) -> dict[str, Any]:
    """Return a paper's parameters converted, with paths taken from ``base``, or raise before any work."""
    parameters = paper.parameters()
    try:
        values = check(given, parameters)
    except InputError as error:
        raise InputError(f"{paper.key}: {error}") from error
    if "out_dir" in values:
        raise InputError("Give the output folder with --out, not as the parameter out_dir.")
    for name, value in values.items():
        if value is not None and parameters[name].rule == "path":
            values[name] = str(base / Path(value).expanduser())
    return values


def require_inputs(paper: Paper, values: Mapping[str, Any]) -> None:
    """Raise if a path among the parameters names nothing."""
    for name, parameter in paper.parameters().items():
        value = values.get(name)
        if parameter.rule == "path" and name != "cache_dir" and value and not Path(value).exists():
            raise MissingError(f"{name}: there is no file or folder {value}. Check the path.")


def execute(paper: Paper, values: Mapping[str, Any], out: Path, last: bool = True) -> str | None:
    """Run one paper into ``out``. Return ``None``, or the reason why it failed.

    Unless it is the ``last``, the index is written without its figure across papers.
    """
    stage = Stage(out.absolute(), paper.key)
    notebook = stage.path / f"{paper.path.stem}.ipynb"
    reason: str | None = "Interrupted. The same command resumes it."
    try:
        notes = paper.unsynced()
        for note in notes:
            to_terminal(f"Note: {note}", always=True)
        reason = _papermill(paper, values, notebook)
        if reason is None:
            with writing(out):
                runs.report.write_notebook(notebook)
                record = provenance.read(stage.path)
                provenance.write(stage.path, record | {"warnings": notes + record["warnings"]})
            stage.commit()
    except InputError as error:
        reason = str(error)
    finally:
        # On a full disk the failure cannot be noted in the folder, but it is still returned.
        with suppress(OSError, InputError):
            if reason is not None:
                told, kept = failure_files(out, paper.key)
                kept.unlink(missing_ok=True)
                with suppress(FileNotFoundError):
                    notebook.replace(kept)
                stage.discard()
                write_whole(told, reason.encode())
                runs.report.write_index(out, with_figure=last)
        stage.discard()
    if reason is None:
        runs.report.write_index(out, with_figure=last)
    return reason


def _papermill(paper: Paper, values: Mapping[str, Any], path: Path) -> str | None:
    logging.getLogger("papermill").setLevel(logging.CRITICAL)
    notebook = paper.notebook()
    with _kernel_session(path.parent, paper.path.parent):
        try:
            # No output path: papermill would read braces in it as format fields.
            papermill.execute_notebook(
                notebook,
                None,
                dict(values),
                engine_name=_ENGINE,
                progress_bar=False,
                kernel_manager_class=_ThisInterpreter,
                save_to=path,
            )
        except DeadKernelError:
            return "The kernel died, perhaps for lack of memory. Try fewer workers (--jobs 1)."
        except papermill.PapermillExecutionError as error:
            expected = error.ename in ("InputError", "MissingError", "BusyError")
            return error.evalue if expected else f"{error.ename}: {error.evalue}"
    if not (path.parent / provenance.FILE).exists():
        return "The notebook ended before `run.finish()`."
    return None


class _Engine(papermill.engines.NBClientEngine):
    """Saves the notebook once, also after an error, with each cell's duration and no path or clock time."""

    @classmethod
    def execute_managed_notebook(cls, nb_man: Any, kernel_name: str, save_to: Path, **options: Any) -> None:
        try:
            super().execute_managed_notebook(nb_man, kernel_name, **options)
        finally:
            notebook = nbformat.from_dict(nb_man.nb)
            notebook.metadata.pop("papermill", None)
            for number, cell in enumerate(notebook.cells):
                cell.id = f"cell-{number}"
                seconds = cell.metadata.get("papermill", {}).get("duration")
                cell.metadata = {"tags": tags} if (tags := cell.metadata.get("tags")) else {}
                if cell.cell_type == "code" and seconds is not None:
                    cell.metadata["papermill"] = {"duration": round(seconds, 2)}
            with writing(save_to.parent.parent):
                nbformat.write(notebook, save_to)


_ENGINE = "eegrepro"
papermill.engines.papermill_engines.register(_ENGINE, _Engine)


@contextmanager
def _kernel_session(stage: Path, home: Path) -> Iterator[None]:
    """Tell the kernel its stage, and let it import from the notebook's ``home``, as JupyterLab does.

    Every process that starts meanwhile is ended on leaving or on a signal. Left alone, papermill swallows an interrupt
    and waits for the running cell.
    """
    before = set(psutil.Process().children(recursive=True))
    signals: list[int] = []

    def end_processes(*received: Any) -> None:
        signals.extend(received[:1])
        for process in set(psutil.Process().children(recursive=True)) - before:
            with suppress(psutil.NoSuchProcess):
                if not _is_tracker(process):  # it tidies up and then ends by itself
                    process.kill()

    handlers = {number: signal.signal(number, end_processes) for number in (signal.SIGINT, signal.SIGTERM)}
    environment = dict(os.environ)
    with tempfile.TemporaryDirectory(prefix="eegrepro-", ignore_cleanup_errors=True) as scratch:
        os.environ.update(
            {STAGE_VARIABLE: str(stage), "JOBLIB_TEMP_FOLDER": scratch, "PYDEVD_DISABLE_FILE_VALIDATION": "1"}
        )
        os.environ["PYTHONPATH"] = os.pathsep.join(filter(None, [str(home), os.environ.get("PYTHONPATH")]))
        try:
            yield
        finally:
            end_processes()
            os.environ.clear()
            os.environ.update(environment)
            for number, handler in handlers.items():
                signal.signal(number, handler)
            if signals:
                raise KeyboardInterrupt
