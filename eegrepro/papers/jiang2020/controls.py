"""The controls: a gain of known origin, and features that need no selection."""

from collections.abc import Mapping, Sequence

import numpy as np
import pandas as pd

from eegrepro.evaluation import shortcuts
from eegrepro.evaluation.splits import Split
from eegrepro.features.spectra import band_powers
from eegrepro.study import Study

MAINS, HIGH, PLAIN = "the mains alone", "the bins above 45 Hz", "2 Hz bands up to 40 Hz"
POWERS: dict[str, Mapping[str, Sequence[float]]] = {
    MAINS: shortcuts.MAINS,
    HIGH: {str(hertz): (hertz - 0.5, hertz + 0.5) for hertz in range(46, 121)},
    "five rhythms": {"delta": (1, 4), "theta": (4, 8), "alpha": (8, 13), "beta": (13, 30), "gamma": (30, 40)},
    PLAIN: {str(hertz): (hertz, hertz + 2) for hertz in range(0, 40, 2)},
}


def simple_powers(study: Study) -> dict[str, Study]:
    """Return the study with each set of ``POWERS`` that its rate allows, if it has signals of a second or more."""
    if not study.has_signals or study.X.lengths.min() < study.X.sfreq:
        return {}
    signals, sfreq = study.inputs(), study.X.sfreq
    sets = POWERS | {MAINS: {"50 Hz": shortcuts.MAINS["50 Hz"]}} if study.name == "Bonn" else POWERS
    return {
        name: study.with_features(band_powers(signals, sfreq, bands).reshape(len(study), -1))
        for name, bands in sets.items()
        if min(low for low, _ in bands.values()) < sfreq / 2
    }


def helped(scores: pd.DataFrame, splits: Sequence[Split], share: float, seed: int) -> pd.DataFrame:
    """Return one task's scores as they would be if the class of a random ``share`` of its segments were given away.

    The segments are the same in every split, as those that a better method gets right would be.
    """
    given = np.random.default_rng(seed).random(len(splits[0].train) + len(splits[0].test)) < share
    tested = {split.name: given[split.test] for split in splits}
    return scores.assign(
        value=[np.mean((row.truth == row.predicted) | tested[row.split]) for row in scores.itertuples()]
    )
