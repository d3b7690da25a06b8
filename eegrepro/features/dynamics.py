"""The measures of one window that embed it in phase space, in numba.

The four pairwise measures share one pass. With the points sorted by their first coordinate, only a band of
each point's successors can lie within the largest radius, and that band is scanned by vector instructions.
Memory is linear in the window's length.
"""

import numpy as np

from eegrepro.compiled import FINITE, compiled

TOLERANCE = 0.2  # of approximate entropy, in standard deviations
RADII = (0.1, 0.2, 0.3, 0.5)  # of the correlation sums, likewise
DIVERGENCE_STEPS = 5
SHANNON_BINS = 16
_SAME = 1e-9  # closer than this is equal, so that the unit of quantised samples cannot break a tie


@compiled()
def _sorted_coordinates(z: np.ndarray, order: np.ndarray) -> np.ndarray:
    """Return seven delay coordinates a point. Those past the window's end are far from every other value."""
    n = len(z)
    coordinates = np.empty((7, n))
    for lag in range(7):
        for place in range(n):
            index = order[place] + lag
            coordinates[lag, place] = z[index] if index < n else 1e9 * (index - n + 1)
    return coordinates


@compiled(fastmath=FINITE)
def _count_pairs(coordinates: np.ndarray, near2: np.ndarray, near3: np.ndarray) -> np.ndarray:
    """Add each point's neighbours in 2 and 3 dimensions; return the pairs in 3 by radius, then in 6 and 7."""
    first, second, third, fourth = coordinates[0], coordinates[1], coordinates[2], coordinates[3]
    fifth, sixth, seventh = coordinates[4], coordinates[5], coordinates[6]
    n, end = len(first), 0
    c0 = c1 = c2 = c3 = pairs6 = pairs7 = 0
    for i in range(n):
        a, b, c, d, e, f, g = first[i], second[i], third[i], fourth[i], fifth[i], sixth[i], seventh[i]
        while end < n and first[end] - a <= RADII[3]:
            end += 1
        own2 = own3 = 0
        for j in range(np.uint64(i + 1), np.uint64(end)):  # unsigned: no wraparound check, so it vectorises
            in2 = max(first[j] - a, abs(second[j] - b))
            in3 = max(in2, abs(third[j] - c))
            near2[j] += in2 <= TOLERANCE
            near3[j] += in3 <= TOLERANCE
            own2 += in2 <= TOLERANCE
            own3 += in3 <= TOLERANCE
            c0 += in3 <= RADII[0]
            c1 += in3 <= RADII[1]
            c2 += in3 <= RADII[2]
            c3 += in3 <= RADII[3]
            in6 = max(in3, abs(fourth[j] - d), abs(fifth[j] - e), abs(sixth[j] - f))
            pairs6 += in6 <= RADII[3]
            pairs7 += max(in6, abs(seventh[j] - g)) <= RADII[3]
        near2[i] += own2
        near3[i] += own3
    return np.array([c0, c1, c2, c3, pairs6, pairs7])


@compiled()
def _discount_close_in_time(z: np.ndarray, theiler: int, counts: np.ndarray) -> None:
    n = len(z)
    for lag in range(1, theiler + 1):
        for i in range(n - 2 - lag):
            j = i + lag
            in3 = max(abs(z[i] - z[j]), abs(z[i + 1] - z[j + 1]), abs(z[i + 2] - z[j + 2]))
            for radius in range(4):
                counts[radius] -= in3 <= RADII[radius]
            if in3 <= RADII[3] and j + 5 < n:
                in6 = max(abs(z[i + 3] - z[j + 3]), abs(z[i + 4] - z[j + 4]), abs(z[i + 5] - z[j + 5]))
                counts[4] -= in6 <= RADII[3]
                counts[5] -= j + 6 < n and max(in6, abs(z[i + 6] - z[j + 6])) <= RADII[3]


@compiled()
def _slope(x: np.ndarray, y: np.ndarray) -> float:
    if len(x) < 2:
        return 0.0
    centred = x - x.mean()
    return (centred * y).sum() / (centred * centred).sum()


@compiled()
def _pairwise(z: np.ndarray, order: np.ndarray, coordinates: np.ndarray, theiler: int) -> tuple[float, float, float]:
    """Return approximate entropy, correlation dimension and K2 entropy."""
    n = len(z)
    near2, near3 = np.ones(n, np.int64), np.ones(n, np.int64)
    counts = _count_pairs(coordinates, near2, near3)
    phi2 = np.log(near2[order < n - 1] / (n - 1)).mean()
    phi3 = np.log(near3[order < n - 2] / (n - 2)).mean()
    _discount_close_in_time(z, theiler, counts)
    seen = counts[:4] > 0
    dimension = _slope(np.log(np.array(RADII))[seen], np.log(counts[:4][seen]))
    # The numbers of pairs in 6 and in 7 dimensions are m(m - 1)/2 and (m - 1)(m - 2)/2.
    m = n - 5 - theiler
    return phi2 - phi3, dimension, np.log(max(counts[4], 1) / max(counts[5], 1) * (m - 2) / m)


@compiled()
def _lyapunov(z: np.ndarray, order: np.ndarray, coordinates: np.ndarray, theiler: int) -> float:
    """Return Rosenstein's slope of mean log distance between nearest neighbours in 3 dimensions."""
    usable = order < len(z) - 1 - DIVERGENCE_STEPS
    times = order[usable]
    first, second, third = coordinates[0][usable], coordinates[1][usable], coordinates[2][usable]
    n = len(times)
    logs, counts = np.zeros(DIVERGENCE_STEPS), np.zeros(DIVERGENCE_STEPS)
    for i in range(n):
        best, nearest = np.inf, -1
        for way in (1, -1):
            j = i + way
            while 0 <= j < n and (first[j] - first[i]) ** 2 <= best * (1 + _SAME):
                squared = (first[j] - first[i]) ** 2 + (second[j] - second[i]) ** 2 + (third[j] - third[i]) ** 2
                eligible = squared <= best * (1 + _SAME) and squared > _SAME**2 and abs(times[j] - times[i]) > theiler
                if eligible and (squared < best * (1 - _SAME) or times[j] < nearest):
                    best, nearest = squared, times[j]
                j += way
        for step in range(DIVERGENCE_STEPS if nearest >= 0 else 0):
            a, b = times[i] + step, nearest + step
            squared = (z[a] - z[b]) ** 2 + (z[a + 1] - z[b + 1]) ** 2 + (z[a + 2] - z[b + 2]) ** 2
            if squared > _SAME**2:
                logs[step] += 0.5 * np.log(squared)
                counts[step] += 1
    steps = np.flatnonzero(counts)
    return _slope(steps.astype(np.float64), logs[steps] / counts[steps])


@compiled()
def _bits(weights: np.ndarray) -> float:
    shares = weights[weights > 0] / weights.sum()
    return -(shares * np.log2(shares)).sum()


@compiled()
def _symbolic(z: np.ndarray) -> tuple[float, float]:
    """Return the entropies of ordinal patterns (over its maximum) and of the amplitude histogram."""
    patterns, histogram = np.zeros(8), np.zeros(SHANNON_BINS)
    for i in range(len(z) - 2):
        patterns[4 * (z[i] > z[i + 1]) + 2 * (z[i] > z[i + 2]) + (z[i + 1] > z[i + 2])] += 1
    low, spread = z.min(), z.max() - z.min()
    for value in z:
        histogram[min(int((value - low) / spread * SHANNON_BINS + _SAME), SHANNON_BINS - 1)] += 1
    return _bits(patterns) / np.log2(6), _bits(histogram)


@compiled()
def dynamic_measures(standardised: np.ndarray, orders: np.ndarray, theiler: int) -> np.ndarray:
    """Return, a row: ApEn, correlation dimension, K2, Lyapunov exponent, permutation and Shannon entropy."""
    measures = np.empty((len(standardised), 6))
    for row in range(len(standardised)):
        z, order = standardised[row], orders[row]
        coordinates = _sorted_coordinates(z, order)
        measures[row, 0], measures[row, 1], measures[row, 2] = _pairwise(z, order, coordinates, theiler)
        measures[row, 3] = _lyapunov(z, order, coordinates, theiler)
        measures[row, 4], measures[row, 5] = _symbolic(z)
    return measures
