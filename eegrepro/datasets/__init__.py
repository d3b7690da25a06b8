"""Files in, labelled data out: downloads, one reader a source, and simulators."""

from eegrepro.datasets.behaviour import read_behaviour
from eegrepro.datasets.bonn import load_bonn, near_duplicate_groups
from eegrepro.datasets.deap import load_deap
from eegrepro.datasets.downloads import fetch
from eegrepro.datasets.face_studies import load_face_amplitudes, load_face_behaviour, load_muse, load_n170_averages
from eegrepro.datasets.listing import lists_recordings
from eegrepro.datasets.recordings import load_eegmat, load_recordings
from eegrepro.datasets.released_features import load_released_deap, load_released_seed
from eegrepro.datasets.seed import load_seed
from eegrepro.datasets.sessions import Session, load_sessions
from eegrepro.datasets.simulated_erp import simulate_behaviour, simulate_sessions
from eegrepro.datasets.simulated_networks import NOISES, simulate_network
from eegrepro.datasets.simulated_trials import simulate_trials
from eegrepro.datasets.tables import read_feature_table
from eegrepro.datasets.trials import Trials, subject_mask, two_classes

__all__ = [
    "NOISES",
    "Session",
    "Trials",
    "fetch",
    "lists_recordings",
    "load_bonn",
    "load_deap",
    "load_eegmat",
    "load_face_amplitudes",
    "load_face_behaviour",
    "load_muse",
    "load_n170_averages",
    "load_recordings",
    "load_released_deap",
    "load_released_seed",
    "load_seed",
    "load_sessions",
    "near_duplicate_groups",
    "read_behaviour",
    "read_feature_table",
    "simulate_behaviour",
    "simulate_network",
    "simulate_sessions",
    "simulate_trials",
    "subject_mask",
    "two_classes",
]
