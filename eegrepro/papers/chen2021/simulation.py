"""Signals from a known sparse autoregressive network."""

import numpy as np

from eegrepro.errors import unknown

NOISES = ("clean", "heavy-tailed", "spiky", "blink-like")
_WARM_UP = 200


def simulate_network(
    n_channels: int = 16,
    n_samples: int = 400,
    noise: str = "clean",
    order: int = 2,
    density: float = 0.1,
    seed: int = 0,
    shared: float = 0.0,
) -> tuple[np.ndarray, np.ndarray]:
    """Return ``signals[channel, time]`` and the true ``coef[lag, target, source]``, the same for every noise.

    Each channel follows itself, and a share ``density`` of the ordered pairs has an edge at one lag. The network
    is damped until its spectral radius is at most 0.9. ``clean`` drives it with Gaussian noise and ``heavy-tailed``
    with Student's t (1.5 degrees of freedom). The other two add artefacts to the clean signals, as a recording does:
    ``spiky`` hits 1% of samples with 10 SDs; ``blink-like`` adds a smooth bump of up to 10 SDs every 150 samples,
    fading over the first channels. With ``shared``, each edge also passes that much of its source's driving noise to
    its target at once, so that linked channels correlate.
    """
    if noise not in NOISES:
        raise unknown("noise", noise, NOISES)
    rng = np.random.default_rng(seed)
    coef = np.zeros((order, n_channels, n_channels))
    pairs = np.argwhere(~np.eye(n_channels, dtype=bool))
    targets, sources = rng.permutation(pairs)[: max(1, round(density * len(pairs)))].T
    sizes = rng.uniform(0.2, 0.5, len(targets)) * rng.choice([-1, 1], len(targets))
    coef[rng.integers(order, size=len(targets)), targets, sources] = sizes
    coef[0] += np.diag(rng.uniform(0.3, 0.6, n_channels))
    companion = np.vstack([np.hstack(list(coef)), np.eye((order - 1) * n_channels, order * n_channels)])
    coef *= min(1, 0.9 / np.abs(np.linalg.eigvals(companion)).max()) ** np.arange(1, order + 1)[:, None, None]

    shape = (n_samples + _WARM_UP, n_channels)
    series = rng.standard_t(1.5, shape) if noise == "heavy-tailed" else rng.standard_normal(shape)
    if shared:
        np.add.at(series.T, targets, (shared * np.sign(sizes) * series[:, sources]).T)
    stacked = np.hstack(list(coef[::-1]))
    for time in range(order, len(series)):
        series[time] += stacked @ series[time - order : time].ravel()
    signals = series[_WARM_UP:].T.copy()
    size = 10 * signals.std()
    if noise == "spiky":
        signals += size * (rng.random(signals.shape) < 0.01) * rng.choice([-1, 1], signals.shape)
    if noise == "blink-like":
        moments = rng.uniform(0, n_samples, max(1, n_samples // 150))
        bumps = np.exp(-0.5 * ((np.arange(n_samples) - moments[:, None]) / 6) ** 2).sum(axis=0)
        signals += size * np.exp(-np.arange(n_channels) / 3)[:, None] * bumps
    return signals, coef
