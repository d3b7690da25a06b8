"""Independent tasks through joblib, on this machine's cores or on a Dask cluster."""

import gc
import os
import sys
import threading
import time
import warnings
from collections.abc import Callable, Iterator, Mapping
from concurrent.futures import CancelledError
from dataclasses import dataclass
from functools import lru_cache, partial
from typing import Any

import joblib
from threadpoolctl import ThreadpoolController

from eegrepro.errors import InputError, listed
from eegrepro.runs import sources

CONNECT_SECONDS = 15
CLUSTER_ATTEMPTS = 3
# glibc hands a large array's memory back when it is freed, and the next array then faults every page in again.
_KEEP_MEMORY = {"MALLOC_MMAP_MAX_": "0", "MALLOC_TRIM_THRESHOLD_": str(256 << 20)}
# The hash of each module outside the installed packages that the local workers may have imported; or, in a worker of a
# cluster, that it has.
_modules = {"eegrepro": sources.LIBRARY_AT_START}

Tasks = dict[int, Callable[[], Any]]


@dataclass(frozen=True)
class Outcome:
    """What a task returned, what it warned of, and how long it took."""

    value: Any
    warnings: list[str]
    seconds: float


@lru_cache(maxsize=1)
def _thread_pools(_n_modules: int) -> ThreadpoolController:
    """Find the loaded libraries' thread pools, which takes longer than a small task. Only an import can add one."""
    return ThreadpoolController()


def _attempt(key: int, task: Callable[[], Any]) -> tuple[int, Outcome]:
    # One BLAS thread a task: workers do not oversubscribe, and sums add up in one order whatever n_jobs is.
    with _thread_pools(len(sys.modules)).limit(limits=1), warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always", UserWarning)
        start = time.perf_counter()
        value = task()
        seconds = time.perf_counter() - start
    return key, Outcome(value, sorted({str(each.message) for each in caught}), seconds)


def has_every_core(values: Mapping[str, Any]) -> bool:
    """Say whether a run's parameters leave it several cores. A number of workers, or a scheduler, is a limit."""
    return values.get("n_jobs", -1) == -1 and not values.get("scheduler") and joblib.cpu_count() > 1


def collect_seldom() -> None:
    """Look for cycles less often. With the scientific libraries loaded, a full search takes a fifth of a second."""
    gc.set_threshold(10_000)


def _start_worker(parent: int, _modules: str) -> None:
    """Prepare a worker, and end it when the kernel that started it is gone, even by SIGKILL."""

    def watch() -> None:
        while os.getppid() == parent:
            time.sleep(0.5)
        os._exit(1)

    collect_seldom()
    if os.name == "posix":
        threading.Thread(target=watch, daemon=True).start()


class Workers:
    """``n_jobs`` processes of this machine, or the workers of the Dask scheduler at an address."""

    def __init__(self, n_jobs: int, scheduler: str | None) -> None:
        self._n_jobs, self._client = n_jobs, _connect(scheduler) if scheduler else None

    @property
    def are_apart(self) -> bool:
        """Whether tasks run outside this process."""
        return bool(self._client) or joblib.effective_n_jobs(self._n_jobs) > 1

    def do(self, tasks: Tasks, modules: dict[str, str]) -> Iterator[tuple[int, Outcome]]:
        """Yield each task's key and outcome as it ends, from workers whose ``modules`` have these hashes."""
        if not (tasks and self.are_apart):
            return here(tasks)
        if not self._client:
            return _locally(tasks, self._n_jobs, modules)
        if other := {name for names in self._client.run(_other_code, modules).values() for name in names}:
            raise InputError(
                f"The cluster's workers have other code than this run for {listed(sorted(other))}. "
                "Give them the same, and restart them."
            )
        return _on_cluster(tasks, self._client)

    def close(self) -> None:
        """Leave the cluster, if there is one. Later tasks run on this machine."""
        if self._client:
            self._client.close()
            self._client = None


def _other_code(wanted: dict[str, str]) -> list[str]:
    """Return the modules that this process holds, or would import, in another version."""
    for name in wanted:
        if name not in _modules or name not in sys.modules:
            _modules[name] = sources.source_hash(name)
    return [name for name in wanted if _modules[name] != wanted[name]]


def here(tasks: Tasks) -> Iterator[tuple[int, Outcome]]:
    """Yield each task's key and outcome, computed in this process."""
    return (_attempt(key, task) for key, task in tasks.items())


def _locally(tasks: Tasks, n_jobs: int, modules: dict[str, str]) -> Iterator[tuple[int, Outcome]]:
    # A kernel that shuts down ends its workers first, and loky then reports each thing that it tidies as a leak.
    os.environ.setdefault("PYTHONWARNINGS", "ignore:resource_tracker")
    # loky replaces a worker whose memory has grown, between two tasks, and warns although nothing is lost.
    warnings.filterwarnings("ignore", "A worker stopped while some jobs were given")
    for name, value in _KEEP_MEMORY.items():
        os.environ.setdefault(name, value)
    _modules.update(modules)
    arguments = os.getpid(), repr([_modules, sources.versions(), sys.path])  # joblib starts new workers if these change
    with joblib.parallel_config("loky", inner_max_num_threads=1, initializer=_start_worker, initargs=arguments):
        pool = joblib.Parallel(n_jobs, return_as="generator_unordered", mmap_mode="c", batch_size=1)
        yield from pool(joblib.delayed(_attempt)(key, task) for key, task in tasks.items())


def _connect(address: str) -> Any:
    """Return a Dask client of the scheduler at ``address``, which must have a worker."""
    try:
        from distributed import Client
    except ImportError as error:
        raise InputError("A scheduler needs Dask. Install eegrepro with its `dask` extra.") from error
    try:
        return Client(address, timeout=CONNECT_SECONDS)
    except (OSError, ValueError) as error:
        raise InputError(
            f"No Dask scheduler answers at {address}. Start one, or leave the scheduler out to run locally."
        ) from error


def _on_cluster(tasks: Tasks, client: Any) -> Iterator[tuple[int, Outcome]]:
    """Yield each task's key and outcome as it ends, sending again what a lost worker took with it."""
    waiting = dict(tasks)
    for attempt in range(1, CLUSTER_ATTEMPTS + 1):
        try:
            with joblib.parallel_config("dask", client=client, wait_for_workers_timeout=600):
                # No arguments: joblib would scatter them, and scattered data dies with its worker.
                calls = [joblib.delayed(partial(_attempt, key, task))() for key, task in waiting.items()]
                for key, outcome in joblib.Parallel(-1, return_as="generator_unordered", batch_size=1)(calls):
                    del waiting[key]
                    yield key, outcome
            return
        except CancelledError:
            if attempt == CLUSTER_ATTEMPTS:
                raise
