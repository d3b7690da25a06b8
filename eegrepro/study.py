"""One dataset, ready for analysis."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
from scipy.sparse import coo_array
from scipy.sparse.csgraph import connected_components

from eegrepro.datasets.trials import Trials
from eegrepro.errors import InputError, unknown

LABELS = ("original", "substitute", "own", "simulated")


@dataclass(frozen=True, eq=False, repr=False)
class Study:
    """Trials with their labels and subjects, and where they came from.

    Parameters
    ----------
    name
        Fills the column ``dataset`` of the long table.
    X
        ``Trials`` of signals, or a table or array with one row a trial.
    labels, subjects
        One of each a trial.
    data
        ``original``, ``substitute``, ``own`` or ``simulated``.
    classes
        The labels in order, the positive one last; by default sorted.
    files
        The input files, whose hashes a run records.
    tags
        More columns for the long table, such as the name of a reading.
    groups
        What a protocol that holds subjects out keeps together, where that is not the subjects.
    pieces
        For each trial, the recording or the longer trial that it was cut from. ``Study.of`` finds these.

    Examples
    --------
    >>> study = Study("toy", np.eye(4), ["sad", "glad", "sad", "sad"], [1, 1, 2, 2], "simulated")
    >>> study.y.tolist(), study.chance
    ([1, 0, 1, 1], 0.75)
    """

    name: str
    X: Any
    labels: Any
    subjects: Any
    data: str = "own"
    classes: Sequence[str] = ()
    files: Sequence[Path] = ()
    tags: Mapping[str, Any] = field(default_factory=dict)
    groups: np.ndarray | None = None
    pieces: np.ndarray | None = None

    def __post_init__(self) -> None:
        labels, subjects = np.asarray(self.labels, dtype=str), np.asarray(self.subjects, dtype=str)
        if not len(self.X) == len(labels) == len(subjects):
            raise InputError(
                f"{self.name} has {len(self.X)} trials, {len(labels)} labels and {len(subjects)} subjects' names. "
                "Give one label and one subject a trial."
            )
        for name in ("groups", "pieces"):
            if (given := getattr(self, name)) is not None:
                if len(given) != len(labels):
                    raise InputError(f"{self.name} has {len(labels)} trials and {len(given)} {name}. Give one a trial.")
                object.__setattr__(self, name, np.asarray(given))
        if self.data not in LABELS:
            raise unknown("data label", self.data, LABELS)
        classes = tuple(map(str, self.classes if len(self.classes) else np.unique(labels)))
        if strays := sorted(set(labels.tolist()) - set(classes)):
            raise unknown(f"label in {self.name}", strays[0], classes)
        for name, value in (("labels", labels), ("subjects", subjects), ("classes", classes)):
            object.__setattr__(self, name, value)

    @classmethod
    def of(cls, name: str, source: Trials | pd.DataFrame, data: str = "own", classes: Sequence[str] = ()) -> "Study":
        """Return the study of ``Trials``, or of a feature table with subject and label in its index."""
        about = source.metadata if isinstance(source, Trials) else source.index.to_frame(index=False)
        files, pieces = (source.files, source.wholes) if isinstance(source, Trials) else ((), None)
        subjects = about.get("subject", ["unknown"] * len(about))
        return cls(name, source, about["label"], subjects, data, classes, files, pieces=pieces)

    def __len__(self) -> int:
        return len(self.labels)

    def __repr__(self) -> str:
        people = f" of {count} subjects" if (count := len(set(self.subjects))) > 1 else ""
        return f"<Study {self.name}: {len(self)} trials{people}, {self.data} data>"

    @property
    def has_signals(self) -> bool:
        """Whether ``X`` still holds signals, from which features must be extracted."""
        return isinstance(self.X, Trials)

    @property
    def values(self) -> np.ndarray:
        """The features as an array."""
        if self.has_signals:
            raise InputError(f"{self.name} holds signals. Extract features first, and pass them to `with_features`.")
        return np.asarray(self.X, dtype=float)

    def inputs(self) -> Any:
        """Return what an estimator gets: the table with its column names, or an array ``[trial, channel, time]``."""
        if isinstance(self.X, pd.DataFrame):
            return self.X.reset_index(drop=True)
        if not self.has_signals:
            values = np.asarray(self.X)
            return values if values.dtype.kind in "fOU" else values.astype(float)
        self.check_lengths()
        return np.fromiter(self.X, (float, (len(self.X.ch_names), self.X.lengths[0])), len(self))

    def check_lengths(self) -> None:
        """Raise unless the signals are equally long."""
        if np.ptp(self.X.lengths):
            raise InputError(
                f"The trials of {self.name} differ in length, so they form no array. Cut them alike, as in "
                f"`study.with_features(study.X.first({self.X.lengths.min() / self.X.sfreq:g}))`."
            )

    @property
    def wholes(self) -> np.ndarray:
        """A number for each trial, shared by those that its ``pieces`` or its ``groups`` tie together."""
        return joined(np.arange(len(self)), *(each for each in (self.pieces, self.groups) if each is not None))

    @property
    def y(self) -> np.ndarray:
        """Each trial's class, as its place in ``classes``."""
        return pd.Index(self.classes).get_indexer(self.labels)

    @property
    def chance(self) -> float:
        """The accuracy of always naming the commonest class."""
        return float(np.bincount(self.y).max() / len(self))

    @property
    def one_class_a_subject(self) -> bool:
        """Whether the classes are groups of subjects, such as patients and controls."""
        return len(set(zip(self.subjects, self.labels, strict=True))) == len(set(self.subjects))

    def described(self) -> dict[str, Any]:
        """Return the study's row of an overview."""
        trial = f"{len(self.X.ch_names)}-channel signals at {self.X.sfreq:g} Hz" if self.has_signals else ""
        return {
            "dataset": self.name,
            "subjects": "unknown" if "unknown" in self.subjects else len(set(self.subjects)),
            "trials": len(self),
            "classes": ", ".join(f"{(self.labels == name).sum()} {name}" for name in self.classes),
            "a trial is": trial or f"{np.shape(self.X)[1]} features",
            "chance": self.chance,
            "data": self.data,
        }

    def with_features(self, X: Any, **tags: Any) -> "Study":
        """Return the same trials with other features, and perhaps more tags."""
        return replace(self, X=X, tags={**self.tags, **tags})

    def as_array(self) -> "Study":
        """Return the features without their names. scikit-learn checks an array at once, and a table by its columns."""
        return self.with_features(self.values)

    def named(self, name: str) -> "Study":
        """Return the same study under another name."""
        return replace(self, name=name)

    def select(self, rows: np.ndarray) -> "Study":
        """Keep trials by mask or by position."""
        X = (
            self.X.select(rows)
            if self.has_signals
            else self.X.iloc[rows]
            if hasattr(self.X, "iloc")
            else np.asarray(self.X)[rows]
        )
        groups, pieces = (None if each is None else each[rows] for each in (self.groups, self.pieces))
        return replace(self, X=X, labels=self.labels[rows], subjects=self.subjects[rows], groups=groups, pieces=pieces)

    def shuffled(self, seed: int = 0) -> "Study":
        """Return the control: labels shuffled within each subject, so that nothing is left to learn.

        Where each subject has one class, the subjects' classes are shuffled instead.
        """
        rng, labels = np.random.default_rng(seed), self.labels.copy()
        if self.one_class_a_subject:
            _, firsts, places = np.unique(self.subjects, return_index=True, return_inverse=True)
            labels = rng.permutation(labels[firsts])[places]
        for subject in dict.fromkeys(self.subjects):
            labels[self.subjects == subject] = rng.permutation(labels[self.subjects == subject])
        return replace(self, name=f"{self.name}, shuffled", labels=labels)

    def columns(self, **wanted: Any) -> np.ndarray:
        """Return the places of the columns that match, as in ``columns(rhythm="beta", channel=["T7", "T8"])``."""
        keep = np.ones(self.X.shape[1], dtype=bool)
        for level, names in wanted.items():
            keep &= self.X.columns.get_level_values(level).isin(np.atleast_1d(names))
        return np.flatnonzero(keep)


def joined(*groupings: np.ndarray) -> np.ndarray:
    """Number the trials so that two share a number if a chain of groups, of any of the groupings, links them.

    >>> joined(np.array([1, 1, 2, 3]), np.array(["a", "b", "b", "c"])).tolist()
    [0, 0, 0, 1]
    """
    trials = np.arange(len(groupings[0]))
    firsts = [np.unique(codes, return_index=True)[1][codes] for codes in (pd.factorize(each)[0] for each in groupings)]
    links = np.ones(len(trials) * len(firsts)), (np.tile(trials, len(firsts)), np.concatenate(firsts))
    return connected_components(coo_array(links, (len(trials), len(trials))), directed=False)[1]


def overview(studies: Mapping[str, Any]) -> pd.DataFrame:
    """Return one row a study: its size, its classes and its chance level."""
    return pd.DataFrame(study.described() for study in studies.values())
