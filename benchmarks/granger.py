"""One DEAP-sized trial of real EEG: 16 channels x 7680 samples, order 5."""

import numpy as np
from sklearn.linear_model import Lasso
from statsmodels.tsa.api import VAR

from benchmarks.common import dataset, row, timed
from eegrepro.datasets.named.eegmat import load_eegmat
from eegrepro.networks import fit_mvar
from eegrepro.networks.mvar import lagged
from eegrepro.papers.chen2021.simulation import simulate_network

ALPHA = 0.003
MOST_STEPS = 3000


def objective(A, y, x):
    errors = y - A @ x
    return np.abs(errors - np.median(errors)).mean() + ALPHA * np.sqrt(np.abs(x)).sum()


def plain_admm(A, y, goal):
    """Wen et al.'s linearised ADMM for one target in NumPy, stopped as soon as it reaches ``goal``."""
    n, bound = len(y), np.linalg.norm(A, 2) ** 2
    x, fitted, dual = np.zeros(A.shape[1]), np.zeros(n), np.zeros(n)
    for step in range(MOST_STEPS):
        rho = min(1.01**step, 10)
        gap = y - fitted + dual / rho
        dual = np.clip(rho * gap / (1 + rho * 0.003), -1, 1)
        aim, lam = x + A.T @ dual / (rho * bound), 2 * ALPHA * n / (rho * bound)
        if step < 20:
            x = np.sign(aim) * np.maximum(np.abs(aim) - lam, 0)
        else:
            big = np.abs(aim) > 54 ** (1 / 3) / 4 * lam ** (2 / 3)
            phi = np.arccos(lam / 8 * (np.abs(aim[big]) / 3) ** -1.5)
            x = np.zeros_like(aim)
            x[big] = 2 / 3 * aim[big] * (1 + np.cos(2 / 3 * (np.pi - phi)))
        fitted = A @ x
        if step % 20 == 0 and objective(A, y, x) <= goal:
            break
    return x


def lapps(name, x):
    design, targets = lagged(x, 5)
    A = np.asfortranarray(design.T)
    coef, ours = timed(lambda: np.hstack(list(fit_mvar(x, 5, "lapps", ALPHA))))
    mine = np.array([objective(A, y, w) for y, w in zip(targets, coef, strict=True)])
    fits, theirs = timed(lambda: [plain_admm(A, y, 1.005 * goal) for y, goal in zip(targets, mine, strict=True)], 1)
    peer = np.array([objective(A, y, w) for y, w in zip(targets, fits, strict=True)])
    check = f"objective {mine.sum() / peer.sum() - 1:+.1%} over the peer's, "
    check += f"which came within 0.5% for {(peer <= 1.005 * mine).sum()} of 16 targets"
    return row(f"LAPPS, {name}", "one-target NumPy ADMM", ours, theirs, mine.sum() <= 1.001 * peer.sum(), check)


def run():
    x = load_eegmat(dataset("eegmat"), 1, 128).middle(60)[0][:16]
    x /= x.std(axis=1, keepdims=True)
    a, ours = timed(lambda: fit_mvar(x, 5), 10)
    b, theirs = timed(lambda: VAR(x.T).fit(5).coefs)
    yield row(
        "Least squares, 16 x 7680, order 5",
        "statsmodels VAR",
        ours,
        theirs,
        np.allclose(a, b, atol=1e-7),
        "same coefficients",
    )

    design, targets = lagged(x, 5)
    a, ours = timed(lambda: np.hstack(list(fit_mvar(x, 5, "lasso", 0.01))), 10)
    for gram, peer in ((False, "scikit-learn, target by target"), (True, "the same with precompute=True")):
        model = Lasso(0.01, precompute=gram, tol=1e-6, max_iter=10**5)
        b, theirs = timed(lambda model=model: np.array([model.fit(design.T, y).coef_ for y in targets]), 2)
        gap = np.abs(a - b).max()
        yield row("LASSO, the same trial", peer, ours, theirs, gap < 1e-3, f"coefficients within {gap:.0e}")
    yield lapps("the same trial", x)
    simulated = simulate_network(16, 7680, order=5)[0]
    yield lapps("a simulated trial of that size", simulated / simulated.std(axis=1, keepdims=True))
