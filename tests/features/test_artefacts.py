"""Cleaning on real EEG: the artefacts go, and a planted N170 stays."""

import mne
import numpy as np
import pytest

from benchmarks.artefacts import blink_left, by_rules, muscle_left, n170_kept, prepared, recordings, with_muscle
from eegrepro.electrodes import SEED_CHANNELS, sphere_model, standard_info
from eegrepro.features import clean_epochs
from eegrepro.features.ica import fit_ica
from eegrepro.papers.tian2018.simulation import simulate_recording

from recorders import SITES


@pytest.fixture(scope="module")
def real(real_data):
    return recordings(4)


@pytest.mark.parametrize("kinds", [["eeg", "eog"], ["eeg"]])
def test_real_blinks_go_with_or_without_eye_channels(real, kinds):
    assert blink_left(real[0].copy().pick(kinds), by_rules) < 0.1


def test_an_n170_in_real_eeg_stays(real):
    sample, rest = real
    assert min(n170_kept(raw.copy().crop(0, 75), by_rules) for raw in [sample, *rest]) > 0.97


def test_muscle_goes_and_the_n170_beside_it_stays(real):
    for raw in (each.copy().crop(0, 75) for each in (real[0], real[1][0])):
        assert muscle_left(raw, by_rules) < 0.25  # what lies below 15 Hz is left on purpose
        assert n170_kept(with_muscle(raw), by_rules) > 0.97


def test_a_real_burst_of_muscle_goes(real):
    before = prepared(real[1][1])
    peaks = [np.abs(each.copy().filter(25, None).get_data("T7")).max() for each in (before, by_rules(before)(before))]
    assert peaks[1] < peaks[0] / 3


@pytest.mark.filterwarnings("ignore:Interpolated", "ignore:Trials at a break", "ignore:The 8 electrodes")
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


def test_cleaning_does_not_magnify_the_last_bits():
    raw = simulate_recording(1, 15, 10, 0)
    nudged = raw.copy().apply_function(lambda signal: np.nextafter(signal, np.roll(signal, 1)))
    first, second = (clean_epochs([each], ["positive"], reference="average") for each in (raw, nudged))
    assert first["eye"] > 0
    np.testing.assert_allclose(first["signals"], second["signals"], atol=1e-7)


def test_our_ica_finds_fasticas_sources(rng):
    signals = rng.standard_normal((8, 8)) @ rng.laplace(0, 1e-6, (8, 20_000))
    raw = mne.io.RawArray(signals, standard_info(SITES, 100.0)).filter(1, None)
    ours = fit_ica(raw, np.arange(8), raw.get_data(), 8, 0)
    theirs = mne.preprocessing.ICA(8, method="fastica", fit_params={"tol": 1e-8}, rng=1).fit(raw)
    sources = [each.get_sources(raw).get_data() for each in (ours, theirs)]
    assert np.abs(np.corrcoef(*sources)[:8, 8:]).max(axis=0).min() > 0.9999
    np.testing.assert_allclose(ours.apply(raw.copy()).get_data(), raw.get_data(), atol=1e-15)


def test_the_fixed_sphere_is_mnes():
    info = standard_info(SEED_CHANNELS)
    ours, theirs = sphere_model(info), mne.make_sphere_model("auto", "auto", info)
    for name in ("mu", "lambda"):
        assert ours[name] == pytest.approx(theirs[name], abs=0.02)
