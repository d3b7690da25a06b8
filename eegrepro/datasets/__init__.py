"""Files in, labelled data out: downloads, one reader a source, and simulators."""

from eegrepro.datasets.deap import load_deap
from eegrepro.datasets.downloads import fetch
from eegrepro.datasets.recordings import load_eegmat, load_recordings
from eegrepro.datasets.released_features import load_released_deap, load_released_seed
from eegrepro.datasets.seed import load_seed
from eegrepro.datasets.simulated_trials import simulate_trials
from eegrepro.datasets.tables import read_feature_table
from eegrepro.datasets.trials import Trials, subject_mask, two_classes

__all__ = [
    "Trials",
    "fetch",
    "load_deap",
    "load_eegmat",
    "load_recordings",
    "load_released_deap",
    "load_released_seed",
    "load_seed",
    "read_feature_table",
    "simulate_trials",
    "subject_mask",
    "two_classes",
]
