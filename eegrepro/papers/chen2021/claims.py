"""The claims of Chen et al. 2021. Channels, order and features are our guesses, so all are replications."""

from eegrepro.claims import wording
from eegrepro.claims.ledger import Claims, with_interval
from eegrepro.claims.saved import Tables
from eegrepro.evaluation.inference import LEVEL

NETWORKS = ["least squares", "LASSO", "LAPPS"]
RIVALS = ["unprocessed", *NETWORKS]
SHORTCUT = "smallest eigenvalues"
BEST = "error at the best alpha"
_TEST = "Corrected resampled t-test."


def recovery(tables: Tables, claims: Claims) -> str:
    heavy = tables["recovery"].query("metric == @BEST and noise == 'heavy-tailed'")
    errors = ", ".join(f"{row.method} {row.mean:.2f}" for row in heavy.itertuples())
    sentences = [f"With heavy tails, the errors at the best alpha are: {errors}."]
    for name, rows in tables["recovery_prior_tests"].query("metric == @BEST").groupby("first", sort=False):
        clear = rows[rows["p_holm"] < LEVEL]
        lower, higher = (clear["noise"][sign * clear["difference"] > 0] for sign in (-1, 1))
        prior = "The correlation prior" if name == "SC-SGA" else "The true network as a prior"
        where = [f" ({', '.join(designs)})" * (0 < len(designs) < len(rows)) for designs in (lower, higher)]
        sentences.append(
            f"{prior} lowers LAPPS's error in {len(lower)} of {len(rows)} simulated designs{where[0]}, "
            f"and raises it in {len(higher)}{where[1]}."
        )
    claims.findings["prior"]["simulation"] = " ".join(sentences[1:])
    return " ".join(sentences)


def tuning(tables: Tables, claims: Claims) -> str:
    table = tables["chosen_alpha"]
    if table.empty:
        return "Alpha is fixed in this run."
    usual = table.groupby(["method", "alpha"], sort=False)["fits"].sum().groupby("method", sort=False).idxmax()
    shares = table.groupby("alpha")["fits"].sum() / table["fits"].sum()
    return (
        f"The commonest alpha is {', '.join(f'{alpha:g} for {name}' for name, alpha in usual)}. The largest is "
        f"taken in {shares.iloc[-1]:.0%} of fits, and the smallest ({shares.index[0]:g}) in {shares.iloc[0]:.0%}."
    )


def accuracy(tables: Tables, claims: Claims) -> str:
    for name in filter(tables.__contains__, ("table4_ridge", "table5_ridge", "table6_ridge")):
        for (dataset, printed), rows in tables[name].query("protocol == 'paper'").groupby(["dataset", "printed as"]):
            claims.class_report(f"{dataset}, {printed}", rows, rows["data"].iloc[0])
    results = tables["results"].query("protocol == 'paper' and classifier == 'ridge'")
    means = results.groupby("method", sort=False)["value"].mean()
    spreads = tables["stability_tests"].query("first in @RIVALS")
    claims.difference("Stability", spreads, f"{_TEST} Each rival's distance from its mean over folds, minus SC-SGA's.")
    return f"By ridge and the paper's protocol: {', '.join(f'{name} {value:.3f}' for name, value in means.items())}."


def shortcut(tables: Tables, claims: Claims) -> str:
    table = tables["shortcut"].pivot_table("mean", "method", "signals", sort=False)
    parts = [
        f"{name}, the smallest eigenvalues alone score {own[SHORTCUT]:.3f}, and the best network "
        f"({own[[*NETWORKS, 'SC-SGA']].idxmax()}) {own[[*NETWORKS, 'SC-SGA']].max():.3f}"
        for name, own in table.items()
    ]
    return f"With subjects held out: {'; '.join(parts)}. Chance is {tables['shortcut']['chance'].iloc[0]:.3f}."


def readings(tables: Tables, claims: Claims) -> str:
    table = tables["readings"].query("second in @RIVALS")
    for (classifier, rival), rows in table.query("protocol == 'paper'").groupby(["classifier", "second"], sort=False):
        claims.difference(f"SC-SGA against {rival}, by {classifier}, paper protocol", rows, _TEST)
    ridge = table.query("protocol == 'paper' and classifier == 'ridge'")
    default = ridge[ridge["reading"] == ridge["reading"].iloc[0]]
    for main, rivals in (("prior", ["LAPPS"]), ("networks", NETWORKS[:2]), ("features", ["unprocessed"])):
        leads = ", and over ".join(
            f"{row['second']} on {row['dataset']} is {with_interval(row)}"
            for _, row in default.query("second in @rivals").iterrows()
        )
        over_all = wording.tally(ridge[ridge["second"].isin(rivals)])
        claims.findings[main]["readings"] = f"SC-SGA's lead over {leads}. Over all readings it is {over_all}."
    return "Against the other networks, by the paper's protocol and all three classifiers. " + " ".join(
        f"Under the reading '{name}', SC-SGA is {wording.tally(rows)}."
        for name, rows in table.query("protocol == 'paper' and second in @NETWORKS").groupby("reading", sort=False)
    )


def strict(tables: Tables, claims: Claims) -> str:
    table = tables["readings"].query("protocol == 'strict' and second in @RIVALS")
    for (classifier, rival), rows in table.groupby(["classifier", "second"], sort=False):
        claims.difference(f"SC-SGA against {rival}, by {classifier}, strict protocol", rows, _TEST)
    gaps = tables["strict_protocol"].query("method == 'SC-SGA' and classifier == 'ridge'")
    among = table[table["second"].isin(NETWORKS)]
    return (
        f"{wording.protocol_change(gaps)} Against the other networks, over all readings, it is {wording.tally(among)}."
    )


def conclusion(tables: Tables, claims: Claims) -> str:
    return wording.outcomes(
        claims,
        {
            "prior": "That the prior improves on LAPPS",
            "networks": "That SC-SGA beats least squares and LASSO",
            "features": "That it beats the unprocessed data",
        },
    )


CHECKS = {
    "recovery": recovery,
    "tuning": tuning,
    "accuracy": accuracy,
    "shortcut": shortcut,
    "readings": readings,
    "strict protocol": strict,
    "conclusion": conclusion,
}
