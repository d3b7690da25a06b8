"""The studies of Chen et al. 2020 and 2021, which use the same data."""

from dataclasses import replace

import numpy as np
import pandas as pd

from eegrepro import datasets
from eegrepro.errors import InputError, log
from eegrepro.evaluation.protocols import SubjectFolds
from eegrepro.evaluation.splits import check_design
from eegrepro.features.names import BANDS
from eegrepro.sources.common import Parameters, eegmat, of_subjects, own_recordings
from eegrepro.study import Study


def chen2020(given: Parameters) -> list[Study]:
    """Return studies of features by ``channel`` and ``rhythm``, or one of signals."""
    if given.data == "open":
        tables = {
            "SEED": datasets.load_released_seed(given.folders["li2018_seed"]),
            "DEAP": datasets.load_released_deap(given.folders["li2018_deap"], "arousal"),
        }
        if given.profile == "smoke":
            log.warning("The smoke profile takes every fourth trial and every fifth column.")
            tables = {name: table.iloc[::4, ::5] for name, table in tables.items()}
        studies = [Study.of(name, table, "substitute") for name, table in tables.items()]
    elif given.data == "seed":
        studies = [_seed_table(_seed(given, given.max_seconds))]
    elif given.data == "simulated":
        trials = datasets.simulate_trials(
            6, 6, 6, labels=["negative", "neutral", "positive"], effect=1.5, seed=given.seed
        )
        studies = [Study.of("Simulated", trials, "simulated")]
    else:
        studies = [_deap(given) if given.data == "deap" else Study.of("Own", own_recordings(given))]
    return [_checked(of_subjects(study, given.subjects), given) for study in studies]


def chen2021(given: Parameters) -> list[Study]:
    """Return studies of signals. SEED's are series of one value a second, in channels named like ``T7 gamma``."""
    seconds = given.segment_seconds
    if given.data == "open":
        study, seconds = eegmat(given, 128), seconds or 5
        # The middle minute, so that rest and arithmetic give equally many segments.
        study = replace(study, X=study.X.middle(20 if given.profile == "smoke" else 60))
    elif given.data == "seed":
        study = _seed(given, 185)
    elif given.data == "simulated":
        trials = datasets.simulate_trials(6, 4 if given.profile == "smoke" else 10, 4, effect=3, seed=given.seed)
        study = Study.of("Simulated", trials, "simulated")
    else:
        study = _deap(given) if given.data == "deap" else Study.of("Own", own_recordings(given))
    study = of_subjects(study, given.subjects)
    if seconds:
        label = "substitute" if study.data == "original" else study.data
        study = replace(Study.of(study.name, study.X.segments(seconds), label), files=study.files)
    if len(given.channels or study.X.ch_names) < 2:
        raise InputError("A network needs at least 2 channels. Name more in `channels`.")
    study = _checked(study, given)
    if given.data != "seed":
        return [study]
    gamma = study.X.pick([name for name in study.X.ch_names if name.endswith("gamma")])
    return [study.with_features(gamma).named("SEED gamma"), study.named("SEED all bands")]


def _seed(given: Parameters, most_seconds: int) -> Study:
    trials = datasets.load_seed(given.data_path, given.seed_feature)
    whole = trials.metadata["recording"].nunique() == 45
    return Study.of(
        "SEED", trials.first(min(most_seconds, trials.lengths.min())), "original" if whole else "substitute"
    )


def _seed_table(study: Study) -> Study:
    """Lay SEED's extracted features out as one row a trial."""
    sites, seconds = [name.split()[0] for name in study.X.ch_names[:: len(BANDS)]], study.X.lengths[0]
    rows = np.array([trial.reshape(len(sites), len(BANDS), seconds).swapaxes(1, 2).ravel() for trial in study.X])
    columns = pd.MultiIndex.from_product([sites, range(seconds), BANDS], names=["channel", "second", "rhythm"])
    return study.with_features(pd.DataFrame(rows, columns=columns))


def _deap(given: Parameters) -> Study:
    trials = datasets.load_deap(given.data_path, "arousal", low=4, high=6)
    middling = trials.metadata["label"] == "neutral"
    log.warning(f"{middling.sum()} trials with arousal from 4 to 6 are left out, as in the paper.")
    trials = trials.select(~middling)
    label = "original" if trials.metadata["recording"].nunique() == 32 else "substitute"
    return Study.of("DEAP", trials.pick(given.channels) if given.channels else trials, label)


def _checked(study: Study, given: Parameters) -> Study:
    check_design(study.labels, given.n_folds, study.subjects, 3)  # the inner folds hold subjects out too
    protocol = SubjectFolds(given.n_folds, given.n_repeats, inner_folds=given.inner_folds, seed=given.seed)
    if any(len(set(study.subjects[split.train])) < 2 for split in protocol.splits(study)):
        raise InputError(
            f"With {given.n_folds} folds, one of them trains on a single subject, which leaves none to tune on. "
            "Raise `n_folds`, or add subjects."
        )
    return study
