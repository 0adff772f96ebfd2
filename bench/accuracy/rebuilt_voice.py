#!/usr/bin/python3
"""How much of a voice can be rebuilt from the carriers of its fingerprint.

  bench/accuracy/rebuilt_voice.py SPEECH_FOLDER [--count 40] [--keep FOLDER]

It plays the carriers back at their levels, and gives the result's short-time objective
intelligibility (STOI), as defined by Taal, Hendriks, Heusdens and Jensen in 2011.
"""

import argparse
import sys
import tempfile
from pathlib import Path
from typing import Iterator

import numpy as np
import scipy.fft
import scipy.signal
from numpy.lib.stride_tricks import sliding_window_view

sys.path += [str(Path(__file__).resolve().parents[2] / part) for part in ("tools", "bench/support")]

import distortions as fx  # noqa: E402
from distortions import RATE, Samples  # noqa: E402
from service import Service  # noqa: E402

PIECE, CARRIERS, SIZES = 1, 7, 8
CHANNELS, WIDTH, LOWEST_HZ, CATALOG_CHANNELS, SLOPE_OF_NOISE = 32, 64, 128, 8, 1.25


def records(data: bytes) -> Iterator[tuple[int, bytes]]:
    """Of a file or of a piece: each is a type and a sized body."""
    at = 0
    while at < len(data):
        kind, size, shift = data[at], 0, 0
        while True:
            at += 1
            size, shift = size | (data[at] & 127) << shift, shift + 7
            if data[at] < 128:
                break
        yield kind, data[at + 1:at + 1 + size]
        at += 1 + size


def rebuilt(fingerprint: bytes, sizes: bool, channels: int) -> Samples:
    """From the strongest `channels` of each second."""
    pieces = [body for kind, body in records(fingerprint[6:]) if kind == PIECE]
    signals = np.zeros((CHANNELS, len(pieces), WIDTH), np.complex64)
    for second, piece in enumerate(pieces):
        sections = dict(records(piece[3 + (second >= 128):]))
        held = np.flatnonzero(int.from_bytes(sections[CARRIERS][:4], "big") >> np.arange(32) & 1)
        rows = np.frombuffer(sections[CARRIERS][4:], np.uint8).reshape(-1, 21)
        parts = 1 - 2.0 * np.unpackbits(rows[:, :16], 1, bitorder="little")
        if sizes and SIZES in sections:
            large = np.frombuffer(sections[SIZES], np.uint8).reshape(-1, 16)
            parts *= 0.45 + np.unpackbits(large, 1, bitorder="little")
        steps = np.stack([rows[:, 17:] & 15, rows[:, 17:] >> 4], 2).reshape(-1, 8)
        gains = 10 ** ((rows[:, 16:17] - 3.0 * steps - 130) / 20) * (steps < 15)
        worth = np.square(gains).sum(1) * (LOWEST_HZ + WIDTH * (held + 0.5)) ** SLOPE_OF_NOISE
        best = np.argsort(-worth)[:channels]
        signals[held[best], second] = ((parts[:, :WIDTH] + 1j * parts[:, WIDTH:])
                                       * np.repeat(gains, 8, 1))[best]
    spectrum = scipy.fft.fft(signals.reshape(CHANNELS, -1), norm="forward").ravel()
    spectrum = np.pad(spectrum, (LOWEST_HZ * len(pieces), 0))
    return np.asarray(scipy.fft.irfft(spectrum / 2, RATE * len(pieces), norm="forward"), np.float32)


def intelligibility(clean: Samples, other: Samples) -> float:
    window = np.hanning(258)[1:-1]

    def frames(samples: Samples) -> Samples:
        return np.asarray(sliding_window_view(samples, 256)[::128] * window)

    both = [frames(scipy.signal.resample_poly(one[:len(clean)], 10000, RATE))
            for one in (clean, other)]
    energy = np.linalg.norm(both[0], axis=1)
    edges = np.rint(150 * 2 ** ((np.arange(16) - 0.5) / 3) * 512 / 10000).astype(int)
    envelopes = []
    for spoken in (one[energy > energy.max() / 100] for one in both):
        joined = np.pad(spoken[:, :128].ravel(), (0, 128))
        joined += np.pad(spoken[:, 128:].ravel(), (128, 0))
        power = np.abs(scipy.fft.rfft(frames(joined), 512)) ** 2
        bands = np.sqrt(np.add.reduceat(power, edges, 1)[:, :-1])
        envelopes.append(sliding_window_view(bands, 30, 0))

    def unit(values: Samples) -> Samples:
        return np.asarray(values / (np.linalg.norm(values, axis=2, keepdims=True) + 1e-12))

    ours = unit(envelopes[0])
    theirs = np.minimum(unit(envelopes[1]), ours * (1 + 10 ** (15 / 20)))
    ours, theirs = (unit(one - one.mean(2, keepdims=True)) for one in (ours, theirs))
    return float((ours * theirs).sum(2).mean())


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__,
                                     formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("speech", type=Path)
    parser.add_argument("--count", type=int, default=40)
    parser.add_argument("--keep", type=Path, help="a folder for what is rebuilt of the last voice")
    args = parser.parse_args()
    rng = np.random.default_rng(1)
    scores: dict[str, list[float]] = {}
    for path in fx.recordings_in([args.speech])[:args.count]:
        voice = fx.decode(path)
        with tempfile.TemporaryDirectory() as scratch:
            Service(Path(scratch)).run("fingerprint", path, "--output", Path(scratch, "voice.bpf"))
            fingerprint = Path(scratch, "voice.bpf").read_bytes()
        for name, samples in {
                "A query": rebuilt(fingerprint, True, CHANNELS),
                "Kept air": rebuilt(fingerprint, False, CHANNELS),
                "The catalog": rebuilt(fingerprint, False, CATALOG_CHANNELS),
                "A telephone's GSM": fx.coded(voice, "wav", "-ar", 8000, "-c:a", "libgsm_ms"),
                "Noise": fx.noise(len(voice), -3, rng)}.items():
            score = intelligibility(voice, np.resize(samples, len(voice)))
            scores.setdefault(name, []).append(score)
            if args.keep:
                fx.write_wav(args.keep / f"{name}.wav", samples)
    for name, values in scores.items():
        print(f"| {name} | {np.mean(values):.2f} |")


if __name__ == "__main__":
    main()
