"""FastICA that ends in the same place on every processor.

Among nearly Gaussian components FastICA's step is all noise. They then wander chaotically, so that the last bit of a
matrix product moves the artefacts' components by some percent. A damped step has the same fixed points, and is stable.
"""

import warnings
from typing import Any

import mne
import numpy as np

_SAMPLES = 30_000
_CACHED = 30_000  # values that are worked on at once
_MOST_STEPS = 100  # Gaussian components have nowhere to settle; the artefacts' take a few dozen
_DAMPING = 0.03  # above the sampling noise of the step, and below the pull of an artefact
_SETTLED = 1e-6  # below FastICA's usual 1e-4, since a damped step is shorter than the way that is left


def fit_ica(recording: Any, picks: np.ndarray, signals: np.ndarray, n_components: int, seed: int) -> Any:
    """Return an MNE ICA of a recording, whose ``picks`` hold the ``signals``. The largest component comes first."""
    ica = mne.preprocessing.ICA(n_components, method="fastica", max_iter=1, rng=seed)
    stride = max(1, signals.shape[1] // _SAMPLES)
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", "FastICA did not converge")  # the damped steps go on from there
        ica.fit(recording, picks, decim=stride, verbose="ERROR")
    sources = ica.unmixing_matrix_ @ ica.pca_components_[:n_components] @ (signals[:, ::stride] / ica.pre_whitener_)
    sources -= sources.mean(axis=1, keepdims=True)
    powers, axes = np.linalg.eigh(sources @ sources.T / sources.shape[1])
    whiten = axes / np.sqrt(powers) @ axes.T
    unmixing = _rotation(whiten @ sources) @ whiten @ ica.unmixing_matrix_
    mixing = np.linalg.inv(unmixing)
    order = np.argsort(-(mixing**2).sum(axis=0), kind="stable")
    ica.unmixing_matrix_, ica.mixing_matrix_ = unmixing[order], mixing[:, order]
    return ica


def _pull(sources: np.ndarray) -> np.ndarray:
    bent = np.tanh(sources)
    return bent @ sources.T + np.diag(np.einsum("ij,ij->i", bent, bent))


def _rotation(white: np.ndarray) -> np.ndarray:
    """Return the rotation that makes white sources least Gaussian, by FastICA's log cosh."""
    rotation = identity = np.eye(len(white))
    parts = [part.copy() for part in np.array_split(white, 1 + white.size // _CACHED, axis=1)]
    for _ in range(_MOST_STEPS):
        step = sum(_pull(rotation @ part) for part in parts) / white.shape[1] - identity
        left, _, right = np.linalg.svd(np.sign(step.diagonal())[:, None] * step + _DAMPING * identity)
        turn = left @ right
        rotation = turn @ rotation
        if 1 - turn.diagonal().min() < _SETTLED:
            break
    return rotation
