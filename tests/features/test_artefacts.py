"""Cleaning on real EEG: the artefacts go, and a planted N170 stays."""

import mne
import numpy as np
import pytest

from benchmarks.artefacts import blink_left, by_rules, muscle_left, n170_kept, prepared, recordings, with_muscle
from eegrepro.electrodes import standard_info
from eegrepro.features import clean_epochs

from recorders import SITES


@pytest.fixture(scope="module")
def real(real_data):
    return recordings(4)


@pytest.mark.parametrize("kinds", [["eeg", "eog"], ["eeg"]])
def test_real_blinks_go_with_or_without_eye_channels(real, kinds):
    assert blink_left(real[0].copy().pick(kinds), by_rules) < 0.1


def test_an_n170_in_real_eeg_stays(real):
    sample, rest = real
    assert min(n170_kept(raw, by_rules) for raw in [sample, *rest]) > 0.97


def test_muscle_goes_and_the_n170_beside_it_stays(real):
    for raw in (real[0], real[1][0]):
        assert muscle_left(raw, by_rules) < 0.25  # what lies below 15 Hz is left on purpose
        assert n170_kept(with_muscle(raw), by_rules) > 0.97


def test_a_real_burst_of_muscle_goes(real):
    before = prepared(real[1][1])
    peaks = [np.abs(each.copy().filter(25, None).get_data("T7")).max() for each in (before, by_rules(before)(before))]
    assert peaks[1] < peaks[0] / 3


@pytest.mark.filterwarnings("ignore:Interpolated", "ignore:Trials at a break")
@pytest.mark.parametrize("reference", ["none", "rest"])
def test_every_event_is_accounted_for_and_a_bad_channel_bars_nothing(rng, reference):
    signals = rng.laplace(0, 3e-6, (8, 4000))
    signals[2] *= 100
    signals[5, 1010:1020] = 5e-4
    raw = mne.io.RawArray(signals, standard_info(SITES, 100.0))
    raw.set_annotations(mne.Annotations([0.05, 5, 10, 15, 20, 19.9], [0] * 5 + [0.5], [*"aaabb", "BAD_x"]))
    raw.info["bads"] = ["F3"]
    clean = clean_epochs([raw], ["a", "b"], reference=reference)
    assert clean["trials"]["outcome"].str[:4].tolist() == ["kept", "too ", "kept", "at a", "at a"]
    assert (clean["events"], clean["trials"]["channel"][1]) == ({"a": 3, "b": 2}, "C4")
