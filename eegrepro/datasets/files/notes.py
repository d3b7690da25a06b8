"""What reading left out, assumed or corrected."""

from collections import Counter, defaultdict
from collections.abc import Iterable

from eegrepro.errors import listed, log


class Notes:
    """Gathers notes, so that each is logged once for all the files that it concerns."""

    def __init__(self) -> None:
        self._files: dict[str, dict[str, None]] = defaultdict(dict)
        self._things: dict[str, list[str]] = defaultdict(list)
        self._kinds: dict[str, Counter[str]] = defaultdict(Counter)

    def add(self, file: str, note: str) -> None:
        """Note something about a file."""
        self._files[note][file] = None

    def name(self, reason: str, things: Iterable[str]) -> None:
        """Name files, subjects or trials to which ``reason`` applies."""
        self._things[reason] += things

    def count(self, reason: str, kinds: Iterable[str]) -> None:
        """Count by kind the events to which ``reason`` applies."""
        self._kinds[reason].update(kinds)

    def lines(self) -> list[str]:
        lines = [f"{listed(files, 3)}: {note}" for note, files in self._files.items()]
        lines += [
            f"{reason}: {listed(dict.fromkeys(things), 200)}." for reason, things in self._things.items() if things
        ]
        for reason, kinds in self._kinds.items():
            if kinds:
                lines.append(f"{reason}: {listed((f'{kind} ({n})' for kind, n in kinds.most_common()), 40)}.")
        return lines

    def report(self) -> None:
        for line in self.lines():
            log.warning(line)
