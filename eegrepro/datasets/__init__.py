"""Files in, labelled data out: readers of files, named datasets, and simulators."""

import sys

from eegrepro.datasets.files.behaviour import read_behaviour
from eegrepro.datasets.files.listing import lists_recordings
from eegrepro.datasets.files.recordings import load_recordings
from eegrepro.datasets.files.sessions import Session, load_sessions
from eegrepro.datasets.files.tables import read_feature_table
from eegrepro.datasets.named.bonn import load_bonn, near_duplicate_groups
from eegrepro.datasets.named.deap import load_deap
from eegrepro.datasets.named.downloads import fetch
from eegrepro.datasets.named.eegmat import load_eegmat
from eegrepro.datasets.named.face_studies import (
    load_face_amplitudes,
    load_face_behaviour,
    load_muse,
    load_n170_averages,
)
from eegrepro.datasets.named.released_features import load_released_deap, load_released_seed
from eegrepro.datasets.named.seed import load_seed
from eegrepro.datasets.simulated.erp import simulate_behaviour, simulate_sessions
from eegrepro.datasets.simulated.networks import NOISES, simulate_network
from eegrepro.datasets.simulated.planted import planted_sessions
from eegrepro.datasets.simulated.trials import simulate_trials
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
    "planted_sessions",
    "read_behaviour",
    "read_feature_table",
    "simulate_behaviour",
    "simulate_network",
    "simulate_sessions",
    "simulate_trials",
    "subject_mask",
    "two_classes",
]

# Released programs may import these modules by their places in the released version.
_PLACES = {
    f"files.{name}": name
    for name in ("behaviour", "listing", "matlab", "recordings", "search", "sessions", "table_files", "tables")
}
_PLACES |= {
    f"named.{name}": name for name in ("bonn", "deap", "downloads", "face_studies", "released_features", "seed")
}
_PLACES |= {f"simulated.{name}": f"simulated_{name}" for name in ("erp", "networks", "trials")}
for _place, _name in _PLACES.items():
    globals()[_name] = sys.modules[f"{__name__}.{_name}"] = sys.modules[f"{__name__}.{_place}"]
