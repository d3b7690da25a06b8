"""From a run's parameters to studies, as several notebooks take them."""

from dataclasses import replace
from types import SimpleNamespace

from eegrepro import datasets
from eegrepro.datasets import Trials
from eegrepro.datasets.named.downloads import fetch
from eegrepro.datasets.named.eegmat import load_eegmat
from eegrepro.datasets.trials import subject_mask, two_classes
from eegrepro.errors import InputError, log
from eegrepro.evaluation.protocols import SubjectFolds
from eegrepro.evaluation.splits import check_design
from eegrepro.study import Study

Parameters = SimpleNamespace


def own_recordings(given: Parameters) -> Trials:
    """Return the user's trials, which must have two classes or more."""
    options = {name: getattr(given, name, None) for name in ("label_column", "trial_seconds", "bids_tasks")}
    trials = datasets.load_recordings(given.data_path, given.resample_hz, given.channels, given.encoding, **options)
    if trials.metadata["label"].nunique() < 2:
        two_classes(trials.metadata["label"], None)  # raises, and names the columns that could give more
    return trials


def eegmat(given: Parameters, sfreq: float) -> Study:
    """Return EEGMAT. Its first twelve subjects are among the open files that the run has recorded already."""
    more = sorted(fetch("eegmat_more").glob("*.edf")) if given.eegmat_subjects > 12 else []
    trials = load_eegmat(given.folders["eegmat"], given.eegmat_subjects, given.resample_hz or sfreq)
    return replace(Study.of("EEGMAT", trials, "substitute"), files=more)


def of_subjects(study: Study, wanted: list[str] | None) -> Study:
    """Keep the wanted subjects. A part of a paper's data is a substitute for it."""
    kept = subject_mask(study.subjects, wanted)
    if kept.all():
        return study
    return replace(study.select(kept), data="substitute" if study.data == "original" else study.data)


def seed_features(given: Parameters, most_seconds: int) -> Study:
    trials = datasets.load_seed(given.data_path, given.seed_feature)
    whole = trials.metadata["recording"].nunique() == 45
    return Study.of(
        "SEED", trials.first(min(most_seconds, trials.lengths.min())), "original" if whole else "substitute"
    )


def deap_arousal(given: Parameters) -> Study:
    trials = datasets.load_deap(given.data_path, "arousal", low=4, high=6)
    middling = trials.metadata["label"] == "neutral"
    log.warning(f"{middling.sum()} trials with arousal from 4 to 6 are left out, as in the paper.")
    trials = trials.select(~middling)
    label = "original" if trials.metadata["recording"].nunique() == 32 else "substitute"
    return Study.of("DEAP", trials.pick(given.channels) if given.channels else trials, label)


def checked_for_folds(study: Study, given: Parameters) -> Study:
    check_design(study.labels, given.n_folds, study.subjects, 3)  # the inner folds hold subjects out too
    protocol = SubjectFolds(given.n_folds, given.n_repeats, inner_folds=given.inner_folds, seed=given.seed)
    if any(len(set(study.subjects[split.train])) < 2 for split in protocol.splits(study)):
        raise InputError(
            f"With {given.n_folds} folds, one of them trains on a single subject, which leaves none to tune on. "
            "Raise `n_folds`, or add subjects."
        )
    return study
