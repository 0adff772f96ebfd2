"""Passages of music, and the papers' distortions of them."""

from typing import Callable

import numpy as np
from numpy.typing import NDArray
from scipy import signal

import distortions
from distortions import Samples

RATE = 11025  # Of the analysis.
SOURCE_RATE = 2 * RATE  # What the codecs are given.

# A slot holds a passage of 15 s, one more second for the shift, and a margin on either side.
SLOT_SECONDS = 20
LEAD_SECONDS = 2
QUERY_FRAMES = 13
SILENT_RMS = 1e-3

EQUALIZER_HERTZ = (60, 170, 310, 600, 1000, 3000, 6000)
EQUALIZER_DB = {
    "pop": (-1.6, 4.8, 7.2, 8.0, 5.6, 0.0, -2.4),
    "rock": (8.0, 4.8, -5.6, -8.0, -3.2, 4.0, 8.8),
    "classical": (0.0, 0.0, 0.0, 0.0, 0.0, 0.0, -7.2),
    "extreme": (12.0, -12.0, 12.0, -12.0, 12.0, -12.0, 12.0),
}
DURATION_FACTORS = {"shorter": 0.95, "longer": 1.05}
ENCODERS = {"mp3": "libmp3lame", "wma": "wmav2"}
BIT_RATE = "32k"  # One channel's share of 64 kbit/s.

DESIGN_DISTORTIONS = ("clean", "pop", "rock", "shorter", "longer")
TEST_DISTORTIONS: tuple[str, ...] = ("clean", "mp3", "wma", "pop", "rock", "classical", "shorter",
                                     "longer", "gain")


def halved(samples: Samples) -> Samples:
    """From SOURCE_RATE to RATE."""
    return np.asarray(signal.resample_poly(samples, 1, 2), np.float32)


def slot_at(samples: Samples, start_second: int, rate: int) -> Samples:
    first = (start_second - LEAD_SECONDS) * rate
    return samples[first:first + SLOT_SECONDS * rate]


def passage_starts(samples: Samples, most: int, rng: np.random.Generator) -> list[int]:
    """Where some passages start, in seconds. None overlap, and none has a silent second."""
    seconds = samples[:len(samples) // RATE * RATE].reshape(-1, RATE)
    audible = np.sqrt(np.square(seconds).mean(axis=1)) > SILENT_RMS
    starts = [first + LEAD_SECONDS
              for first in range(0, len(seconds) - SLOT_SECONDS + 1, SLOT_SECONDS)
              if audible[first + LEAD_SECONDS:first + SLOT_SECONDS - LEAD_SECONDS].all()]
    return sorted(int(start) for start in rng.permutation(starts)[:most])


def recut(reel: Samples, count: int, factor: float = 1) -> Samples:
    """[slot, sample], with each passage at its old place in its slot."""
    padded = np.pad(reel, SLOT_SECONDS * RATE)
    starts = (np.arange(count) * SLOT_SECONDS + LEAD_SECONDS) * factor
    firsts: NDArray[np.int64] = np.rint((starts + SLOT_SECONDS - LEAD_SECONDS) * RATE).astype(int)
    return np.stack([padded[first:first + SLOT_SECONDS * RATE] for first in firsts])


def distorter(source_slots: Samples) -> Callable[[str], Samples]:
    """Takes slots at SOURCE_RATE. Gives them at RATE, through the distortion that is named."""
    count, source = len(source_slots), source_slots.ravel()
    reel = halved(source)

    def distorted(name: str) -> Samples:
        if name == "clean":
            return recut(reel, count)
        if name in EQUALIZER_DB:
            return np.stack([distortions.shaped(slot, EQUALIZER_HERTZ, EQUALIZER_DB[name], RATE)
                             for slot in reel.reshape(count, -1)])
        if name in DURATION_FACTORS:
            factor = DURATION_FACTORS[name]
            return recut(distortions.filtered(reel, f"atempo={1 / factor}", RATE), count, factor)
        if name in ENCODERS:
            coded = distortions.coded(source, name, "-c:a", ENCODERS[name], "-b:a", BIT_RATE,
                                      rate=SOURCE_RATE)
            return recut(halved(coded), count)
        if name == "gain":
            return recut(distortions.filtered(reel, "dynaudnorm=f=250:g=11", RATE), count)
        raise ValueError(f"unknown distortion: {name}")

    return distorted
