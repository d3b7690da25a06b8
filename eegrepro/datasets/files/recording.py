"""The one way in: a file is opened, and its channels and events are found. Trials and sessions are cut from that."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import partial
from pathlib import Path

import mne
import numpy as np
import pandas as pd

from eegrepro.datasets.files import bids, channels, edf, events, quality
from eegrepro.datasets.files.formats import Opened, channel_rates, files_of, open_file
from eegrepro.datasets.files.notes import Notes
from eegrepro.datasets.files.signals import Signals
from eegrepro.datasets.files.timeline import Timeline
from eegrepro.electrodes import is_numbered_cap, numbered_montage, template_positions
from eegrepro.errors import InputError, listed


@dataclass(frozen=True, eq=False)
class Recording:
    """What is known of a file without holding its samples. An epoched file has one event an epoch."""

    name: str
    ch_names: list[str]
    sfreq: float
    eeg: Signals
    eyes: dict[str, Signals]
    left_out: list[str]
    bads: list[str]
    positions: dict[str, np.ndarray]
    mains: dict[float, list[str]]  # the channels with a strong line at each frequency
    events: pd.DataFrame
    timeline: Timeline
    clock: events.Clock
    tmin: float | None  # of the epochs; None if continuous
    files: tuple[Path, ...]

    @property
    def n_samples(self) -> int:
        return self.timeline.edges[-1]

    def in_order(self, names: Sequence[str]) -> "Recording":
        """Return the recording with these channels, in this order."""
        places = [self.ch_names.index(name) for name in names]
        picks, gains = tuple(self.eeg.picks[i] for i in places), tuple(self.eeg.gains[i] for i in places)
        return replace(self, ch_names=list(names), eeg=replace(self.eeg, picks=picks, gains=gains))


def open_recording(
    file: Path, name: str, in_bids: bool, wanted: Sequence[str] | None, encoding: str | None, notes: Notes
) -> Recording:
    """Open a file, and find its channels and events. ``wanted`` overrides the choice of channels."""
    note = partial(notes.add, name)
    opened, warned = open_file(file)
    for text in warned:
        if not (file.suffix.lower() in (".edf", ".bdf") and "annotation(s)" in text):  # those are read apart
            note(f"MNE warns: {text}")
    kinds = ("events", "channels", "electrodes") if in_bids else ()
    sidecars = {kind: path for kind in kinds if (path := bids.sidecar(file, kind))}

    about = _about_channels(file, opened, sidecars.get("channels"), encoding, note)
    placed, names = channels.file_positions(opened), about["name"].to_dict()
    if wanted is None:
        scalp = channels.scalp_channels(names, about["kind"].to_dict(), list(placed), name)
        scalp = channels.at_one_rate(scalp, about["rate"].to_dict(), note)
    else:
        scalp = channels.wanted_channels(names, wanted, name)
    rates, others = about["rate"][list(scalp.values())], about.drop(list(scalp.values()))
    rate = float(rates.max())
    if rates.nunique() > 1:
        note(f"{listed(rates.index[rates < rate], 300)} are slower than {rate:.10g} Hz, and are resampled to that.")
    eyes = [old for old, row in others.iterrows() if row["kind"] == "eog" or channels.is_eye(row["name"])]

    epoched = isinstance(opened, mne.BaseEpochs)
    n_samples = len(opened.times) if epoched else round(opened.n_times * rate / opened.info["sfreq"])
    units = _declared_units(file, opened)
    measure = partial(_measured, file, about["rate"], units, len(opened) if epoched else None)
    eeg, probed = measure(scalp, n_samples, rate, note)
    quality.note_scales(probed, list(scalp), note)
    hum = {hz: np.array(list(scalp))[found].tolist() for hz, found in quality.strong_mains(probed, rate).items()}
    eye_signals = {}
    for old in eyes:
        own = about["rate"][old]
        eye_signals[old] = measure({old: old}, round(n_samples * own / rate), own, lambda _: None)[0]

    triggers = list(about.index[about["kind"] == "stim"])
    found, clock = _events(file, opened, triggers, sidecars.get("events"), encoding, name, notes)
    marks = found[(found["mark"] != "") & found["onset"].notna() & (not epoched)]
    if "electrodes" in sidecars and is_numbered_cap(list(scalp)):
        placed |= bids.electrode_positions(file, note)
    return Recording(
        name=name,
        ch_names=list(scalp),
        sfreq=rate,
        eeg=eeg,
        eyes=eye_signals,
        left_out=list(others.index),
        bads=[new for new, old in scalp.items() if about["bad"][old]],
        positions=_positions(scalp, list(names.values()), placed, note),
        mains=hum,
        events=found if epoched else found[found["mark"] == ""],
        timeline=Timeline.of(n_samples, rate, marks),
        clock=clock,
        tmin=float(opened.tmin) if epoched else None,
        files=(*files_of(file, opened), *(path.absolute() for path in sidecars.values())),
    )


def _about_channels(
    file: Path, opened: Opened, table: Path | None, encoding: str | None, note: Callable[[str], None]
) -> pd.DataFrame:
    """Return ``name``, ``kind``, ``bad`` and ``rate`` by the names in the file, which channels.tsv outranks."""
    about = pd.DataFrame({"name": channels.plain_names(opened.ch_names), "rate": channel_rates(file, opened)})
    about = about.loc[opened.ch_names]
    about = about.assign(kind=opened.get_channel_types(), bad=about.index.isin(opened.info["bads"]))
    if table:
        described = bids.describe_channels(table, about["name"].to_dict(), encoding, note)
        typed = described.index[described["kind"] != ""]
        about.loc[described.index, "name"] = described["name"]
        about.loc[typed, "kind"] = described["kind"][typed]
        about.loc[described.index[described["bad"]], "bad"] = True
    return about


def _declared_units(file: Path, opened: Opened) -> dict[str, str]:
    """Return the units of an EDF's or BDF's channels. Other formats leave no doubt to MNE."""
    if file.suffix.lower() not in (".edf", ".bdf"):
        return {}
    header = edf.read_header(file)
    return header.by_channel(opened.ch_names, header.units)


def _measured(
    file: Path,
    rates: pd.Series,
    units: dict[str, str],
    n_epochs: int | None,
    picks: dict[str, str],
    n_samples: int,
    rate: float,
    note: Callable[[str], None],
) -> tuple[Signals, np.ndarray]:
    """Return the channels' signals in microvolts, and probes of them."""
    alone, whole = rates.nunique() > 1, rates[list(picks.values())].nunique() > 1
    signals = Signals(file, tuple(picks.values()), (1e6,) * len(picks), alone, whole)
    probed = quality.probes(signals, n_samples, n_epochs, rate)
    factors = quality.unit_factors(probed, list(picks), [units.get(old, "V") for old in picks.values()], note)
    return replace(signals, gains=tuple((1e6 * factors).tolist())), probed * factors[:, None]


def _events(
    file: Path, opened: Opened, triggers: list[str], table: Path | None, encoding: str | None, name: str, notes: Notes
) -> tuple[pd.DataFrame, events.Clock]:
    """Return the events and marks. An events.tsv outranks the file's own events, but not its marks."""
    note = partial(notes.add, name)
    listed_events = bids.read_events(table, encoding, notes) if table else events.event_table([])
    if isinstance(opened, mne.BaseEpochs):
        return _epoch_events(events.of_epochs(file, opened), listed_events, opened.info["sfreq"], note), events.Clock()
    own, clock = events.annotated(file, opened, encoding, note)
    outranked = (listed_events["mark"] == "").any()
    if triggers and (not outranked or file.suffix.lower() == ".bdf"):
        pulses = events.triggered(file, opened, triggers, (lambda _: None) if outranked else note)
        own = pd.concat([own, events.without_copies(pulses, own, opened.info["sfreq"])])
    if outranked:  # what the table calls an event is none of the file's marks
        own = own[(own["mark"] != "") & ~own["name"].isin(listed_events["name"][listed_events["mark"] == ""])]
    found = pd.concat([clock.place(listed_events), own], ignore_index=True)
    found = found.fillna({column: "" for column in found if column.startswith("tsv:")})
    return found.sort_values("onset", kind="stable", ignore_index=True), clock


def _epoch_events(own: pd.DataFrame, table: pd.DataFrame, rate: float, note: Callable[[str], None]) -> pd.DataFrame:
    """Give each epoch its row of an events.tsv: by order if there is one row an epoch, else by its time 0."""
    if len(table) != len(own) and len(table):
        lags = np.abs(table["onset"].to_numpy() - own["onset"].to_numpy()[:, None])
        if (lags.min(axis=1) > 1.5 / rate).any():
            note("events.tsv has no row at time 0 of every epoch, so the file's own events name them.")
            return own
        table = table.iloc[lags.argmin(axis=1)]
    if not len(table):
        return own
    table = table.reset_index(drop=True)
    return table.assign(onset=own["onset"], mark=table["mark"].where(table["mark"] != "", own["mark"]))


def _positions(
    scalp: dict[str, str], all_names: list[str], placed: dict[str, np.ndarray], note: Callable[[str], None]
) -> dict[str, np.ndarray]:
    """Return template positions for 10-05 names. Other electrodes get the file's, or those of MNE's montage."""
    in_file = {new: placed[old] for new, old in scalp.items() if old in placed}
    if not is_numbered_cap(all_names):
        template = template_positions(list(scalp))
        return in_file if len(in_file) > len(template) else template
    if 2 * len(in_file) > len(scalp):
        return in_file
    if montage := numbered_montage(all_names):
        note(f"the electrodes are numbered and have no positions; by their names, the cap is taken to be {montage}.")
    return {name: place for name, place in template_positions(all_names).items() if name in scalp}


def aligned(recordings: Sequence[Recording], sfreq: float | None, notes: Notes, eyes: bool = False) -> list[Recording]:
    """Return the recordings with their channels in one order, or raise unless they can be analysed together."""
    first = recordings[0]
    shared = [name for name in first.ch_names if all(name in each.ch_names for each in recordings)]
    for each in recordings:
        if odd := sorted(set(each.ch_names) ^ set(first.ch_names)):
            remedy = f"Set `channels` to those that all share: {listed(shared, 300)}."
            raise InputError(
                f"{each.name} and {first.name} differ in the channels {listed(odd)}. "
                + (remedy if shared else "No channel is in every recording, so analyse them apart.")
            )
        if sfreq is None and each.sfreq != first.sfreq:
            raise InputError(
                f"{each.name} is sampled at {each.sfreq:.12g} Hz and {first.name} at {first.sfreq:.12g} Hz. "
                "Name a common sampling rate (`sfreq`; in a notebook, `resample_hz`)."
            )
        if left := [name for name in each.left_out if not (eyes and name in each.eyes)]:
            notes.add(each.name, f"left out the channels {listed(left, 300)}.")
        if each.bads:
            notes.add(each.name, f"{listed(each.bads, 300)} marked bad; `channels` can leave them out.")
    return [each.in_order(first.ch_names) for each in recordings]


def note_mains(recordings: Sequence[Recording], band: Sequence[float], notes: Notes) -> None:
    """Note strong mains that lies within the ``band`` that will be analysed."""
    for each in recordings:
        for hertz, names in each.mains.items():
            if band[0] <= hertz <= band[1]:
                where = "most channels" if 2 * len(names) > len(each.ch_names) else listed(names)
                notes.add(
                    each.name,
                    f"strong {hertz:g} Hz mains in {where} will dominate any band or spectrum that holds {hertz:g} Hz. "
                    "Remove it with a notch filter first, or keep the bands below it.",
                )
