import matplotlib as mpl
import numpy as np
import pandas as pd
import pytest

from eegrepro import evaluation, plots


@pytest.fixture
def scores():
    rows = [
        {"dataset": name, "protocol": protocol, "method": "m", "split": split, "value": value * height}
        for name, height in (("high", 1), ("low", 0.5))
        for protocol in ("paper", "strict")
        for split, value in enumerate([1, 1, 0.9 if protocol == "paper" else 0.8])
    ]
    return pd.DataFrame(rows).assign(classifier="c", metric="accuracy", data="simulated", chance=0.5, overlap=0.25)


def test_accuracy_axes_end_at_one_and_each_dataset_has_its_own(scores):
    figure = plots.both_protocols(scores)
    assert figure.axes[0].get_ylim()[1] == 1
    assert figure.axes[1].get_ylim()[1] < 0.8
    assert [ax.get_title()[:2] for ax in figure.axes] == ["A.", "B.", "C.", "D."]
    assert "paper's protocol" in [text.get_text() for text in figure.legends[0].get_texts()]
    assert figure.get_label() == "simulated"


def test_the_drawn_interval_is_the_corrected_one(scores):
    rows = scores.query("dataset == 'low' and protocol == 'paper'")
    (bar,) = plots.mean_accuracy(rows, "method").axes[0].collections[0].get_segments()
    np.testing.assert_allclose(bar[:, 1], evaluation.summarise(rows, ["method"], 0.25)[["low", "high"]].iloc[0])


def test_strips_repeat_and_leave_the_users_settings_and_random_numbers_alone(scores):
    settings, state = dict(mpl.rcParams), str(np.random.get_state())  # noqa: NPY002
    first, second = (plots.accuracy(scores).axes[0].collections[0].get_offsets() for _ in range(2))
    np.testing.assert_array_equal(first, second)
    assert dict(mpl.rcParams) == settings
    assert str(np.random.get_state()) == state  # noqa: NPY002
