"""Any kind of study that a paper takes, from the parameters of the notebook that compares methods."""

from dataclasses import replace
from functools import partial

import numpy as np
import pandas as pd

from eegrepro import datasets
from eegrepro.datasets.named.bonn import load_bonn
from eegrepro.datasets.trials import Source, Trials
from eegrepro.errors import InputError, listed, log, unknown
from eegrepro.features import clean_epochs
from eegrepro.inputs import Parameters, classes_of, eegmat, of_subjects, own_study
from eegrepro.study import Study


def any_study(given: Parameters) -> list[Study]:
    """Return one study: of features, or of equally long signals."""
    study = of_subjects(_whole(given), given.subjects)
    for name in given.classes or []:
        if name not in study.classes:
            raise unknown("class", name, study.classes)
    if given.classes:
        study = replace(study.select(np.isin(study.labels, given.classes)), classes=given.classes)
    if len(set(study.labels)) < 2:
        raise InputError(f"There is only one class ({listed(set(study.labels))}). Add trials with another label.")
    if study.has_signals and given.data != "own" and given.channels:
        study = study.with_features(study.X.pick(given.channels))
    if study.has_signals:
        seconds = min(study.X.lengths.min() / study.X.sfreq, given.max_seconds)
        if (study.X.lengths > round(seconds * study.X.sfreq)).any():
            log.warning(f"The middle {seconds:g} s of each trial are used: the shortest trial, or `max_seconds`.")
            study = study.with_features(study.X.middle(seconds))
    return [replace(study, classes=[name for name in study.classes if name in study.labels])]


def bonn(given: Parameters) -> Study:
    """Return Bonn's healthy subjects against its patients. Who gave which segment is not known."""
    study = Study.of("Bonn", load_bonn(given.folders["bonn"]), "substitute")
    return replace(study, labels=np.where(np.isin(study.labels, ["A", "B"]), "healthy", "patient"), classes=())


def _whole(given: Parameters) -> Study:
    if given.data == "open":
        study = eegmat(given, 128)
        trials = study.X.middle(30 if given.profile == "smoke" else 60).segments(given.trial_seconds or 5)
        return replace(Study.of(study.name, trials, study.data), files=study.files)
    if given.data == "simulated":
        size = (3, 6, 2) if given.profile == "smoke" else (8, 20, 4)
        return Study.of("Simulated", datasets.simulate_trials(*size, seed=given.seed), "simulated")
    if given.data == "seed":
        return Study.of("SEED", datasets.load_seed(given.data_path), "substitute")
    if given.data == "deap":
        return Study.of("DEAP", datasets.load_deap(given.data_path), "substitute")
    return _epochs(given) if given.events else own_study(given)


def _epochs(given: Parameters) -> Study:
    """Cut an epoch around each event, as recorded but for a filter, the baseline and the rejection of large trials."""
    conditions, options = list(dict.fromkeys(given.events.values())), ("label_column", "bids_tasks", "subjects")
    reading = {name: getattr(given, name) for name in (*options, "channels", "encoding")}
    rows, sources = [], []
    for session in datasets.load_sessions(given.data_path, given.events, sfreq=given.resample_hz, **reading):
        cleaning = {"span": np.divide(given.epoch_ms, 1000), "limit": given.reject_microvolts}
        own = clean_epochs(session.one_by_one(), conditions, reference="none", ica=False, **cleaning)
        kept = own["trials"].query("outcome == 'kept'")
        if lost := len(own["trials"]) - len(kept):
            log.warning(
                f"Subject {session.subject}: {lost} trials are left out, as not whole or past `reject_microvolts`."
            )
        for place, (signals, row) in enumerate(zip(own["signals"], kept.itertuples(), strict=True)):
            rows.append((session.subject, row.condition, f"{session.subject}, {row.recording}", place))
            sources.append(Source(partial(_part, signals), 0, signals.shape[1], session.files))
    if not rows:
        raise InputError("No trial is left. Raise `reject_microvolts`, or check `events`.")
    about = pd.DataFrame(rows, columns=["subject", "label", "recording", "order"])
    about["label"] = classes_of(about["label"], about["subject"], given)
    rate = round(1 / np.diff(own["times"]).mean(), 6)
    return Study.of("Own", Trials(about, own["ch_names"], rate, sources, positions=own["positions"]))


def _part(signals: np.ndarray, start: int, stop: int) -> np.ndarray:
    return signals[:, start:stop]
