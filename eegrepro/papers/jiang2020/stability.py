"""How alike the selections of different splits are."""

from collections.abc import Sequence

import numpy as np


def selection_shares(columns: Sequence[np.ndarray], width: int) -> tuple[np.ndarray, float]:
    """Return how often each of ``width`` columns is in some equally large selections, and Kuncheva's index.

    The index is the overlap of two selections beyond chance: 1 if they are always the same, 0 if random.
    """
    count, size = len(columns), len(columns[0])
    times = np.bincount(np.concatenate(list(columns)), minlength=width)
    shared, by_chance = (times * (times - 1)).sum() / max(count * (count - 1), 1), size**2 / width
    return times / count, (shared - by_chance) / (size - by_chance) if size < width and count > 1 else np.nan
