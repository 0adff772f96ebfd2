"""What the trainers of the small networks share."""

from typing import Sequence

import numpy as np
from numpy.typing import NDArray

Matrix = NDArray[np.float32]


def with_ones(rows: Matrix) -> Matrix:
    return np.column_stack([rows, np.ones(len(rows), np.float32)])


class Optimizer:
    """AdamW on `layers` in place, at a rate that falls to 0 over `steps`."""

    def __init__(self, layers: Sequence[Matrix], steps: int, rate: float, decay: float) -> None:
        self.layers, self.decay = layers, decay
        self.rates = iter(np.linspace(rate, 0, steps, endpoint=False, dtype=np.float32))
        self.means, self.squares = ([np.zeros_like(layer) for layer in layers] for _ in range(2))

    def step(self, gradients: Sequence[Matrix]) -> None:
        rate = next(self.rates)
        for layer, mean, square, gradient in zip(self.layers, self.means, self.squares, gradients):
            mean += 0.1 * (gradient - mean)
            square += 0.01 * (gradient ** 2 - square)
            layer -= rate * (mean / np.sqrt(square + 1e-8) + self.decay * layer)
