"""Whole sets of recordings, where today's notebooks take one recording at a time."""

from collections.abc import Sequence
from functools import partial
from pathlib import Path

import mne

from eegrepro.datasets.files.sessions import Session
from eegrepro.papers.tian2018.face_studies import muse_files, read_muse
from eegrepro.papers.tian2018.planted import plant_n170


def _read(background: Session, effect: float, seed: int, most: int) -> list[mne.io.BaseRaw]:
    return [plant_n170(next(background.one_by_one()), effect, seed, most)]


def planted_sessions(backgrounds: Sequence[Session], effect: float, seed: int = 0, most: int = 160) -> list[Session]:
    """Return sessions of ``plant_n170`` in each background's first recording, which must be continuous."""
    return [
        Session(each.subject, partial(_read, each, effect, seed + place, most), each.files)
        for place, each in enumerate(backgrounds)
    ]


def load_muse(path: str | Path) -> dict[str, list[mne.io.RawArray]]:
    """Return each subject's recordings."""
    return {subject: [read_muse(file) for file in files] for subject, files in muse_files(path).items()}
