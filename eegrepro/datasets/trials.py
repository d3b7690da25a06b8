"""Labelled trials of signals, read from disk when asked for."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path

import numpy as np
import pandas as pd

from eegrepro.electrodes import standard_name
from eegrepro.errors import InputError, listed, log, unknown

# In the `attrs` of a reader's metadata: a sentence on the columns that could give other classes.
LABEL_HINT = "label_hint"


@dataclass(frozen=True)
class Source:
    """Where a trial lies: ``read(start, stop)`` returns those samples of every channel."""

    read: Callable[[int, int], np.ndarray]
    start: int
    stop: int
    files: tuple[Path, ...] = ()


@dataclass(frozen=True, eq=False)
class Trials:
    """``trials[i]`` is a channel x time array, in microvolts unless the reader says otherwise.

    ``metadata`` has one row a trial, with at least ``subject``, ``label`` and ``recording``.
    A reader adds ``onset`` in seconds, and ``order`` if it knows in which order a subject's recordings were made.
    ``positions`` has the head coordinates, in metres, that a reader of files found for the channels.
    """

    metadata: pd.DataFrame
    ch_names: list[str]
    sfreq: float
    sources: list[Source]
    picks: list[int] | None = None
    positions: dict[str, np.ndarray] = field(default_factory=dict)

    def __len__(self) -> int:
        return len(self.sources)

    def __getitem__(self, index: int) -> np.ndarray:
        source = self.sources[index]
        signals = np.array(source.read(source.start, source.stop), dtype=float)
        signals = signals if self.picks is None else signals[self.picks]
        if not np.isfinite(signals).all():
            broken = [name for name, row in zip(self.ch_names, signals, strict=True) if not np.isfinite(row).all()]
            raise InputError(
                f"{self.metadata['recording'].iloc[index]} has NaN or infinite samples in {listed(broken)}. "
                "Repair them, or leave these channels or this stretch out."
            )
        return signals

    def __iter__(self) -> Iterator[np.ndarray]:
        return (self[index] for index in range(len(self)))

    def __repr__(self) -> str:
        return f"<Trials: {len(self)} trials, {len(self.ch_names)} channels, {self.sfreq:g} Hz>"

    @property
    def files(self) -> list[Path]:
        """The files that the trials are read from."""
        return sorted({file for source in self.sources for file in source.files})

    @property
    def lengths(self) -> np.ndarray:
        """The number of samples in each trial."""
        return np.array([source.stop - source.start for source in self.sources])

    def select(self, rows: Sequence[int] | np.ndarray | pd.Series) -> "Trials":
        """Keep trials by position or by mask."""
        places = np.arange(len(self))[np.asarray(rows)]
        metadata = self.metadata.iloc[places].reset_index(drop=True)
        return replace(self, metadata=metadata, sources=[self.sources[place] for place in places])

    def pick(self, names: Sequence[str]) -> "Trials":
        """Keep the named channels, in that order."""
        wanted = [standard_name(name) for name in names]
        for name in wanted:
            if name not in self.ch_names:
                raise unknown("channel", name, self.ch_names)
        places = [self.ch_names.index(name) for name in wanted]
        return replace(self, ch_names=wanted, picks=[self.picks[i] for i in places] if self.picks else places)

    def middle(self, seconds: float) -> "Trials":
        """Keep the middle of each trial. Shorter trials stay whole, and the log counts them."""
        size = round(seconds * self.sfreq)
        if short := int((self.lengths < size).sum()):
            log.warning(f"{short} of {len(self)} trials are shorter than {seconds:g} s and are used whole.")
        starts = [source.start + max(0, source.stop - source.start - size) // 2 for source in self.sources]
        sources = [
            replace(source, start=start, stop=min(source.stop, start + size))
            for source, start in zip(self.sources, starts, strict=True)
        ]
        return replace(self, sources=sources)

    def first(self, seconds: float) -> "Trials":
        """Keep at most the first ``seconds`` of each trial."""
        size = round(seconds * self.sfreq)
        return replace(self, sources=[replace(each, stop=min(each.stop, each.start + size)) for each in self.sources])

    def segments(self, seconds: float) -> "Trials":
        """Cut each trial into adjoining segments; a remainder at its end is not used."""
        size = round(seconds * self.sfreq)
        if not 0 < size <= self.lengths.min():
            shortest = self.lengths.min() / self.sfreq
            raise InputError(f"Segments of {seconds:g} s do not fit a trial of {shortest:g} s. Shorten them.")
        sources = [
            replace(source, start=start, stop=start + size)
            for source in self.sources
            for start in range(source.start, source.stop - size + 1, size)
        ]
        wholes = np.repeat(np.arange(len(self)), self.lengths // size)
        about = self.select(wholes).metadata.assign(piece_of=self.wholes[wholes])
        if "onset" in about:
            about["onset"] += about.groupby(wholes).cumcount() * size / self.sfreq
        return replace(self, metadata=about, sources=sources)

    @property
    def wholes(self) -> np.ndarray:
        """A number for what each trial is a piece of: a recording of one class, a longer trial, or itself."""
        about = self.metadata
        own = about["piece_of"] if "piece_of" in about else np.arange(len(self))
        recordings = about.groupby(list(about.filter(["subject", "recording"])), sort=False)
        return pd.factorize(np.where(recordings["label"].transform("nunique") == 1, -1 - recordings.ngroup(), own))[0]

    def in_batches(self) -> list["Trials"]:
        """Split into runs of neighbouring trials, which are quick to read and to work on."""
        size = int(np.clip(2e6 // (len(self.ch_names) * self.lengths.max()), 1, 50))
        return [self.select(np.arange(at, min(at + size, len(self)))) for at in range(0, len(self), size)]

    def by_recording(self) -> list["Trials"]:
        """Split into runs of neighbouring trials from one recording, keeping their order."""
        names = self.metadata["recording"].to_numpy()
        breaks = np.flatnonzero(names[1:] != names[:-1]) + 1
        return [self.select(places) for places in np.split(np.arange(len(self)), breaks)]


def subject_mask(subjects: Sequence[str] | np.ndarray | pd.Series, wanted: Sequence[str] | None) -> np.ndarray:
    """Mark the rows of the ``wanted`` subjects (``None``: all). ``1`` finds ``01`` unless ``1`` exists too."""
    names = np.asarray(subjects, dtype=str)
    present = list(dict.fromkeys(names.tolist()))
    chosen = []
    for name in map(str, present if wanted is None else wanted):
        alike = [name] if name in present else [each for each in present if each.lstrip("0") == name.lstrip("0")]
        if len(alike) != 1:
            raise unknown("subject", name, present)
        chosen += alike
    return np.isin(names, chosen)


def two_classes(labels: Sequence[str] | np.ndarray | pd.Series, wanted: Sequence[str] | None) -> list[str]:
    """Return the names of the negative and the positive class, and log the labels that this leaves out."""
    present = sorted(set(np.asarray(labels, dtype=str).tolist()))
    hint = getattr(labels, "attrs", {}).get(LABEL_HINT, "")
    if wanted is None or len(present) < 2:
        wanted = ["negative", "positive"] if {"negative", "positive"} <= set(present) else present
    for name in wanted:
        if name not in present:
            raise InputError(f"{unknown('class', name, present)} {hint}".strip())
    if len(set(wanted)) != 2:
        remedy = "Add trials of a second class." if len(present) < 2 else "Name two in the parameter `classes`."
        raise InputError(
            f"This analysis needs two classes, but has {len(set(wanted))}: {listed(wanted)}. {remedy} {hint}".strip()
        )
    if others := [name for name in present if name not in wanted]:
        log.warning(f"Comparing {wanted[0]} with {wanted[1]}; trials labelled {listed(others)} are left out.")
    return list(wanted)
