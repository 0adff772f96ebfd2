#!/usr/bin/python3
"""Learns to tell music, speech and noise apart, from Debian's packages and synthetic sounds.

  tools/train_sounds.py --output core/describe/sounds.bin

It needs a build with the benchmarks, for the features. The output holds little-endian floats:
[music, speech, noise][a weight for each feature, then a constant].
"""

import argparse
import subprocess
from pathlib import Path

import numpy as np
from numpy.typing import NDArray
from scipy.optimize import minimize
from scipy.special import log_softmax

import distortions as fx
import sound_sources as sources
from distortions import RATE, Samples
from sound_channels import BANDS, in_studio, on_air

Matrix = NDArray[np.float64]

# bench/accuracy/kinds.py tests on other packages than these.
MUSIC_PACKAGES = ("hyperrogue-music", "asc-music", "fretsonfire-songs-sectoid")
SPEECH_PACKAGES = ("fillets-ng-data-cs", "fillets-ng-data-nl", "asterisk-core-sounds-fr-g722",
                   "asterisk-core-sounds-it-g722", "asterisk-core-sounds-ru-g722")
FEATURES = Path(__file__).resolve().parents[1] / "build/release/bench/sound_features"

MUSIC, SPEECH, NOISE = range(3)
PRIORS = (0.55, 0.25, 0.2)
RIDGE = 1e-4
CLIP = 8 * RATE
QUIETEST_POWER = 1e-6


def clips_of_a_reel(songs: list[Samples], voices: list[Samples],
                    rng: np.random.Generator) -> list[tuple[int, Samples]]:
    def some(recordings: list[Samples]) -> Samples:
        return fx.excerpt(recordings[rng.integers(len(recordings))], CLIP, rng)

    return [*((MUSIC, some(songs)) for _ in range(8)),
            *((MUSIC, make(CLIP, rng))
              for make in (sources.composed, sources.sequenced, sources.drone)),
            (MUSIC, fx.mixed(some(songs), some(voices), rng.uniform(2, 10))),
            *((SPEECH, some(voices)) for _ in range(8)),
            (SPEECH, fx.mixed(some(voices), some(songs), rng.uniform(14, 24))),
            *((NOISE, sources.interference(CLIP, rng)) for _ in range(3))]


def seconds_of(reel: Samples, program: Path) -> Matrix:
    """A row for each second: its power, its change, and its features."""
    done = subprocess.run([program, str(RATE), str(CLIP)], input=reel.tobytes(),
                          stdout=subprocess.PIPE, check=True)
    return np.loadtxt(done.stdout.decode().splitlines())


def discriminant(features: Matrix, labels: NDArray[np.int64]) -> Matrix:
    """By logistic regression. Music varies far more than the others, so it breaks the equal
    covariances that Fisher's solution assumes, and loses its edges to speech and noise."""
    center, spread = features.mean(axis=0), features.std(axis=0)
    inputs = np.column_stack([(features - center) / spread, np.ones(len(features))])
    truth = np.eye(len(PRIORS))[labels]
    importance = (np.array(PRIORS) / truth.sum(axis=0))[labels, None]

    def loss(flat: Matrix) -> tuple[float, Matrix]:
        weights = flat.reshape(len(PRIORS), -1)
        logs = log_softmax(inputs @ weights.T, axis=1)
        slopes = np.pad(weights[:, :-1], ((0, 0), (0, 1)))
        gradient = (importance * (np.exp(logs) - truth)).T @ inputs + RIDGE * slopes
        return RIDGE / 2 * np.sum(slopes ** 2) - np.sum(importance * truth * logs), gradient.ravel()

    start = np.zeros(len(PRIORS) * inputs.shape[1])
    weights = minimize(loss, start, jac=True, method="L-BFGS-B").x.reshape(len(PRIORS), -1)
    slopes = weights[:, :-1] / spread
    return np.column_stack([slopes, weights[:, -1] - slopes @ center])


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__,
                                     formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("--output", type=Path, required=True)
    parser.add_argument("--cache", type=Path, default=sources.DEFAULT_CACHE,
                        help="where packages are unpacked")
    parser.add_argument("--features", type=Path, default=FEATURES, help="the built sound_features")
    parser.add_argument("--reels", type=int, default=48, help="of 3 minutes, each in one channel")
    args = parser.parse_args()

    rng = np.random.default_rng(0)
    songs = [fx.decode(path) for package in MUSIC_PACKAGES
             for path in sources.songs_in(sources.unpacked(package, args.cache))]
    voices = [sources.reading(sources.unpacked(package, args.cache), rng)
              for package in SPEECH_PACKAGES]
    voices += [fx.speech(200, rng),
               np.concatenate([sources.flite(voice, 8, rng) for voice in ("awb", "slt")])]
    tables, sounds = [], []
    for number in range(args.reels):
        clips = clips_of_a_reel(songs, voices, rng)
        reel = np.concatenate([in_studio(clip, rng) for _, clip in clips])
        band, processed = list(BANDS)[number // 2 % len(BANDS)], number % 2 == 1
        tables.append(seconds_of(on_air(reel, band, processed, rng), args.features))
        sounds += [sound for sound, _ in clips]

    table = np.concatenate(tables)
    audible = table[:, 0] >= QUIETEST_POWER
    features, labels = table[audible, 2:], np.repeat(sounds, CLIP // RATE)[audible]
    model = discriminant(features, labels)
    args.output.write_bytes(model.astype("<f4").tobytes())
    right = (features @ model[:, :-1].T + model[:, -1]).argmax(axis=1) == labels
    for label, name in enumerate(("music", "speech", "noise")):
        print(f"{name}: {right[labels == label].mean():.1%} of {np.sum(labels == label)} training "
              "seconds, each taken alone")


if __name__ == "__main__":
    main()
