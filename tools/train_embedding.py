#!/usr/bin/python3
"""Learns the prefilter's embedding from folders of music and distortions of it.

  tools/train_embedding.py MUSIC_FOLDER... --output core/index/embedding.bin

The output holds one matrix for each map, as little-endian floats: [152 logs, then 1][64].
"""

import argparse
import json
import subprocess
import tempfile
from concurrent.futures import ProcessPoolExecutor
from dataclasses import dataclass
from functools import lru_cache, partial
from pathlib import Path
from typing import Callable

import numpy as np
from numpy.typing import NDArray
from scipy import linalg

import distortions as fx
from distortions import RATE, Samples

Matrix = NDArray[np.float64]
Distortion = Callable[[Samples, np.random.Generator], Samples]

DIMENSIONS = 64
EXCERPT_S = 32
EXCERPTS_PER_RECORDING = 4
QUIETEST_RMS = 10 ** (-50 / 20)


@lru_cache(maxsize=1)
def voices() -> Samples:
    return fx.speech(600, np.random.default_rng(0))


def equalized(samples: Samples, rng: np.random.Generator) -> Samples:
    return fx.shaped(samples, list(np.geomspace(40, 7000, 9)), list(rng.uniform(-8, 8, 9)))


def radio(samples: Samples, rng: np.random.Generator) -> Samples:
    graph = fx.radio_graph(rng.uniform(3, 10), rng.uniform(80, 400))
    return fx.filtered(equalized(samples, rng), graph)


def low_bit_rate(samples: Samples, rng: np.random.Generator) -> Samples:
    return fx.coded(radio(samples, rng), "mp3", "-b:a", rng.choice(["16k", "24k", "32k"]))


def transposed(samples: Samples, rng: np.random.Generator) -> Samples:
    factor = rng.uniform(0.94, 1.06)
    return fx.filtered(samples, f"{fx.speed_graph(factor)},atempo={1 / factor}")


def telephone(samples: Samples, rng: np.random.Generator) -> Samples:
    narrow = fx.shaped(samples, (75, 300, 3400, 4000), (-24, 0, 0, -60))
    return fx.mixed(narrow, fx.noise(len(samples), -2, rng), rng.uniform(15, 30))


def room(samples: Samples, rng: np.random.Generator) -> Samples:
    heard = fx.in_room(samples, rng.uniform(0.2, 0.8), rng.uniform(0.4, 1.4), rng)
    return fx.mixed(heard, fx.noise(len(samples), -3, rng), rng.uniform(10, 30))


def noisy(least_db: float, most_db: float, samples: Samples, rng: np.random.Generator) -> Samples:
    hiss = fx.noise(len(samples), rng.uniform(-5, -1), rng)
    return fx.mixed(samples, hiss, rng.uniform(least_db, most_db))


def talked_over(least_db: float, most_db: float, samples: Samples,
                rng: np.random.Generator) -> Samples:
    """By a voice of any bandwidth, from a telephone's to a studio's."""
    low, high = rng.uniform(70, 300), rng.uniform(3200, 7500)
    voice = equalized(fx.excerpt(voices(), len(samples), rng), rng)
    voice = fx.shaped(voice, (low / 2, low, high, high * 1.1), (-30, 0, 0, -50))
    return fx.mixed(samples, voice, rng.uniform(least_db, most_db))


# The first group shapes the embedding itself. The others give the maps for voice and noise.
GROUPS: list[list[Distortion]] = [
    [equalized, radio, low_bit_rate, transposed, telephone, room, partial(noisy, 0, 15),
     partial(talked_over, 0, 12)],
    [partial(talked_over, -10, 3)] * 4,
    [partial(noisy, -3, 5)] * 3,
]


@dataclass(frozen=True)
class Pairs:
    """Log frames of the same moments."""

    clean: Matrix
    distorted: Matrix


def log_frames(program: Path, clips: list[Samples]) -> list[Matrix]:
    with tempfile.TemporaryDirectory() as scratch:
        paths = [Path(scratch, f"{number}.wav") for number in range(len(clips))]
        for path, clip in zip(paths, clips):
            fx.write_wav(path, clip)
        lines = subprocess.run([program, "fingerprint", "--format", "json", *paths], check=True,
                               stdout=subprocess.PIPE, text=True).stdout.splitlines()
    frames = {line["source"]: line["frames"] for line in map(json.loads, lines)}
    return [np.log(frames[str(path)]).reshape(-1, 152) for path in paths]


def pairs_from(program: Path, seed: int, path: Path) -> list[list[Pairs]]:
    """[group][excerpt and distortion]"""
    rng = np.random.default_rng(seed)
    groups: list[list[Pairs]] = [[] for _ in GROUPS]
    try:
        samples = fx.decode(path)
    except subprocess.CalledProcessError:
        print(f"leaving out {path}, which FFmpeg cannot read")
        return groups
    for start in range(0, len(samples) - EXCERPT_S * RATE,
                       max(EXCERPT_S * RATE, len(samples) // EXCERPTS_PER_RECORDING)):
        clip = samples[start:start + EXCERPT_S * RATE]
        if fx.rms(clip) < QUIETEST_RMS:
            continue
        clip = clip * np.float32(0.1 / fx.rms(clip))
        for pairs, group in zip(groups, GROUPS):
            # A query starts anywhere, up to half a second from the nearest stored frame.
            versions = [distort(clip, rng)[RATE + rng.integers(-RATE // 2, RATE // 2):]
                        for distort in group]
            clean, *distorted = log_frames(program, [clip[RATE:], *versions])
            count = EXCERPT_S - 6
            pairs += [Pairs(clean[:count], frames[:count]) for frames in distorted]
    return groups


def joined(pairs: list[Pairs]) -> Pairs:
    return Pairs(np.concatenate([pair.clean for pair in pairs]),
                 np.concatenate([pair.distorted for pair in pairs]))


def with_constant(logs: Matrix) -> Matrix:
    return np.hstack([logs, np.ones((len(logs), 1))])


def steadied(covariance: Matrix, share: float) -> Matrix:
    ridge: Matrix = share * np.trace(covariance) / len(covariance) * np.eye(len(covariance))
    return covariance + ridge


def catalog_map(pairs: Pairs) -> Matrix:
    """Keeps the directions in which music differs much and distortion little."""
    distortion = steadied(np.cov((pairs.clean - pairs.distorted).T), 0.1)
    ratios, directions = linalg.eigh(np.cov(pairs.clean.T), distortion)
    matrix = directions[:, -DIMENSIONS:] * ratios[-DIMENSIONS:] ** -0.4
    return np.vstack([matrix, -pairs.clean.mean(0) @ matrix])


def query_map(pairs: Pairs, catalog: Matrix) -> Matrix:
    """Estimates the clean frame's vector from the distorted frame, by ridge regression."""
    target = with_constant(pairs.clean) @ catalog
    target /= np.linalg.norm(target, axis=1, keepdims=True)
    mean = pairs.distorted.mean(0)
    logs = pairs.distorted - mean
    matrix = linalg.solve(steadied(logs.T @ logs, 0.02), logs.T @ target)
    return np.vstack([matrix, -mean @ matrix])


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__,
                                     formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("folders", nargs="+", type=Path)
    parser.add_argument("--output", type=Path, required=True)
    parser.add_argument("--barkprint", type=Path, default=Path("build/release/bin/barkprint"))
    arguments = parser.parse_args()

    paths = fx.recordings_in(arguments.folders)
    with ProcessPoolExecutor() as pool:
        made = list(pool.map(partial(pairs_from, arguments.barkprint), range(len(paths)), paths))
    if not any(groups[0] for groups in made):
        parser.error(f"the folders hold no audible recording of {EXCERPT_S} s or more")
    first, *others = [joined([pair for groups in made for pair in groups[number]])
                      for number in range(len(GROUPS))]
    catalog = catalog_map(first)
    maps = [catalog, *(query_map(pairs, catalog) for pairs in others)]
    arguments.output.write_bytes(np.array(maps, "<f4").tobytes())
    used = sum(bool(groups[0]) for groups in made)
    print(f"trained on {len(first.clean)} pairs of frames from {used} recordings")


if __name__ == "__main__":
    main()
