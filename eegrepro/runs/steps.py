"""A costly step: what the cache lacks is computed by the workers, and kept as it arrives."""

import time
from collections import Counter
from collections.abc import Callable, Iterator
from functools import partial
from itertools import chain
from typing import Any, NamedTuple

import sklearn

from eegrepro.errors import log
from eegrepro.progress import progress
from eegrepro.runs import parallel, sources
from eegrepro.runs.cache import Cache
from eegrepro.runs.fingerprint import Fingerprints
from eegrepro.runs.parallel import Outcome, Workers
from eegrepro.runs.sources import Unknowable, digest
from eegrepro.steps import Lot


class _Task(NamedTuple):
    """The parts of an item that are to be computed together, with their keys; none if they cannot be cached."""

    place: int
    parts: list[int]
    keys: list[str]


class Step:
    """``function(item, **shared)`` for each item. A lot's parts are cached one by one.

    What no hash can vouch for is never cached, and is computed in this process: a worker may hold older code.
    """

    def __init__(self, label: str, function: Callable[..., Any], items: list, shared: dict, workers: Workers) -> None:
        self.label, self._function, self._items, self._shared, self._workers = label, function, items, shared, workers
        self._hash, self._doubts = Fingerprints(workers.are_apart), set[str]()
        self._outcomes: dict[tuple[int, int], Outcome] = {}

    def compute(self, cache: Cache) -> tuple[list[Any], dict[str, Any]]:
        """Return the results, and the step's line in the run's record."""
        start, tasks = time.perf_counter(), list(self._lacking(cache))
        cached = len(self._outcomes)
        for reason in sorted(self._doubts):
            log.warning(f"{self.label}: some of this is not cached, and runs on one core, since {reason}.")
        modules = self._hash.modules | {"eegrepro": sources.LIBRARY_AT_START}
        calls = {number: self._call(task) for number, task in enumerate(tasks)}
        here = {number: calls.pop(number) for number, task in enumerate(tasks) if not task.keys}
        arrivals = chain(self._workers.do(calls, modules), parallel.here(here))
        done = max(0, len(self._items) - len(tasks))
        for number, outcome in progress(arrivals, self.label, done + len(tasks), done) if tasks else []:
            edited = any(sources.source_hash(name) != known for name, known in modules.items())
            self._keep(tasks[number]._replace(keys=[]) if edited else tasks[number], outcome, cache)
        for text, count in Counter(
            text for _, each in sorted(self._outcomes.items()) for text in each.warnings
        ).items():
            log.warning(f"{self.label}, {count} of {len(self._outcomes)} tasks: {text}")
        record = {"step": self.label, "tasks": len(self._outcomes), "from_cache": cached}
        seconds = {"task_seconds": sum(each.seconds for each in self._outcomes.values())}
        seconds["seconds"] = time.perf_counter() - start
        results = [self._result(place) for place in range(len(self._items))]
        return results, record | {name: round(value, 2) for name, value in seconds.items()}

    def _key(self, *things: Any) -> str | None:
        try:
            return digest(*map(self._hash, things))
        except Unknowable as reason:
            self._doubts.add(str(reason))
            return None

    def _lacking(self, cache: Cache) -> Iterator[_Task]:
        """Take what the cache has, and yield the tasks for the rest."""
        common = self._key(self._function, self._shared, sklearn.get_config())
        if sources.source_hash("eegrepro") != sources.LIBRARY_AT_START:
            common = None
            self._doubts.add("eegrepro was edited after it was imported; restart the kernel")
        setting = digest(sources.LIBRARY_AT_START, sources.VERSIONS_AT_START, sources.versions())
        for place, item in enumerate(self._items):
            cachable, others = _Task(place, [], []), _Task(place, [], [])
            pieces = [(item.common, part) for part in item.parts] if isinstance(item, Lot) else [(item,)]
            for number, piece in enumerate(pieces):
                if not (common and (own := self._key(*piece))):
                    others.parts.append(number)
                    continue
                try:
                    self._outcomes[place, number] = Outcome(**cache[key := digest(setting, common, own)])
                except KeyError:
                    cachable.parts.append(number)
                    cachable.keys.append(key)
            yield from (task for task in (cachable, others) if task.parts)

    def _call(self, task: _Task) -> Callable[[], Any]:
        item = self._items[task.place]
        if isinstance(item, Lot):
            item = Lot(item.common, [item.parts[number] for number in task.parts])
        return partial(self._function, item, **self._shared)

    def _keep(self, task: _Task, outcome: Outcome, cache: Cache) -> None:
        values = outcome.value if isinstance(self._items[task.place], Lot) else [outcome.value]
        for place, (number, value) in enumerate(zip(task.parts, values, strict=True)):
            self._outcomes[task.place, number] = own = Outcome(value, outcome.warnings, outcome.seconds / len(values))
            if task.keys:
                cache[task.keys[place]] = vars(own)

    def _result(self, place: int) -> Any:
        if isinstance(item := self._items[place], Lot):
            return [self._outcomes[place, number].value for number in range(len(item.parts))]
        return self._outcomes[place, 0].value
