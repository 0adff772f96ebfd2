"""The noise-to-mask ratio, after the FFT ear model of ITU-R BS.1387 (PEAQ, basic version).

It was not checked against the standard's conformance files, so compare only its own figures.
"""

from typing import Any

import numpy as np
import scipy.fft
from numpy.typing import NDArray

Array = NDArray[Any]

FRAME = 2048
FULL_SCALE_DB = 92  # Sound pressure level of a sine at full scale.
BARK_STEP = 0.25
EDGES = 650 * np.sinh((7 * np.arcsinh(80 / 650) + BARK_STEP * np.arange(110)) / 7)
CENTRES = np.sqrt(EDGES[:-1] * EDGES[1:])


def magnitudes(sound: Array, rate: int) -> Array:
    """[frame, bin], as the outer ear passes them."""
    window = np.hanning(FRAME).astype(np.float32)
    frames = np.lib.stride_tricks.sliding_window_view(sound, FRAME)[::FRAME // 2] * window
    khz = np.maximum(np.fft.rfftfreq(FRAME, 1000 / rate), 0.01)
    ear_db = -2.184 * khz ** -0.8 + 6.5 * np.exp(-0.6 * (khz - 3.3) ** 2) - 0.001 * khz ** 3.6
    gain = 10 ** ((FULL_SCALE_DB + ear_db) / 20) * 2 / window.sum()
    return np.asarray(np.abs(scipy.fft.rfft(frames)) * gain)


def in_bands(power: Array, rate: int) -> Array:
    bins = np.arange(FRAME // 2 + 1)[:, None]
    edges = EDGES * FRAME / rate
    shares = np.minimum(bins + 0.5, edges[1:]) - np.maximum(bins - 0.5, edges[:-1])
    return np.asarray(power @ np.maximum(shares, 0))


def spread(energy: Array) -> Array:
    """Over frequency: 27 dB a Bark downward, and less upward the louder a band is."""
    bands = np.arange(len(CENTRES))
    down = 10 ** (-2.7 * BARK_STEP)
    up = 10 ** (BARK_STEP * np.minimum(-24 - 230 / CENTRES + 2 * np.log10(energy), -1) / 10)
    area = (1 - down ** (bands + 1)) / (1 - down) + (1 - up ** (len(bands) - bands)) / (1 - up) - 1
    own, up = (energy / area) ** 0.4, up ** 0.4
    steps = bands[:, None] - bands
    total = own @ np.where(steps >= 0, down ** (0.4 * np.abs(steps)), 0)
    for step in bands[1:]:
        own = own[:, :-1] * up[:, :-step]
        total[:, step:] += own
    return np.asarray(total ** 2.5)


def mask_of(sound: Array, rate: int) -> Array:
    inner_noise = 10 ** (0.1456 * (CENTRES / 1000) ** -0.8)
    excitation = spread(in_bands(magnitudes(sound, rate) ** 2, rate) + inner_noise)
    excitation /= spread(np.ones((1, len(CENTRES))))
    kept = np.exp(-FRAME / 2 / rate / (0.008 + 2.2 / CENTRES))
    lingering = np.zeros(len(CENTRES))
    for frame in excitation:
        lingering = kept * lingering + (1 - kept) * frame
        np.maximum(frame, lingering, out=frame)
    barks = BARK_STEP * np.arange(len(CENTRES))
    return np.asarray(excitation / 10 ** (np.where(barks <= 12, 3, barks / 4) / 10))


def noise_to_mask(original: Array, changed: Array, rate: int) -> tuple[float, float]:
    """The mean ratio in dB, and the share of frames with a band 1.5 dB above its mask.

    Both sounds are mono, aligned, and at 44.1 or 48 kHz.
    """
    noise = in_bands((magnitudes(original, rate) - magnitudes(changed, rate)) ** 2, rate)
    ratios = noise / mask_of(original, rate)
    return float(10 * np.log10(ratios.mean())), float(np.mean(ratios.max(axis=1) > 10 ** 0.15))
