"""Feature rankings on Bonn. skfeature is under the GPL, and is used here alone."""

import numpy as np
import skrebate
from skfeature.function.sparse_learning_based.RFS import rfs
from sklearn.preprocessing import scale

from benchmarks.common import dataset, row, timed
from eegrepro.datasets.named.bonn import load_bonn
from eegrepro.features import log_spectrum
from eegrepro.models import ReliefFSelector
from eegrepro.models.joint_sparsity import joint_sparse_regression


def run():
    rows = np.random.default_rng(0).permutation(500)[:375]
    signals, y = np.vstack(list(load_bonn(dataset("bonn"))))[rows], np.repeat([0, 0, 1, 1, 2], 100)[rows]
    X, Y = scale(signals[:, :1024]), 2 * np.eye(3)[y] - 1
    (a, _), ours = timed(lambda: joint_sparse_regression(X, Y, 1.0))
    b, theirs = timed(lambda: rfs(X, y, mode="raw", gamma=1.0), 1)
    mine, peer = (np.linalg.norm(X @ W - Y, axis=1).sum() + np.linalg.norm(W, axis=1).sum() for W in (a, b))
    yield row(
        "E-JS, 375 x 1024 raw samples",
        "skfeature RFS",
        ours,
        theirs,
        mine <= 1.001 * peer,
        f"objective {mine / peer - 1:+.3%} over the peer's",
    )

    X, y = log_spectrum(signals, 173.61)[1], y > 0
    a, ours = timed(lambda: ReliefFSelector().fit(X, y).scores_)
    b, theirs = timed(lambda: skrebate.ReliefF(n_neighbors=10).fit(X, y.astype(int)).feature_importances_, 1)
    yield row("ReliefF, 375 x 257", "skrebate", ours, theirs, np.allclose(a, b), "same scores")
