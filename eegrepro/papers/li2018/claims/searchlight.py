"""Section 3.2 and Figure 5: which channels, regions, rhythms and features tell the classes apart."""

from collections.abc import Iterable
from itertools import product

import pandas as pd

from eegrepro.claims.ledger import Claims
from eegrepro.claims.saved import Tables
from eegrepro.evaluation.inference import estimate
from eegrepro.features.names import FEATURE_NAMES, RHYTHMS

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
    claims.findings["where"]["channels"] = f"On {panel.dataset}, the best channels are {', '.join(top[:3])}."
    return f"On {panel.dataset}, the best sixth of the channels is {obtained}."


def regions(tables: Tables, claims: Claims) -> str:
    panel = _Panel(tables, "B")
    if panel.means.isna().any():
        return f"{panel.dataset} has no channel in some of the regions, so the paper's statements are not judged."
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
    claims.findings["where"]["regions"] = f"The best quadrant is {best['mean']}."
    return f"The best quadrant is {obtained}; {ahead('left', 'right')}; {ahead('anterior', 'posterior')}."


def rhythms(tables: Tables, claims: Claims) -> str:
    panel = _Panel(tables, "C")
    listing = ", ".join(f"{rhythm} {value:.3f}" for rhythm, value in panel.means["all"].items())
    for claim, better, worse in (
        ("Best rhythm", ["beta"], ["theta", "alpha", "gamma"]),
        ("Fast against slow rhythms", FOUR[2:], FOUR[:2]),
        ("All rhythms together", ["all"], FOUR),
    ):
        claims.description(claim, panel.leads((("all", a), ("all", b)) for a, b in product(better, worse)), listing)
    claims.findings["where"]["rhythms"] = f"By rhythm: {listing}."
    return f"By rhythm, best first: {listing}."


def features(tables: Tables, claims: Claims) -> str:
    panel = _Panel(tables, "D")
    names = [f"{rhythm} {FEATURE_NAMES[int(number) - 1].replace('_', ' ')}" for number, rhythm in panel.means.index]
    listing = ", ".join(f"{name} {value:.3f}" for name, value in zip(names[:3], panel.means, strict=False))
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

    rivals = panel.leads((panel.means.index[0], column) for column in panel.means.index[1:])
    claims.findings["mobility"]["features"] = sentence = (
        f"On {panel.dataset} the best are {listing}. The leader cannot be told from {(~(rivals['low'] > 0)).sum()} "
        f"of the other {len(rivals)}."
    )
    return sentence


def linear_features(tables: Tables, claims: Claims) -> str:
    pairs = [(("linear", rhythm), ("non-linear", rhythm)) for rhythm in FOUR]
    leads = pd.concat(_Panel(tables, "E", classifier).leads(pairs) for classifier in ("linear SVM", "random forest"))
    obtained = f"ahead in {(leads['difference'] > 0).sum()} of {leads['difference'].count()}"
    claims.description("Linear against non-linear", leads, obtained)
    return f"The linear features are {obtained} comparisons, and significantly so in {(leads['low'] > 0).sum()}."
