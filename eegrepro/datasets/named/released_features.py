"""The SEED and DEAP feature tables that Li et al. (2018) released."""

from pathlib import Path

import numpy as np
import pandas as pd

from eegrepro.datasets.files.matlab import matrix
from eegrepro.electrodes import DEAP_CHANNELS, SEED_CHANNELS
from eegrepro.errors import unknown
from eegrepro.features.names import FEATURE_NAMES, RHYTHMS, feature_columns

_RATINGS = ("valence", "arousal", "dominance")


def _table(values: np.ndarray, signs: np.ndarray, per_subject: int, channels: tuple[str, ...]) -> pd.DataFrame:
    subjects = (np.arange(len(values)) // per_subject + 1).astype(str)
    rows = pd.MultiIndex.from_arrays(
        [subjects, np.where(signs > 0, "positive", "negative")], names=["subject", "label"]
    )
    return pd.DataFrame(values, rows, feature_columns(RHYTHMS, channels))


def load_released_seed(path: str | Path) -> pd.DataFrame:
    """Return 450 trials x 4464 features, from the folder of the released files."""
    folder = Path(path)
    files = [folder / f"subX_rhythm_type_{rhythm.title()}_SEED.mat" for rhythm in RHYTHMS]
    values = np.hstack([matrix(file, "f", (450, 1116)) for file in files])
    return _table(values, matrix(folder / "subY_all_SEED.mat", "y", (1, 450))[0], 30, SEED_CHANNELS)


def load_released_deap(path: str | Path, rating: str = "valence") -> pd.DataFrame:
    """Return 1280 trials x 2304 features, likewise. Positive means a ``rating`` above 5."""
    folder = Path(path)
    if rating not in _RATINGS:
        raise unknown("rating", rating, _RATINGS)
    files = [folder / f"subX_channel_type_{number}_All_DEAP.mat" for number in range(1, 33)]
    by_channel = [matrix(file, "f", (1280, 72)).reshape(1280, -1, len(FEATURE_NAMES)) for file in files]
    signs = matrix(folder / "trial_labels_personal_valence_arousal_dominance.mat", "trial_labels", (1280, 3))
    return _table(np.stack(by_channel, axis=2).reshape(1280, -1), signs[:, _RATINGS.index(rating)], 40, DEAP_CHANNELS)
