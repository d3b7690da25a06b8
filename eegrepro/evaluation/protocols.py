"""A protocol: how trials are split, and what may be fitted before the split."""

from dataclasses import dataclass
from typing import Any, ClassVar

import numpy as np
from sklearn.base import clone

from eegrepro.errors import log
from eegrepro.evaluation.resampling import distinct_repeats, overlap_of
from eegrepro.evaluation.splits import Split, leave_one_subject_out, repeated_folds, repeated_holdout
from eegrepro.study import Study


@dataclass(frozen=True, kw_only=True)
class Protocol:
    """What all protocols share.

    Parameters
    ----------
    fit_on_all
        A transformer that is fitted to every trial, without labels, before any split. It sees the test trials.
    fit_in_fold
        A transformer that is fitted to each split's training trials.
    inner_folds
        The folds that tune a method inside the training trials. They hold subjects out if the protocol does.
    seed
        Fixes the splits.
    """

    fit_on_all: Any = None
    fit_in_fold: Any = None
    inner_folds: int = 3
    seed: int = 0
    holds_subjects_out: ClassVar[bool] = False
    keeps_decisions: ClassVar[bool] = False
    methods_apart: ClassVar[bool] = False  # a task for each method, where the splits are too few to share among cores

    def splits(self, study: Study) -> list[Split]:
        """Return the splits, or raise if the study is too small for them."""
        raise NotImplementedError

    def overlap(self, splits: list[Split]) -> float:
        """Return the correction that tests over these splits need."""
        return overlap_of([splits])

    def groups(self, study: Study) -> np.ndarray | None:
        """Return what must stay on one side of a split."""
        if not self.holds_subjects_out:
            return None
        return study.subjects if study.groups is None else study.groups

    def in_split(
        self, X: np.ndarray, y: np.ndarray, subjects: np.ndarray, split: Split
    ) -> tuple[np.ndarray, np.ndarray, dict[str, Any]]:
        """Return a split's training and test features, and more columns for its rows of the long table."""
        return X[split.train], X[split.test], {}

    def before_splitting(self, study: Study) -> np.ndarray:
        """Return the features as the splits get them."""
        X = study.values if self.fit_on_all is None else clone(self.fit_on_all).fit_transform(study.values)
        return np.ascontiguousarray(X) if isinstance(X, np.ndarray) else X  # a split takes whole rows


@dataclass(frozen=True)
class LeaveOneSubjectOut(Protocol):
    """Test each subject in turn, and train on all the others. Tests over these splits take subjects as their unit."""

    holds_subjects_out: ClassVar[bool] = True

    def splits(self, study: Study) -> list[Split]:
        return leave_one_subject_out(study.labels, study.subjects)

    def overlap(self, splits: list[Split]) -> float:
        return 0.0


@dataclass(frozen=True)
class RandomFolds(Protocol):
    """Stratified folds of trials, shuffled anew each repeat. A subject can be on both sides."""

    n_folds: int = 5
    n_repeats: int = 1

    def splits(self, study: Study) -> list[Split]:
        design = (self.n_folds, self.n_repeats, self.seed, self.groups(study), self.inner_folds)
        return distinct_repeats(repeated_folds(study.labels, *design))


@dataclass(frozen=True)
class SubjectFolds(RandomFolds):
    """Folds of whole subjects, dealt anew each repeat."""

    holds_subjects_out: ClassVar[bool] = True


@dataclass(frozen=True)
class RandomHoldout(Protocol):
    """One stratified split a repeat, with ``test_share`` of the trials held out."""

    test_share: float = 0.25
    n_repeats: int = 1

    def splits(self, study: Study) -> list[Split]:
        design = (self.test_share, self.n_repeats, self.seed, self.groups(study), self.inner_folds)
        splits = distinct_repeats(repeated_holdout(study.labels, *design))
        share = np.mean([len(split.test) for split in splits]) / len(study)
        if abs(share - self.test_share) > 0.02 and self.holds_subjects_out:
            log.warning(f"{study.name}: whole groups are held out, so {share:.0%} of the trials are tested.")
        return splits


@dataclass(frozen=True)
class SubjectHoldout(RandomHoldout):
    """One split a repeat that holds out whole subjects, or the study's ``groups``."""

    holds_subjects_out: ClassVar[bool] = True
