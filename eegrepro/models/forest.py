"""Breiman's random forest for two classes, on columns that are sorted once.

A node reads a column's order off a bit mask of ranks, and so never sorts. Trials and columns are drawn as scikit-learn
draws them, so a seed gives the trees of ``RandomForestClassifier`` with its default settings.
"""

from functools import lru_cache
from typing import Self

import numpy as np
from numpy.typing import ArrayLike
from sklearn.base import BaseEstimator, ClassifierMixin
from sklearn.utils.validation import check_is_fitted, validate_data

from eegrepro.compiled import compiled, lowest_bit

_SAME = np.float32(1e-7)  # no split falls between closer values
_LARGEST_SEED = 2**31 - 1


@lru_cache(maxsize=1)  # folds of one size draw the same
def _draws(seed: int, n_trees: int, n: int) -> tuple[np.ndarray, np.ndarray]:
    """Return how often each tree's bootstrap holds each trial, and the state from which the tree draws columns."""
    seeds = np.random.RandomState(seed).randint(_LARGEST_SEED, size=n_trees)
    counts = [np.bincount(np.random.RandomState(each).randint(n, size=n), minlength=n) for each in seeds]
    states = [np.random.RandomState(each).randint(_LARGEST_SEED) or 1 for each in seeds]
    return np.array(counts, float), np.array(states, np.int64)


@compiled()
def _inverted(orders: np.ndarray) -> np.ndarray:
    ranks = np.empty(orders.shape, np.uint32)
    for column in range(len(orders)):
        for rank in range(orders.shape[1]):
            ranks[column, orders[column, rank]] = rank
    return ranks


@compiled()
def _next_state(state: int) -> int:
    """Step Marsaglia's 32-bit xorshift generator."""
    state ^= (state << 13) & 0xFFFFFFFF
    state ^= state >> 17
    return state ^ (state << 5) & 0xFFFFFFFF


@compiled()
def _weighted_gini(first: float, second: float) -> float:
    total = first + second
    return total * (1 - (first * first + second * second) / (total * total))


@compiled(allocates=False)
def _best_cut(
    values: np.ndarray, order: np.ndarray, mask: np.ndarray, weights: np.ndarray, first: float, second: float
) -> tuple[float, float, bool]:
    """Return the least impurity that a cut of one column leaves, its threshold, and whether the column is flat.

    ``mask`` has a bit at the rank of each of the node's trials, and is cleared. ``first`` and ``second`` are the
    node's weights of the two classes.
    """
    least, threshold, left_first, left_second = np.inf, 0.0, 0.0, 0.0
    lowest = below = np.float32(np.inf)
    for word in range(len(mask)):
        bits, mask[word] = mask[word], 0
        while bits:
            rank, bits = np.uint64(64 * word + lowest_bit(bits)), bits & (bits - 1)
            if values[rank] > below + _SAME:
                right = _weighted_gini(first - left_first, second - left_second)
                impurity = right + _weighted_gini(left_first, left_second)
                if impurity < least:
                    least, threshold = impurity, below / 2.0 + values[rank] / 2.0
            lowest, below = min(lowest, values[rank]), values[rank]
            left_first += weights[0, order[rank]]
            left_second += weights[1, order[rank]]
    return least, threshold, bool(below <= lowest + _SAME)


@compiled()
def _grow(
    values: np.ndarray, orders: np.ndarray, ranks: np.ndarray, weights: np.ndarray, state: int, tree: np.ndarray
) -> None:
    """Fill ``tree``, a row a node: its column, threshold, left child (0 for a leaf) and share of the second class.

    The columns' ``values`` are sorted; ``orders`` has their trials, and ``ranks`` each trial's place.
    """
    p, n = values.shape
    trials, mask, pool = np.empty(n, np.int64), np.zeros(n // 64 + 1, np.int64), np.empty(p, np.int64)
    flat, waiting, size = np.empty(p, np.int64), np.zeros((n + 1, 4), np.int64), 0
    for column in range(p):
        pool[column] = column
    for trial in range(n):
        trials[size], size = trial, size + (weights[0, trial] + weights[1, trial] > 0)
    waiting[0, 2], depth, n_nodes = size, 1, 1
    while depth:
        depth -= 1
        node, start, stop, known = waiting[depth, 0], waiting[depth, 1], waiting[depth, 2], waiting[depth, 3]
        first = second = 0.0
        for trial in trials[start:stop]:
            first, second = first + weights[0, trial], second + weights[1, trial]
        tree[node, 3] = second / (first + second)
        if not (first and second):
            continue
        # The pool runs: flat above this node and drawn, flat above and not drawn, flat here, not drawn, tried.
        least, passed, n_flat, untried, wanted = np.inf, 0, known, p, int(np.sqrt(p))
        while untried > n_flat and (wanted > 0 or untried == p):
            state, wanted = _next_state(state), wanted - 1
            place = passed + (state & _LARGEST_SEED) % (untried - (n_flat - known) - passed)
            if place < known:
                target, passed = passed, passed + 1
            else:
                place += n_flat - known
                column = pool[place]
                for trial in trials[start:stop]:
                    rank = ranks[column, np.uint64(trial)]
                    mask[rank >> 6] |= 1 << (rank & 63)
                impurity, threshold, is_flat = _best_cut(values[column], orders[column], mask, weights, first, second)
                if impurity < least:
                    least, tree[node, 0], tree[node, 1] = impurity, column, threshold
                if is_flat:
                    target, n_flat = n_flat, n_flat + 1
                else:
                    target = untried = untried - 1
            pool[place], pool[target] = pool[target], pool[place]
        for place in range(n_flat):
            pool[place] = flat[place] = flat[place] if place < known else pool[place]
        if least == np.inf:
            continue
        column, middle = int(tree[node, 0]), start
        for place in range(start, stop):
            if values[column, ranks[column, trials[place]]] <= tree[node, 1]:
                trials[place], trials[middle], middle = trials[middle], trials[place], middle + 1
        for child, begin, end in ((n_nodes + 1, middle, stop), (n_nodes, start, middle)):
            waiting[depth, 0], waiting[depth, 1], waiting[depth, 2], waiting[depth, 3] = child, begin, end, n_flat
            depth += 1
        tree[node, 2], n_nodes = n_nodes, n_nodes + 2


class TwoClassForest(ClassifierMixin, BaseEstimator):
    """Predicts as ``RandomForestClassifier(n_estimators, random_state=random_state)``, several times sooner."""

    def __init__(self, n_estimators: int = 100, random_state: int | None = None) -> None:
        self.n_estimators = n_estimators
        self.random_state = random_state

    def fit(self, X: ArrayLike, y: ArrayLike) -> Self:
        """Grow each tree on its bootstrap, until its leaves are pure."""
        values, labels = validate_data(self, X, y, dtype=np.float32, order="F")
        self.classes_, codes = np.unique(labels, return_inverse=True)
        if len(self.classes_) > 2:
            raise ValueError("This forest takes two classes. Use RandomForestClassifier.")
        columns = values.T
        orders = columns.argsort().astype(np.uint32)
        ranks = _inverted(orders)
        rising, sides = np.sort(columns), codes == np.arange(2)[:, None]
        draws = _draws.__wrapped__ if self.random_state is None else _draws
        self.trees_ = np.zeros((self.n_estimators, 2 * len(codes), 4))
        for tree, counts, state in zip(
            self.trees_, *draws(self.random_state, self.n_estimators, len(codes)), strict=True
        ):
            _grow(rising, orders, ranks, counts * sides, state, tree)
        return self

    def predict_proba(self, X: ArrayLike) -> np.ndarray:
        """Return each class's share of a trial's leaf, averaged over the trees."""
        check_is_fitted(self)
        values = validate_data(self, X, dtype=np.float32, reset=False)
        trees, trials = np.indices((len(self.trees_), len(values)))
        nodes = np.zeros_like(trees)
        while True:
            column, threshold, left, share = np.moveaxis(self.trees_[trees, nodes], -1, 0)
            if not left.any():
                return np.column_stack([(1 - share).mean(axis=0), share.mean(axis=0)])
            nodes = np.where(left, left.astype(int) + (values[trials, column.astype(int)] > threshold), nodes)

    def predict(self, X: ArrayLike) -> np.ndarray:
        """Return the class with the larger share; the first, in a tie."""
        return self.classes_[self.predict_proba(X).argmax(axis=1)]
