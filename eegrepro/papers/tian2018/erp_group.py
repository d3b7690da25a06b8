"""A group of subjects' event-related potentials in two conditions, and the N170's amplitude in them."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd
import scipy.stats

from eegrepro.electrodes import has_position, in_ten_five, positions, standard_name
from eegrepro.errors import InputError, listed, log, unknown
from eegrepro.evaluation.inference import LEVEL, estimate, holm
from eegrepro.papers.tian2018.erp_tests import cluster_test
from eegrepro.study import Study

MEASURES = ("individual", "mean", "leading", "trough")
HALF_WINDOW_MS = 20
NO_TROUGH = "the average of all trials has no clear trough"
_STAND_IN_METRES = 0.025


@dataclass(frozen=True, eq=False)
class ErpGroup:
    """``averages[condition]`` is ``[subject, channel, time]`` in microvolts, and ``counts`` its trials a subject.

    Contrasts are the first of ``conditions`` minus the second. ``times`` and ``search`` are in milliseconds.
    ``trials``, where there are any, holds ``[trial, site, searched time]``. A subject who lacks a further condition
    has NaN there.
    """

    name: str
    data: str
    subjects: list[str]
    conditions: tuple[str, str]
    averages: dict[str, np.ndarray]
    counts: dict[str, np.ndarray]
    times: np.ndarray
    positions: dict[str, np.ndarray]
    sites: list[str]
    search: Sequence[float]
    trials: Study | None = None

    @classmethod
    def of(
        cls,
        name: str,
        data: str,
        cleaned: Mapping[str, dict[str, Any]],
        conditions: Sequence[str],
        electrodes: Sequence[str],
        search: Sequence[float],
        least: int = 1,
    ) -> "ErpGroup":
        """Gather each subject's result of ``clean_epochs``, if it has ``least`` trials of both conditions."""
        pair = (conditions[0], conditions[1])
        kept = {
            who: each for who, each in cleaned.items() if min((each["conditions"] == c).sum() for c in pair) >= least
        }
        if few := [who for who in cleaned if who not in kept]:
            log.warning(
                f"{name}: subjects {listed(few, 200)} lack {least} clean trials of a condition, and are left out."
            )
        if len(kept) < min(2, len(cleaned)):
            raise InputError(
                f"{name}: too few subjects have {least} clean trials of each condition. "
                "Add trials, or raise reject_microvolts."
            )
        first = next(iter(kept.values()))
        if len({each["signals"].shape[1:] for each in kept.values()}) > 1:
            raise InputError(f"{name}: the subjects' epochs differ in length. Narrow `epoch_ms`, or set `resample_hz`.")
        averages, counts = _averages(name, kept, conditions, least)
        times, sites = first["times"] * 1000, sites_among(name, electrodes, first["positions"])
        places, searched = [first["ch_names"].index(site) for site in sites], _during(times, search)
        labels = np.concatenate([own["conditions"] for own in kept.values()])
        subjects = np.repeat(list(kept), [len(own["conditions"]) for own in kept.values()])
        signals = np.concatenate([own["signals"][:, places][..., searched] for own in kept.values()])
        chosen = np.isin(labels, pair)
        trials = Study(name, signals[chosen], labels[chosen], subjects[chosen], data, pair[::-1])
        return cls(name, data, list(kept), pair, averages, counts, times, first["positions"], sites, search, trials)

    @property
    def searched(self) -> np.ndarray:
        return _during(self.times, self.search)

    def at_sites(self, condition: str) -> np.ndarray:
        """Return a condition's averages ``[subject, site, time]``."""
        return self.averages[condition][:, [list(self.positions).index(site) for site in self.sites]]

    @property
    def common(self) -> np.ndarray:
        """Each subject's average ``[subject, time]`` over the sites and the trials of both conditions."""
        sums = sum(self.counts[each][:, None] * self.at_sites(each).mean(axis=1) for each in self.conditions)
        return sums / np.sum([self.counts[each] for each in self.conditions], axis=0)[:, None]

    @property
    def latency(self) -> float:
        """The time of the trough in the common average of all subjects."""
        return float(self.lowest(self.common.mean(axis=0)))

    def lowest(self, waves: np.ndarray) -> np.ndarray:
        """Return the time of each wave's lowest sample in the search range."""
        return self.times[self.searched][waves[..., self.searched].argmin(axis=-1)]

    def _around(self, centre: Any) -> np.ndarray:
        return np.abs(self.times - centre) <= HALF_WINDOW_MS + 1e-6

    def window(self, measure: str) -> np.ndarray:
        """Return the samples ``[subject, time]`` that a measure reads. None depends on a trial's condition."""
        if measure not in MEASURES:
            raise unknown("amplitude measure", measure, MEASURES)
        windows = {
            "leading": self._around(self.latency - HALF_WINDOW_MS),
            "mean": self._around(self.latency),
            "individual": self._around(self.lowest(self.common)[:, None]),
            "trough": self.searched,
        }
        return np.broadcast_to(windows[measure], (len(self.subjects), len(self.times)))

    def doubt(self, measure: str) -> str:
        """Say why a measure is not that of an N170 in this group, or return an empty text.

        A trough is the lowest point for 20 ms either side, and the wave rises from it both ways by twice the range of
        the baseline.
        """
        wave, at = self.common.mean(axis=0), self.latency
        low, remedy = wave[self.times == at][0], "check the markers, `search_ms`, `electrodes` and `reference`"
        rise = min(wave[self.times <= at].max(), wave[self.times >= at].max()) - low
        if wave[self._around(at)].min() < low or rise <= 2 * np.ptp(wave[self.times <= 0]):
            return f"{NO_TROUGH} from {self.search[0]:g} to {self.search[1]:g} ms; {remedy}"
        fewer, more = sorted(self.counts[each].sum() for each in self.conditions)
        if measure == "trough" and more > 1.25 * fewer:
            return "noise deepens the trough of the condition with fewer trials; choose another `amplitude`"
        own = {"individual": self.common, "trough": np.array([self.at_sites(each) for each in self.conditions])}
        if measure in own and np.isin(self.lowest(own[measure]), self.times[self.searched][[0, -1]]).mean() > 0.25:
            return f"over a quarter of the troughs lie at the edge of the search; {remedy}"
        return ""

    def amplitudes(self, measure: str) -> dict[str, pd.DataFrame]:
        """Return for each condition the N170's amplitude, by subject and channel.

        ``mean`` averages over 20 ms either side of ``latency``, ``individual`` does so around each subject's own common
        trough, and ``leading`` takes the 40 ms up to ``latency``. ``trough`` takes each average's lowest sample in the
        search range; noise deepens that, and more so in a condition with fewer trials.
        """
        window = self.window(measure)[:, None]
        found = {
            condition: waves[..., self.searched].min(axis=2)
            if measure == "trough"
            else waves.mean(axis=2, where=window)
            for condition, waves in self.averages.items()
        }
        return {
            condition: pd.DataFrame(values, self.subjects, list(self.positions)) for condition, values in found.items()
        }

    def differences(self, measure: str) -> pd.DataFrame:
        """Return the first condition's amplitude minus the second's, by subject and channel."""
        amplitudes = self.amplitudes(measure)
        return amplitudes[self.conditions[0]] - amplitudes[self.conditions[1]]

    def largest_difference(self) -> pd.Series:
        """Return each subject's mean difference over the 40 ms, and at the site, where the group's is largest.

        This is as generous as a classifier's own choice of features. The group's mean is made positive.
        """
        waves = self.at_sites(self.conditions[0]) - self.at_sites(self.conditions[1])
        windows = [self._around(centre) for centre in self.times[self.searched]]
        means = np.hstack([waves[..., window].mean(axis=2) for window in windows])
        best = means[:, np.abs(means.mean(axis=0)).argmax()]
        return pd.Series(best * np.sign(best.mean()), self.subjects)

    def site_tests(self, measure: str) -> pd.DataFrame:
        """Return a paired t-test at each site, with any ``doubt`` on the measure, which is also logged."""
        if doubt := self.doubt(measure):
            log.warning(f"{self.name}: the N170's amplitude is not valid, since {doubt}.")
        differences, tags = self.differences(measure), {"dataset": self.name, "data": self.data}
        table = pd.DataFrame([tags | {"electrode": site} | estimate(differences[site]) for site in self.sites])
        return table.assign(p_holm=holm(table["p"]), contrast=" minus ".join(self.conditions), doubt=doubt)

    def p_values(self, measure: str) -> pd.Series:
        """Return the p of a paired t-test at every channel."""
        return self.differences(measure).apply(lambda values: estimate(values)["p"]).fillna(1.0)

    def by_subject(self, measure: str) -> pd.DataFrame:
        """Return ``subject, condition, value``: the amplitude averaged over the sites."""
        wide = pd.DataFrame({name: table[self.sites].mean(axis=1) for name, table in self.amplitudes(measure).items()})
        long = wide.rename_axis("subject").reset_index().melt("subject", var_name="condition").dropna()
        return long.assign(dataset=self.name, data=self.data, measure=measure)

    def clusters(self, n_permutations: int, seed: int) -> pd.DataFrame:
        """Return the cluster permutation test over the sites and all samples after the stimulus."""
        after, places = self.times > 0, np.array([self.positions[site] for site in self.sites])
        difference = (self.at_sites(self.conditions[0]) - self.at_sites(self.conditions[1]))[..., after]
        found = cluster_test(difference, self.sites, self.times[after], n_permutations, seed, places)
        return found.assign(dataset=self.name, data=self.data)


def _averages(
    dataset: str, cleaned: Mapping[str, dict[str, Any]], conditions: Sequence[str], least: int
) -> tuple[dict[str, np.ndarray], dict[str, np.ndarray]]:
    """Return each condition's averages and counts by subject, and say who has too few trials of it."""
    averages, counts = {}, {}
    for condition in conditions:
        trials = {who: own["signals"][own["conditions"] == condition] for who, own in cleaned.items()}
        few = [who for who, own in trials.items() if len(own) < least]
        compared = not few or len(trials) - len(few) >= 2
        if few and any(condition in own["conditions"] or own["events"][condition] for own in cleaned.values()):
            outcome = "its tests use the others" if compared else "it is not compared"
            log.warning(f"{dataset}: subjects {listed(few, 200)} lack {least} clean {condition} trials, so {outcome}.")
        if compared:
            means = [np.full(own.shape[1:], np.nan) if who in few else own.mean(axis=0) for who, own in trials.items()]
            averages[condition], counts[condition] = np.array(means), np.array([len(own) for own in trials.values()])
    return averages, counts


def _during(times: np.ndarray, span: Sequence[float]) -> np.ndarray:
    return (times >= span[0] - 1e-6) & (times <= span[1] + 1e-6)


def sites_among(dataset: str, electrodes: Sequence[str], places: Mapping[str, np.ndarray]) -> list[str]:
    """Return the channels at the ``electrodes``. On a numbered cap, the nearest stands in for a 10-05 site."""
    wanted, named = [standard_name(name) for name in electrodes], in_ten_five(list(places))
    found = {name: name for name in wanted if name in places}
    if 2 * len(named) < len(places):
        for name in (name for name in wanted if name not in found and has_position(name)):
            distances = {own: np.linalg.norm(place - positions([name])[0]) for own, place in places.items()}
            if min(distances.values()) < _STAND_IN_METRES:
                found[name] = min(distances, key=lambda own: float(distances[own]))
        if standing := [f"{own} for {name}" for name, own in found.items() if own != name]:
            log.warning(f"{dataset}: the nearest electrodes stand in: {listed(standing, 40)}.")
    if not found:
        raise InputError(f"{dataset} has none of the electrodes {listed(wanted)}. Name others in `electrodes`.")
    if missing := [name for name in wanted if name not in found]:
        log.warning(f"{dataset} lacks {listed(missing)}; the other {len(found)} electrodes are used.")
    return list(dict.fromkeys(found.values()))


def false_alarms(group: ErpGroup, counts: tuple[int, int], n_draws: int, seed: int) -> pd.DataFrame:
    """Return how often each measure is significant at a site, when each subject's trials are dealt at random.

    ``counts`` are the trials dealt to the two conditions, or as many in that ratio as the subject has.
    """
    assert group.trials is not None
    rng, study, hits = np.random.default_rng(seed), group.trials, {measure: [] for measure in MEASURES}  # type: ignore[var-annotated]
    own = [study.X[study.subjects == subject] for subject in group.subjects]
    sizes = np.array([np.multiply(counts, min(1, len(each) / sum(counts))).astype(int) for each in own])
    for _ in range(n_draws):
        dealt = [np.split(rng.permutation(each)[: a + b], [a]) for each, (a, b) in zip(own, sizes, strict=True)]
        averages = {side: np.array([each[place].mean(axis=0) for each in dealt]) for place, side in enumerate("ab")}
        layout = (group.times[group.searched], {site: group.positions[site] for site in group.sites}, group.sites)
        null = ErpGroup(
            "", "", group.subjects, ("a", "b"), averages, dict(zip("ab", sizes.T, strict=True)), *layout, group.search
        )
        for measure in MEASURES:
            hits[measure].append(scipy.stats.ttest_1samp(null.differences(measure), 0).pvalue < LEVEL)
    rows = [(measure, " against ".join(map(str, counts)), np.mean(found)) for measure, found in hits.items()]
    return pd.DataFrame(rows, columns=["measure", "trials", "significant"]).assign(data=group.data)
