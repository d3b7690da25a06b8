"""EEGMAT (Zyma et al. 2019): EEG at rest and during mental arithmetic."""

from pathlib import Path

import pandas as pd

from eegrepro.datasets.files.notes import Notes
from eegrepro.datasets.files.recording import open_recording
from eegrepro.datasets.files.recordings import cut_trials
from eegrepro.datasets.trials import Trials


def load_eegmat(path: str | Path, n_subjects: int = 12, sfreq: float | None = None) -> Trials:
    """Return the first subjects of EEGMAT: one ``rest`` and one ``arithmetic`` recording each."""
    rows = [
        (f"Subject{number:02d}_{part}.edf", f"{number:02d}", label, False)
        for number in range(n_subjects)
        for part, label in ((1, "rest"), (2, "arithmetic"))
    ]
    listing, notes = pd.DataFrame(rows, columns=["recording", "subject", "label", "bids"]), Notes()
    recordings = [
        open_recording(Path(path).absolute() / name, name, False, None, None, notes) for name in listing["recording"]
    ]
    trials = cut_trials(listing, recordings, sfreq, None, None, notes)
    trials.metadata["order"] = (trials.metadata["label"] == "arithmetic").astype(int)  # rest always came first
    notes.report()
    return trials
