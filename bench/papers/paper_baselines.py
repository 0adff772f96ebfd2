"""The features that the papers compare theirs with."""

import functools

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from numpy.typing import NDArray
from scipy import fft, signal

from distortions import Samples
from paper_clips import RATE, SLOT_SECONDS

Floats = NDArray[np.float32]

BANDS = 19
SCALES = 8
FRAME_SECONDS = 4

CEPSTRUM_WINDOW = 512  # 46 ms.
CEPSTRA_PER_SECOND = 105
MEL_FILTERS = 40

ENVELOPE_RATE = 512
BARK_EDGES = (20, 100, 200, 300, 400, 510, 630, 770, 920, 1080, 1270, 1480, 1720, 2000, 2320, 2700,
              3150, 3700, 4400, 5300)
# The bior4.4 analysis filters, from the middle tap outwards.
LOW_TAPS = (0.852698679, 0.377402856, -0.110624404, -0.023849465, 0.037828456)
HIGH_TAPS = (-0.788485616, 0.418092273, 0.040689418, -0.064538883)


@functools.cache
def mel_filters() -> Floats:
    """[bin, filter]"""
    mels = np.log1p(np.fft.rfftfreq(CEPSTRUM_WINDOW, 1 / RATE) / 700)
    peaks = np.linspace(0, mels[-1], MEL_FILTERS + 2)[1:-1]
    return np.asarray(np.maximum(1 - np.abs(mels[:, None] - peaks) / peaks[0], 0), np.float32)


def cepstra(samples: Samples) -> Floats:
    """[time, 19]: MFCCs, the first of which is the energy term."""
    hop = RATE // CEPSTRA_PER_SECOND
    windows = sliding_window_view(np.pad(samples, CEPSTRUM_WINDOW // 2), CEPSTRUM_WINDOW)[::hop]
    taper = np.hamming(CEPSTRUM_WINDOW).astype(np.float32)
    blocks = []
    for first in range(0, len(windows), 1024):
        spectra = fft.rfft(windows[first:first + 1024] * taper)
        power = (np.square(spectra.real) + np.square(spectra.imag)) @ mel_filters()
        blocks.append(fft.dct(np.log(power + 1e-7), norm="ortho")[:, :BANDS])
    return np.asarray(np.concatenate(blocks), np.float32)


def centered_frames(coefficients: Floats) -> Floats:
    """[frame, 19, time]: 4 s once a second, less their mean."""
    frames = sliding_window_view(coefficients, FRAME_SECONDS * CEPSTRA_PER_SECOND, axis=0)
    frames = np.ascontiguousarray(frames[::CEPSTRA_PER_SECOND])
    return np.asarray(frames - frames.mean(axis=2, keepdims=True))


def histogram_edges(recordings: list[Floats]) -> Floats:
    """[19, 7]: the edges of bins that are equally full over these recordings' cepstra."""
    values = np.concatenate([centered_frames(one)[::FRAME_SECONDS] for one in recordings])
    quantiles = np.quantile(values, np.arange(1, SCALES) / SCALES, axis=(0, 2))
    return np.asarray(quantiles.T, np.float32)


def histograms(coefficients: Floats, edges: Floats) -> Floats:
    """[frame, 19, 8]: each row sums to 1. Half a count keeps an empty bin's log finite."""
    frames = centered_frames(coefficients)
    below = np.stack([(frames < edge[:, None]).sum(axis=2) for edge in edges.T], axis=2)
    counts = np.diff(below, prepend=0, append=frames.shape[2]) + 0.5
    return np.asarray(counts / counts.sum(axis=2, keepdims=True), np.float32)


@functools.cache
def wavelet_responses() -> Floats:
    """[scale, bin] of the undecimated transform of a slot's envelope, fast scales first."""
    angles = 2 * np.pi * np.fft.rfftfreq(SLOT_SECONDS * ENVELOPE_RATE, 1)

    def response(taps: tuple[float, ...], scale: int) -> NDArray[np.float64]:
        waves = np.cos(np.outer(angles * 2 ** scale, np.arange(len(taps))))
        return np.asarray((2 * waves @ taps - taps[0]) / np.sqrt(2))

    lows = np.cumprod([np.ones_like(angles)] + [response(LOW_TAPS, s) for s in range(SCALES)], 0)
    return np.array([lows[s] * response(HIGH_TAPS, s) for s in range(SCALES)], np.float32)


@functools.cache
def frame_windows() -> Floats:
    """[time, frame]"""
    window = signal.get_window("hann", FRAME_SECONDS * ENVELOPE_RATE)
    spare = SLOT_SECONDS - FRAME_SECONDS
    return np.array([np.pad(window, (second * ENVELOPE_RATE, (spare - second) * ENVELOPE_RATE))
                     for second in range(spare + 1)], np.float32).T


def band_energies(slot: Samples) -> tuple[Floats, Floats]:
    """A slot's spectral estimate, [frame, 19, 1], and its raw modulation, [frame, 19, 8]."""
    spectrum = fft.rfft(slot)
    length = SLOT_SECONDS * ENVELOPE_RATE
    envelopes = np.empty((BANDS, length // 2 + 1), np.complex64)
    for band in range(BANDS):
        bins = spectrum[BARK_EDGES[band] * SLOT_SECONDS:BARK_EDGES[band + 1] * SLOT_SECONDS]
        size = length * -(-(len(bins) + length // 2) // length)  # Leaves no alias below 256 Hz.
        analytic = fft.ifft(bins, size)
        power = np.square(analytic.real) + np.square(analytic.imag)
        envelopes[band] = fft.rfft(power)[:length // 2 + 1] * size
    spectral = fft.irfft(envelopes) @ frame_windows()
    details = fft.irfft(envelopes[:, None] * wavelet_responses())
    modulation = np.square(details).reshape(-1, length) @ frame_windows()
    return spectral.T[:, :, None], modulation.T.reshape(-1, BANDS, SCALES)
