"""The notebook's results, reshaped into the tables that it saves."""

from collections.abc import Mapping, Sequence

import numpy as np
import pandas as pd
from sklearn.preprocessing import scale

from eegrepro.evaluation.inference import contrasts, protocol_gap, summarise
from eegrepro.features.names import FEATURE_NAMES
from eegrepro.features.windows import window_features
from eegrepro.papers.li2018.best_settings import against_the_best
from eegrepro.study import Study

_NUMBERED = pd.DataFrame({"number": range(1, 19), "feature": FEATURE_NAMES})


def spoken(rhythm: str, feature: str) -> str:
    """Name a feature as a sentence would.

    >>> spoken("beta", "hjorth_mobility")
    'beta mobility'
    """
    return f"{rhythm} {feature.removeprefix('hjorth_').replace('_', ' ')}"


def beside_extremes(window: np.ndarray, sfreq: float, band: Sequence[float], seed: int) -> pd.DataFrame:
    """Return the features of a window, and of a sine in the band's middle and white noise that have its power."""
    tone = np.sin(2 * np.pi * np.mean(band) * np.arange(len(window)) / sfreq)
    noise = np.random.default_rng(seed).standard_normal(len(window))
    signals = {"a sine": window.std() * scale(tone), "this window": window, "white noise": window.std() * scale(noise)}
    return _NUMBERED.assign(**{name: window_features(signal, sfreq) for name, signal in signals.items()})


def medians(study: Study) -> pd.DataFrame:
    """Return each feature's median over trials and then over channels, by rhythm."""
    values = study.X.median().groupby(["feature", "rhythm"]).median().unstack()
    return _NUMBERED.join(values[study.X.columns.unique("rhythm")], "feature").assign(data=study.data)


def subject_power(study: Study) -> pd.DataFrame:
    """Return each subject's mean beta power at T7."""
    power = study.X["beta", "T7", "mean_square"].groupby(study.subjects, sort=False).mean()
    return pd.DataFrame({"subject": power.index, "power": power.to_numpy(), "data": study.data})


def protocol_changes(scores: pd.DataFrame) -> pd.DataFrame:
    """Return ``protocol_gap``'s table, with the range of the settings that the strict protocol chose."""
    settings = scores[scores["protocol"] == "strict"].groupby(["dataset", "method"])["setting"]
    return protocol_gap(scores).join(settings.agg(lowest_setting="min", highest_setting="max"), ["dataset", "method"])


def gains(scores: pd.DataFrame) -> pd.DataFrame:
    """Return each selector's paired lead over no selection, by dataset and protocol; no rows if either is absent."""
    tables = [
        contrasts(rows, ["dataset", "protocol", "data"], [(name, "no selection") for name in names])
        for _, rows in scores.groupby(["dataset", "protocol"], sort=False)
        if (names := [name for name in rows["method"].unique() if name != "no selection"])
        and "no selection" in set(rows["method"])
    ]
    return pd.concat(tables, ignore_index=True) if tables else pd.DataFrame(columns=["first"])


def one_feature(study: Study, alone: pd.DataFrame, best: pd.DataFrame) -> pd.DataFrame:
    """Return the accuracy of one column a fold, the columns chosen, and the lead over the ``best`` selector."""
    chosen = [study.X.columns[place] for (place,) in alone["columns"]]
    counts = pd.Series([f"{spoken(rhythm, feature)} at {channel}" for rhythm, channel, feature in chosen])
    counts = counts.value_counts(sort=False).sort_values(ascending=False, kind="stable")
    others = "; ".join(f"{name} ({folds})" for name, folds in counts.iloc[1:].items())
    best = best[best["dataset"] == study.name]
    rival = against_the_best(best)["against"].iloc[0]
    lead = contrasts(pd.concat([alone, best]), ["dataset"], [(alone["method"].iloc[0], rival)]).iloc[0]
    table = summarise(alone, ["dataset", "data"])
    table = table.assign(feature=counts.index[0], folds=counts.iloc[0], other_features=others, against=rival)
    return table.assign(lead=lead["difference"], lead_low=lead["low"], lead_high=lead["high"])


def rim_and_inner(scores: pd.DataFrame, parts: Mapping[str, Sequence[str]]) -> pd.DataFrame:
    """Return for each rhythm the accuracy of either part of the cap, and rim minus inner with its interval."""
    means = scores.pivot_table("value", "rhythm", "electrodes")[list(parts)]
    leads = contrasts(scores, ["dataset", "rhythm", "data"], [("rim", "inner")], column="electrodes")
    table = leads[["dataset", "rhythm"]].join(means, "rhythm").join(leads[["difference", "low", "high", "p", "data"]])
    return table.assign(**{f"{part}_electrodes": len(names) for part, names in parts.items()})
