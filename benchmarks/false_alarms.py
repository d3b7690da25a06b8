"""How often the audit flags an honest simulated study. The tests plant the faults that it must flag."""

from dataclasses import replace

import joblib
import numpy as np
import pandas as pd
from pyriemann.estimation import Covariances
from pyriemann.tangentspace import TangentSpace
from sklearn.discriminant_analysis import LinearDiscriminantAnalysis
from sklearn.feature_selection import SelectKBest
from sklearn.linear_model import LogisticRegression
from sklearn.pipeline import make_pipeline
from sklearn.preprocessing import FunctionTransformer, StandardScaler
from sklearn.svm import SVC

from eegrepro import datasets, features
from eegrepro.evaluation import audit, compare
from eegrepro.evaluation.comparison import protocols_for
from eegrepro.features.spectra import band_powers, spectrum_rows
from eegrepro.study import Study

HEADER = ["honest studies", "with any flag", "target", "flags by check"]
N_STUDIES = 200
CHANNELS = ["Fp1", "F4", "T7", "Cz", "T8", "Pz"]


def methods():
    """Return seven methods, as many as the notebook has at most, but quicker ones."""
    power = features.EachTrial(FunctionTransformer(band_powers, kw_args={"sfreq": 128}))
    spectrum = features.EachTrial(FunctionTransformer(spectrum_rows, kw_args={"sfreq": 128, "most": 100}))
    samples = features.EachTrial(FunctionTransformer(np.take, kw_args={"indices": range(15, 28), "axis": 2}))
    covariance, shrunk = features.EachTrial(Covariances("oas"), flat=False), LinearDiscriminantAnalysis("lsqr", "auto")
    return {
        "power": make_pipeline(power, shrunk),
        "tangent": make_pipeline(covariance, TangentSpace(), LogisticRegression()),
        "power, SVM": make_pipeline(power, StandardScaler(), SVC()),
        "spectrum": make_pipeline(spectrum, StandardScaler(), LogisticRegression()),
        "spectrum, selected": make_pipeline(spectrum, SelectKBest(k=5), SVC(kernel="linear")),
        "covariance": make_pipeline(features.EachTrial(Covariances()), StandardScaler(), SVC()),
        "samples": make_pipeline(samples, shrunk),
    }


def honest(seed):
    """Draw the size, the classes and a 20 Hz effect, which may be none. Trials come in a random order."""
    rng = np.random.default_rng(seed)
    n_subjects, n_per_class = [(1, 40), (4, 10), (4, 25), (8, 10)][rng.integers(4)]
    labels, effect = list("abc")[: rng.choice([2, 2, 3])], rng.choice([0, 0.3, 1, 3])
    trials = datasets.simulate_trials(n_subjects, n_per_class, 2, CHANNELS, labels, effect, seed=seed)
    places = pd.Series(rng.random(len(trials))).groupby(trials.metadata["subject"]).rank()
    return Study.of("honest", replace(trials, metadata=trials.metadata.assign(onset=2 * places)), "simulated")


def flags(seed):
    study = honest(seed)
    protocols = protocols_for(study, seed=seed)
    table = audit(study, methods(), protocols, compare(study, methods(), protocols)[0], seed)
    return table.set_index("check")["flagged"].fillna(False)


def run():
    found = pd.DataFrame(joblib.Parallel(-1)(joblib.delayed(flags)(seed) for seed in range(N_STUDIES)))
    share, counts = found.any(axis=1).mean(), ", ".join(f"{name} {count}" for name, count in found.sum().items())
    yield [str(N_STUDIES), f"{share:.1%}", f"5% {'met' if share <= 0.05 else 'MISSED'}", counts]
