"""One file in any format that MNE reads: opened, checked, and with its EEG channels told from the rest."""

import re
import warnings
from collections.abc import Sequence
from pathlib import Path
from typing import TypeAlias

import mne
import mne_bids
import numpy as np

from eegrepro.electrodes import has_position, standard_name
from eegrepro.errors import InputError, MissingError, listed, log

Recording: TypeAlias = mne.io.BaseRaw | mne.BaseEpochs

_NOT_SCALP = re.compile(
    r"E[OCKM]G|EXG|GSR|EDA|RESP|PLET|TEMP|STATUS|TRIG|STI|MARK|EVENT|ANNOT|AUX|PHOTIC|ACC|GYRO|^[HV]EO", re.IGNORECASE
)
_REFERENCES = ("A1", "A2", "M1", "M2")
_CUT_OFF = re.compile("does not match the file size|Invalid tag with only|FIF tag directory missing")


def open_recording(path: Path, bids: bool = False) -> Recording:
    """Open a continuous or epoched file, and read its last sample to see that it is whole."""
    if not path.exists():
        raise MissingError(f"There is no recording {path}. Paths in a table start from the table's folder.")
    try:
        with warnings.catch_warnings(record=True) as caught, mne.use_log_level("WARNING"):
            warnings.simplefilter("always")
            mne.utils.logger.disabled = True
            recording = mne_bids.read_raw_bids(mne_bids.get_bids_path_from_fname(path)) if bids else _open(path)
            if isinstance(recording, mne.io.BaseRaw):
                recording.get_data(start=recording.n_times - 1)
        for warning in caught:
            if _CUT_OFF.search(str(warning.message)):
                raise ValueError("it is shorter than its header says")
        if path.suffix.lower() == ".vhdr":
            _check_brainvision(path, recording)
    except Exception as error:  # each of MNE's readers has its own errors
        raise InputError(
            f"{path.name} is cut off, incomplete or not an EEG file that MNE reads ({error}). "
            "Copy or export it again, with its companion files."
        ) from error
    finally:
        mne.utils.logger.disabled = False
    return recording


def _open(path: Path) -> Recording:
    name = path.name.lower()
    if name.endswith(("epo.fif", "epo.fif.gz")):
        return mne.read_epochs(path, preload=False)
    try:
        return mne.io.read_raw(path)
    except Exception as error:
        if name.endswith(".set") and "trials" in str(error):
            return mne.read_epochs_eeglab(path)
        if name.endswith(".cnt"):
            raise ValueError("try mne.io.read_raw_cnt with data_format int16 or int32, and save as FIF") from error
        raise


def _check_brainvision(header: Path, raw: mne.io.BaseRaw) -> None:
    """MNE takes the length from the data file, so a cut-off one passes unless we look."""
    text = header.read_text(encoding="latin1")
    points = re.search(r"^DataPoints=(\d+)", text, re.MULTILINE)
    ragged = "DataFormat=BINARY" in text and Path(raw.filenames[0]).stat().st_size % raw.n_times
    if ragged or (points and int(points[1]) > raw.n_times):
        raise ValueError("its data file is shorter than its header says")


def files_of(path: Path, recording: Recording) -> tuple[Path, ...]:
    """Return a recording's file with the companions that hold its samples, markers and BIDS sidecars."""
    companions = [path.with_suffix(suffix) for suffix in (".vmrk", ".fdt")]
    companions += [path.with_name(f"{path.stem.removesuffix('_eeg')}_{kind}.tsv") for kind in ("events", "channels")]
    companions += map(Path, getattr(recording, "filenames", []))
    return tuple(dict.fromkeys(file.absolute() for file in [path, *companions] if file.exists()))


def eeg_channels(recording: Recording, file: str, wanted: Sequence[str] | None = None) -> dict[str, str]:
    """Map the standard name of each scalp channel (or of each ``wanted`` one) to its name in the file.

    Left out are channels of another type, those named as EOG, ECG and the like and, where most channels have
    10-05 names, the others and the ear and mastoid references.
    """
    pairs = [(standard_name(name), name) for name in recording.ch_names]
    if wanted is not None:
        spelt = {standard.lower(): name for standard, name in pairs}
        if absent := [name for name in wanted if standard_name(name).lower() not in spelt]:
            raise InputError(f"{file} lacks the channels {listed(absent)}. Take them out of `channels`.")
        return {standard_name(name): spelt[standard_name(name).lower()] for name in wanted}
    kinds = recording.get_channel_types()
    pairs = [pair for pair, kind in zip(pairs, kinds, strict=True) if kind == "eeg" and not _NOT_SCALP.search(pair[0])]
    placed = [pair for pair in pairs if has_position(pair[0])]
    if 2 * len(placed) > len(pairs):
        pairs = [pair for pair in placed if pair[0] not in _REFERENCES]
    if not pairs:
        raise InputError(f"{file} has no EEG channel among {listed(recording.ch_names)}. Name them in `channels`.")
    if twice := [name for standard, name in pairs if [each for each, _ in pairs].count(standard) > 1]:
        raise InputError(f"{file}: the channels {listed(twice)} name the same electrodes. Rename or drop one of each.")
    return dict(pairs)


def unit_correction(recording: Recording, channels: Sequence[str]) -> float:
    """Return 1, or the factor to volts for a file whose amplitudes are a million times off any EEG."""
    if isinstance(recording, mne.io.BaseRaw):
        starts, length = np.arange(7) * recording.n_times // 7, int(2 * recording.info["sfreq"])
        probes = [recording.get_data(list(channels), start, start + length, verbose="ERROR") for start in starts]
    else:
        probes = list(recording.get_data(list(channels), item=slice(7), verbose="ERROR"))
    spreads = [np.nan_to_num(each).std() for probe in probes for each in probe if np.ptp(each) > 0]
    spread = float(np.median(spreads)) if spreads else 0.0
    return 1e-6 if spread > 0.1 else 1e6 if 0 < spread < 1e-9 else 1.0


def check_alike(this: tuple[str, list[str], float], first: tuple[str, list[str], float], sfreq: float | None) -> None:
    """Raise unless two recordings, each as (name, channels, rate), can be analysed together."""
    if odd := sorted(set(this[1]) ^ set(first[1])):
        shared = listed([name for name in first[1] if name in this[1]], 300)
        raise InputError(
            f"{this[0]} and {first[0]} differ in the channels {listed(odd)}. "
            f"Set `channels` to those they share: {shared}."
        )
    if sfreq is None and this[2] != first[2]:
        raise InputError(
            f"{this[0]} is sampled at {this[2]:g} Hz and {first[0]} at {first[2]:g} Hz. "
            "Name a common sampling rate (`sfreq`; in a notebook, `resample_hz`)."
        )


class Notes:
    """What was left out or corrected, logged once for all the files that it concerns."""

    def __init__(self) -> None:
        self._files: dict[str, list[str]] = {}

    def add(self, file: str, recording: Recording, kept: list[str], factor: float) -> None:
        left = [name for name in recording.ch_names if name not in kept]
        bad = [name for name in recording.info["bads"] if name in kept]
        for applies, note in (
            (left, f"left out the channels {listed(left, 300)}."),
            (bad, f"{listed(bad)} marked bad; `channels` can leave them out."),
            (factor != 1, f"the amplitudes cannot be in the declared unit, and were multiplied by {factor:g}."),
        ):
            if applies:
                self._files.setdefault(note, []).append(file)

    def report(self) -> None:
        for note, files in self._files.items():
            log.warning(f"{listed(dict.fromkeys(files), 2)}: {note}")
