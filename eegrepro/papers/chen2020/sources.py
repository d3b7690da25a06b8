"""The studies of Chen et al. 2020."""

import numpy as np
import pandas as pd

from eegrepro import datasets
from eegrepro.datasets.named.released_features import load_released_deap, load_released_seed
from eegrepro.errors import log
from eegrepro.features.names import BANDS
from eegrepro.inputs import Parameters, checked_for_folds, deap_arousal, of_subjects, own_recordings, seed_features
from eegrepro.study import Study


def chen2020(given: Parameters) -> list[Study]:
    """Return studies of features by ``channel`` and ``rhythm``, or one of signals."""
    if given.data == "open":
        tables = {
            "SEED": load_released_seed(given.folders["li2018_seed"]),
            "DEAP": load_released_deap(given.folders["li2018_deap"], "arousal"),
        }
        if given.profile == "smoke":
            log.warning("The smoke profile takes every fourth trial and every fifth column.")
            tables = {name: table.iloc[::4, ::5] for name, table in tables.items()}
        studies = [Study.of(name, table, "substitute") for name, table in tables.items()]
    elif given.data == "seed":
        studies = [_seed_table(seed_features(given, given.max_seconds))]
    elif given.data == "simulated":
        trials = datasets.simulate_trials(
            6, 6, 6, labels=["negative", "neutral", "positive"], effect=1.5, seed=given.seed
        )
        studies = [Study.of("Simulated", trials, "simulated")]
    else:
        studies = [deap_arousal(given) if given.data == "deap" else Study.of("Own", own_recordings(given))]
    return [checked_for_folds(of_subjects(study, given.subjects), given) for study in studies]


def _seed_table(study: Study) -> Study:
    """Lay SEED's extracted features out as one row a trial."""
    sites, seconds = [name.split()[0] for name in study.X.ch_names[:: len(BANDS)]], study.X.lengths[0]
    rows = np.array([trial.reshape(len(sites), len(BANDS), seconds).swapaxes(1, 2).ravel() for trial in study.X])
    columns = pd.MultiIndex.from_product([sites, range(seconds), BANDS], names=["channel", "second", "rhythm"])
    return study.with_features(pd.DataFrame(rows, columns=columns))
