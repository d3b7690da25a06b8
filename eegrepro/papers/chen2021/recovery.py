"""How well each method finds a known network."""

import numpy as np
import pandas as pd
from sklearn.metrics import roc_auc_score

from eegrepro.evaluation.inference import contrasts, holm, summarise
from eegrepro.networks.granger import edge_strengths
from eegrepro.networks.mvar import mvar_path
from eegrepro.papers.chen2021 import priors
from eegrepro.papers.chen2021.simulation import NOISES, simulate_network

DESIGNS = (*NOISES, "correlated")
BEST = "error at the best alpha"
AUC = "edge AUC"


def one_network(job: tuple[str, int], alphas: np.ndarray) -> pd.DataFrame:
    """Return each method's log relative error and AUC at the default alpha, and its lowest error along ``alphas``."""
    design, seed = job
    noise, shared = ("clean", 0.8) if design == "correlated" else (design, 0)
    series, truth = simulate_network(16, 400, noise, seed=seed, shared=shared)
    linked, between = edge_strengths(truth) > 0, ~np.eye(16, dtype=bool)
    fits = {
        "least squares": ("ols", None),
        "LASSO": ("lasso", None),
        "LAPPS": ("lapps", None),
        "SC-SGA": ("sc-sga", priors.correlation(series)),
        "true prior": ("sc-sga", np.where(linked, 10, 1)),
    }
    rows = []
    for name, (method, prior) in fits.items():
        path = mvar_path(series, 2, method, [None, *alphas], prior)
        errors = [np.log(np.linalg.norm(coef - truth) / np.linalg.norm(truth)) for coef in path]
        area = roc_auc_score(linked[between], edge_strengths(path[0])[between])
        rows += [(name, "error", errors[0]), (name, BEST, min(errors)), (name, AUC, area)]
    return pd.DataFrame(rows, columns=["method", "metric", "value"]).assign(noise=design, split=seed, data="simulated")


def means(scores: pd.DataFrame) -> pd.DataFrame:
    """Return the means over the networks; those of errors are geometric."""
    table = summarise(scores, ["metric", "noise", "method"]).drop(columns="sd")
    table.loc[table["metric"] != AUC, ["mean", "low", "high"]] = np.exp(table[["mean", "low", "high"]])
    return table.assign(data="simulated")


def prior_tests(scores: pd.DataFrame) -> pd.DataFrame:
    """Test each prior against LAPPS on the same networks, with Holm's correction over the designs."""
    table = contrasts(scores, ["metric", "noise"], [("SC-SGA", "LAPPS"), ("true prior", "LAPPS")])
    return table.assign(p_holm=table.groupby(["metric", "first"])["p"].transform(holm), data="simulated")
