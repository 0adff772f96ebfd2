"""The plots of docs/papers.md."""

from pathlib import Path

import numpy as np
from matplotlib.figure import Figure
from numpy.typing import NDArray

from paper_baselines import BANDS, Floats
from paper_decision import FALSE_ALARM_RATE, Tail

SIZE_INCHES = (7, 4)
DOTS_PER_INCH = 100


def plot_roc(path: Path, curves: dict[str, tuple[Tail, Floats, Floats]]) -> None:
    """For each label: the impostors, and the right pairs without and with the shift."""
    figure = Figure(SIZE_INCHES, DOTS_PER_INCH, layout="constrained")
    axes = figure.subplots()
    for number, (label, (tail, aligned, shifted)) in enumerate(curves.items()):
        rates = 100 * np.arange(len(tail.scores)) / tail.pairs
        shown = np.count_nonzero(rates <= 500 * FALSE_ALARM_RATE) + 1
        for genuine, style, suffix in ((aligned, "-", ""), (shifted, "--", ", 1 s shift")):
            detected = 100 * (genuine > tail.scores[:shown, None]).mean(axis=1)
            axes.step(rates[:shown], detected, style, where="post", color=f"C{number}",
                      label=label + suffix)
    axes.axvline(100 * FALSE_ALARM_RATE, color="gray", linewidth=0.8)
    axes.set(xlabel="False alarms (% of pairs)", ylabel="Detected (%)",
             xlim=(0, 500 * FALSE_ALARM_RATE), title="Design set, 10 s, five distortions")
    axes.grid(alpha=0.3)
    axes.legend(loc="upper center", bbox_to_anchor=(0.5, -0.18), ncol=2, frameon=False)
    figure.savefig(path)


def plot_rejections(path: Path, counts: NDArray[np.int64]) -> None:
    figure = Figure(SIZE_INCHES, DOTS_PER_INCH, layout="constrained")
    axes = figure.subplots()
    bands = np.arange(1, BANDS + 1)
    axes.bar(bands, 100 * counts[:BANDS] / counts.sum())
    axes.set(xlabel="Bark band at which the sum passes the bound", ylabel="Impostor pairs (%)",
             xticks=bands, title="Partial distance: test set, 10 s, nine distortions")
    axes.grid(axis="y", alpha=0.3)
    figure.savefig(path)
