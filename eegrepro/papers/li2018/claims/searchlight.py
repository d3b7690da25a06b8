"""Section 3.2 and Figure 5: which channels, regions, rhythms and features tell the classes apart."""

from collections.abc import Iterable
from itertools import product

import pandas as pd

from eegrepro.claims import wording
from eegrepro.claims.ledger import Claims
from eegrepro.claims.saved import Tables
from eegrepro.claims.wording import percent, span
from eegrepro.evaluation.inference import estimate
from eegrepro.features.names import FEATURE_NAMES, RHYTHMS
from eegrepro.papers.li2018.claims.sentences import where
from eegrepro.papers.li2018.tables import spoken

FOUR = list(RHYTHMS)
_QUADRANTS = ["left anterior", "right anterior", "left posterior", "right posterior"]
_LATERAL = {"F7", "FT7", "T7", "TP7", "P7", "F8", "FT8", "T8", "TP8", "P8"}


class _Panel:
    """One panel's accuracies, with one row a subject and one column a (subset, rhythm)."""

    def __init__(self, tables: Tables, letter: str, classifier: str = "linear SVM") -> None:
        rows = tables["fig5_by_subject"].query("panel == @letter and classifier == @classifier")
        self.wide = rows.pivot(index="split", columns=["subset", "rhythm"], values="value")
        self.means = self.wide.mean().round(5).sort_values(ascending=False, kind="stable")
        self.dataset, self.data = rows["dataset"].iloc[0], rows["data"].iloc[0]
        self.opening = f"On {where(rows.iloc[0])},"

    def leads(self, pairs: Iterable[tuple]) -> pd.DataFrame:
        """Return the paired differences; without values where this run lacks a column."""
        absent = pd.Series(float("nan"), self.wide.index)
        table = pd.DataFrame(estimate(self.wide.get(a, absent) - self.wide.get(b, absent)) for a, b in pairs)
        return table.assign(difference=table["mean"].round(5), dataset=self.dataset, data=self.data)


def channels(tables: Tables, claims: Claims) -> str:
    panel = _Panel(tables, "A")
    top = [name for name, _ in panel.means.index[: max(1, len(panel.means) // 6)]]
    temporal = sum(name in _LATERAL for name in top)
    obtained = f"{' '.join(top)}: {temporal} of {len(top)} lie on the lateral rows, F7 to P7 and F8 to P8"
    claims.vague("Best channels", 2 * temporal > len(top), obtained, panel.data)
    return (
        f"{panel.opening} {top[0]} ranks first with {percent(panel.means.iloc[0])}, and the median channel scores "
        f"{percent(panel.means.median())}; the best sixth is {obtained}."
    )


def regions(tables: Tables, claims: Claims) -> str:
    panel = _Panel(tables, "B")
    if panel.means.isna().any():
        return f"{panel.opening} some of the regions have no channel, so the paper's statements are not judged."
    for quadrant in _QUADRANTS:
        panel.wide[quadrant, "mean"] = panel.wide[quadrant].drop(columns="all").mean(axis=1)
    means = panel.wide.mean()
    best = {
        rhythm: means.xs(rhythm, level="rhythm")[_QUADRANTS].idxmax()
        for rhythm in ("mean", "beta")
        if ("left anterior", rhythm) in means
    }
    pairs = [(("left anterior", rhythm), (other, rhythm)) for rhythm in ("mean", "beta") for other in _QUADRANTS[1:]]
    obtained = f"{best['mean']} over the rhythms" + (f", and {best['beta']} in beta" if "beta" in best else "")
    claims.description("Best quadrant", panel.leads(pairs), obtained)

    def ahead(a: str, b: str) -> str:
        found = [rhythm for rhythm in means[a].index if rhythm != "all" and means[a, rhythm] > means[b, rhythm]]
        return f"{a} is ahead of {b} in {', '.join(found) or 'no rhythm'}"

    pairs = [(("left", rhythm), ("right", rhythm)) for rhythm in FOUR[:3]] + [(("right", "gamma"), ("left", "gamma"))]
    claims.description("Left against right", panel.leads(pairs), ahead("left", "right"))
    pairs = [(("anterior", rhythm), ("posterior", rhythm)) for rhythm in FOUR]
    claims.description("Anterior against posterior", panel.leads(pairs), ahead("anterior", "posterior"))
    first, second = ((name, "mean") for name in means.xs("mean", level="rhythm").nlargest(2).index)
    return (
        f"{panel.opening} the {first[0]} quadrant ranks first, with {percent(means[first])} in the average rhythm, "
        f"{wording.points(panel.leads([(first, second)]).iloc[0])} against the {second[0]}. By the means, "
        f"{ahead('left', 'right')}; {ahead('anterior', 'posterior')}."
    )


def rhythms(tables: Tables, claims: Claims) -> str:
    panel = _Panel(tables, "C")
    listing = ", ".join(f"{rhythm} {percent(value)}" for rhythm, value in panel.means["all"].items())
    for claim, better, worse in (
        ("Best rhythm", ["beta"], ["theta", "alpha", "gamma"]),
        ("Fast against slow rhythms", FOUR[2:], FOUR[:2]),
        ("All rhythms together", ["all"], FOUR),
    ):
        claims.description(claim, panel.leads((("all", a), ("all", b)) for a, b in product(better, worse)), listing)
    return f"{panel.opening} the rhythms rank: {listing}."


def best_places(tables: Tables) -> str:
    """Name the best channel and the best single rhythm."""
    panel, alone = _Panel(tables, "A"), _Panel(tables, "C").means["all"].drop("all")
    return (
        f"{panel.opening} the best channel is {panel.means.index[0][0]} ({percent(panel.means.iloc[0])}) "
        f"and the best rhythm is {alone.index[0]} ({percent(alone.iloc[0])})"
    )


def _ranked_features(panel: _Panel) -> list[str]:
    return [spoken(rhythm, FEATURE_NAMES[int(number) - 1]) for number, rhythm in panel.means.index]


def best_feature(tables: Tables) -> str:
    """Name the best feature, with its lead over the next."""
    panel = _Panel(tables, "D")
    (first, second, *_), lead = _ranked_features(panel), panel.leads([tuple(panel.means.index[:2])]).iloc[0]
    return (
        f"{panel.opening} {first} ranks first with {percent(panel.means.iloc[0])} over all channels, "
        f"ahead of {second} by {wording.points(lead).removeprefix('+')}"
    )


def features(tables: Tables, claims: Claims) -> str:
    panel = _Panel(tables, "D")
    leading = zip(_ranked_features(panel)[:3], panel.means, strict=False)
    listing = ", ".join(f"{name} {percent(value)}" for name, value in leading)
    for claim, numbers in (("Best feature", "5"), ("Best three features", "567")):
        leaders = [(number, "beta") for number in numbers]
        rest = [column for column in panel.wide if column not in leaders]
        claims.description(claim, panel.leads(product(leaders, rest)), listing)

    best = {number: panel.means[str(number)].idxmax() for number in range(10, 19)}
    panel.wide["limit", ""] = 0.6
    sides = {number: ((str(number), rhythm), ("limit", "")) for number, rhythm in best.items()}
    above = [number for number, rhythm in best.items() if panel.means[str(number), rhythm] > 0.6]
    leads = panel.leads(pair if number in (12, 13, 17) else pair[::-1] for number, pair in sides.items())
    claims.description("Non-linear features above 0.6", leads, ", ".join(map(str, above)) or "none")
    return f"{best_feature(tables)}; the non-linear features above 60% are: {', '.join(map(str, above)) or 'none'}."


def linear_features(tables: Tables, claims: Claims) -> str:
    by_classifier = [_Panel(tables, "E", classifier) for classifier in ("linear SVM", "random forest")]
    pairs = [(("linear", rhythm), ("non-linear", rhythm)) for rhythm in [*FOUR, "all"]]
    svm, forest = (panel.leads(pairs) for panel in by_classifier)
    leads = pd.concat([svm[:-1], forest[:-1]])
    claims.description("Linear against non-linear", leads, f"{span(100 * leads['difference'], '+.1f')} points")
    return (
        f"{by_classifier[0].opening} with all rhythms, linear minus non-linear features gives "
        f"{wording.points(svm.iloc[-1])} with the SVM, and {wording.points(forest.iloc[-1])} with the forest."
    )
