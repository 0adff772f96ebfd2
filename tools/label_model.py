"""The model of core/follow/labeller.cc: a network that scores steps, and the path through them."""

from dataclasses import dataclass
from typing import Sequence

import numpy as np
from numpy.typing import NDArray
from scipy.special import log_softmax

from network import Matrix, Optimizer, with_ones

Labels = NDArray[np.int64]

LABELS = 4
UNITS = 64
WINDOWS = ((0, 1), (-2, 0), (1, 3), (-8, 0), (1, 9), (-32, 33))

ROWS_IN_A_BATCH = 32
RATE = 0.004
DECAY = 0.1
INPUT_NOISE = 0.06  # Stands for sound that it never hears.
# Neighboring steps are scored from the same seconds, so a change must cost more than it is rare.
PRICES_OF_CHANGE = (0.5, 1, 2, 3, 4)


@dataclass
class Row:
    """The steps along one alignment."""
    features: Matrix
    labels: Labels


class Batch:
    """Rows one after another."""

    def __init__(self, rows: Sequence[Row]) -> None:
        self.features = np.concatenate([row.features for row in rows])
        self.labels = np.concatenate([row.labels for row in rows])
        sizes = np.array([len(row.labels) for row in rows])
        self.ends = np.repeat(np.cumsum(sizes), sizes)
        self.starts = self.ends - np.repeat(sizes, sizes)
        # A short clip is as much one answer as a long play is.
        self.weights = np.repeat(sizes ** -0.5, sizes).astype(np.float32)[:, None]

    def window(self, first: int, end: int) -> tuple[Labels, Labels]:
        steps = np.arange(len(self.labels))
        return (np.clip(steps + first, self.starts, self.ends),
                np.clip(steps + end, self.starts, self.ends))

    def sizes(self, first: int, end: int) -> Matrix:
        low, high = self.window(first, end)
        return np.asarray(high - low, np.float32)[:, None]

    def sums(self, totals: Matrix, first: int, end: int) -> Matrix:
        low, high = self.window(first, end)
        return np.asarray(totals[high] - totals[low])


def running_totals(values: Matrix) -> Matrix:
    return np.concatenate([np.zeros_like(values[:1]), np.cumsum(values, 0)])


def forward(layers: list[Matrix], batch: Batch) -> list[Matrix]:
    """The input of each layer, and then the logs of the labels' probabilities."""
    seen = with_ones(batch.features)
    totals = running_totals(np.maximum(seen @ layers[0], 0))
    parts = []
    for first, end in WINDOWS:
        sizes = batch.sizes(first, end)
        parts += [batch.sums(totals, first, end) / np.maximum(sizes, 1), sizes / (end - first)]
    pooled = with_ones(np.hstack(parts))
    hidden = with_ones(np.maximum(pooled @ layers[1], 0))
    return [seen, pooled, hidden, log_softmax(hidden @ layers[2], axis=1)]


def gradients(layers: list[Matrix], batch: Batch) -> list[Matrix]:
    seen, pooled, hidden, scores = forward(layers, batch)
    error = (np.exp(scores) - np.eye(LABELS, dtype=np.float32)[batch.labels]) * batch.weights
    of_hidden = (error @ layers[2].T * (hidden > 0))[:, :-1]
    of_units = np.zeros((len(error), UNITS), np.float32)
    for number, (first, end) in enumerate(WINDOWS):
        of_mean = of_hidden @ layers[1][number * (UNITS + 1):][:UNITS].T
        of_mean /= np.maximum(batch.sizes(first, end), 1)
        of_units += batch.sums(running_totals(of_mean), 1 - end, 1 - first)
    return [seen.T @ (of_units * (seen @ layers[0] > 0)), pooled.T @ of_hidden, hidden.T @ error]


def fit_network(rows: list[Row], epochs: int) -> list[Matrix]:
    rng = np.random.default_rng(0)
    shapes = ((rows[0].features.shape[1] + 1, UNITS), (len(WINDOWS) * (UNITS + 1) + 1, UNITS),
              (UNITS + 1, LABELS))
    layers = [rng.normal(0, shape[0] ** -0.5, shape).astype(np.float32) for shape in shapes]
    steps = epochs * len(rows) // ROWS_IN_A_BATCH
    optimizer = Optimizer(layers, steps, RATE, DECAY)
    for _ in range(steps):
        batch = Batch([rows[index] for index in rng.integers(len(rows), size=ROWS_IN_A_BATCH)])
        noise = INPUT_NOISE * rng.standard_normal(batch.features.shape, np.float32)
        batch.features += noise * (batch.features != 0)
        optimizer.step(gradients(layers, batch))
    return layers


def scores_of(layers: list[Matrix], row: Row) -> Matrix:
    return forward(layers, Batch([row]))[-1]


def best_path(scores: Matrix, changes: Matrix) -> Labels:
    best, came_from = np.zeros(LABELS), []
    for step in scores:
        options = best[:, None] + changes
        came_from.append(options.argmax(0))
        best = options.max(0) + step
    path = [best.argmax()]
    for sources in came_from[:0:-1]:
        path.append(sources[path[-1]])
    return np.array(path[::-1])


def fit_changes(layers: list[Matrix], rows: list[Row]) -> Matrix:
    """From how often each label follows each, at the price that labels `rows` best."""
    counts = np.ones((LABELS, LABELS))
    for row in rows:
        np.add.at(counts, (row.labels[:-1], row.labels[1:]), 1)
    rarity = np.log(counts / counts.sum(1, keepdims=True)).astype(np.float32)
    scores = [scores_of(layers, row) for row in rows]

    def mistakes(changes: Matrix) -> int:
        """Wrong steps, and as much as a second of them for each change too many or too few."""
        paths = [(best_path(one, changes), row.labels) for one, row in zip(scores, rows)]
        return sum(int(np.sum(path != truth))
                   + 4 * abs(np.count_nonzero(np.diff(path)) - np.count_nonzero(np.diff(truth)))
                   for path, truth in paths)

    return min((rarity * np.float32(price) for price in PRICES_OF_CHANGE), key=mistakes)
