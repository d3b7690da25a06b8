"""Choices that several papers make alike."""

from dataclasses import replace
from types import SimpleNamespace

from eegrepro import datasets
from eegrepro.datasets import Trials
from eegrepro.study import Study

Parameters = SimpleNamespace


def own_recordings(given: Parameters) -> Trials:
    """Return the user's trials, which must have two classes or more."""
    options = {name: getattr(given, name, None) for name in ("label_column", "trial_seconds", "bids_tasks")}
    trials = datasets.load_recordings(given.data_path, given.resample_hz, given.channels, given.encoding, **options)
    if trials.metadata["label"].nunique() < 2:
        datasets.two_classes(trials.metadata["label"], None)  # raises, and names the columns that could give more
    return trials


def eegmat(given: Parameters, sfreq: float) -> Study:
    """Return EEGMAT. Its first twelve subjects are among the open files that the run has recorded already."""
    more = sorted(datasets.fetch("eegmat_more").glob("*.edf")) if given.eegmat_subjects > 12 else []
    trials = datasets.load_eegmat(given.folders["eegmat"], given.eegmat_subjects, given.resample_hz or sfreq)
    return replace(Study.of("EEGMAT", trials, "substitute"), files=more)


def of_subjects(study: Study, wanted: list[str] | None) -> Study:
    """Keep the wanted subjects. A part of a paper's data is a substitute for it."""
    kept = datasets.subject_mask(study.subjects, wanted)
    if kept.all():
        return study
    return replace(study.select(kept), data="substitute" if study.data == "original" else study.data)
