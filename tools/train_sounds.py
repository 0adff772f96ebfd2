#!/usr/bin/python3
"""Learns to tell music, speech and noise apart.

  tools/train_sounds.py --speech LIBRISPEECH --noise ESC10 AMBIENCES --output sounds.bin

docs/describe.md names the sources. It needs a build with the benchmarks, for the features. The
output holds little-endian floats: [hidden unit][a weight for each feature, then a constant], and
then [music, speech, noise][a weight for each hidden unit, then a constant].
"""

import argparse
import subprocess
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from pathlib import Path

import numpy as np
from numpy.typing import NDArray
from scipy.special import softmax

import distortions as fx
import sound_sources as sources
from distortions import RATE, Samples
from network import Matrix, Optimizer, with_ones
from sound_channels import at_a_low_bit_rate, in_a_poor_place, in_studio, on_air

Labels = NDArray[np.int64]

# Exclamations and single words, by package: the folders of their speakers.
MORE_VOICES = {"hedgewars-data": ("British", "Classic", "Default", "Default_pl", "Russian"),
               "ktuberling-data": ("ca", "da", "de", "el", "en", "fr", "gl", "lt", "ru", "uk")}
FEATURES = Path(__file__).resolve().parents[1] / "build/release/bench/sound_features"

MUSIC, SPEECH, NOISE = range(3)
PRIORS = (0.55, 0.22, 0.23)
CHANNELS = ("wide", "wide", "wide", "am", "wide", "narrow", "telephone")
SHARES_IN_POOR_PLACES = (0.3, 0.6, 0.3)
CLIP = 8 * RATE
CLIPS_IN_A_ROW = 3  # So that it hears both starts and changes.
QUIETEST_POWER = 1e-6

HIDDEN_UNITS = 64
STEPS = 12000
BATCH = 256
RATE_OF_LEARNING = 0.003
DECAY = 0.1
INPUT_NOISE = 0.25


@dataclass
class Material:
    songs: list[Samples]
    voices: list[list[Samples]]  # In groups, which are drawn equally often.
    noises: list[list[Samples]]


def load_material(speech: list[Path], noise: list[Path], cache: Path) -> Material:
    def files_in(folder: Path) -> int:
        return len(fx.recordings_in([folder]))

    rng = np.random.default_rng(0)
    return Material(
        sources.decoded([path for package in sources.MUSIC
                         for path in sources.songs_in(sources.unpacked(package, cache))]),
        [sources.debian_voices(cache, rng),
         [sources.reading(max(sources.unpacked(package, cache).rglob(name), key=files_in), rng)
          for package, names in MORE_VOICES.items() for name in names],
         sources.decoded(sources.recorded(speech, held_out=False))],
        [[sources.without_pauses(samples, 40)
          for samples in sources.decoded(sources.recorded([folder], held_out=False))]
         for folder in noise])


def clips_of_a_reel(material: Material, rng: np.random.Generator) -> list[tuple[int, Samples]]:
    def some(groups: list[list[Samples]], octaves: float) -> Samples:
        while True:
            group = groups[rng.integers(len(groups))]
            clip = sources.at_speed(group[rng.integers(len(group))], CLIP,
                                    2 ** rng.uniform(-octaves, octaves), rng)
            if fx.rms(clip) > 1e-4:
                return clip

    def song() -> Samples:
        return some([material.songs], 0.4)

    def voice() -> Samples:
        return some(material.voices, 0.15)

    def rap() -> Samples:
        backing = fx.mixed(sources.beat(CLIP, rng), song(), rng.uniform(-3, 20))
        words = np.resize(sources.without_pauses(voice(), rng.uniform(8, 25)), CLIP)
        return fx.mixed(backing, fx.shaped(words, (80, 200), (-15, 0)), rng.uniform(-5, 6))

    def ambience() -> Samples:
        return some(material.noises, 0.2)

    def babble() -> Samples:
        return fx.in_room(np.sum([one / fx.rms(one) for one in (voice() for _ in range(7))], 0),
                          rng.uniform(0.4, 1.5), 1, rng)

    return [*((MUSIC, song()) for _ in range(7)),
            *((MUSIC, make(CLIP, rng))
              for make in (sources.composed, sources.sequenced, sources.drone)),
            (MUSIC, fx.mixed(song(), sources.composed(CLIP, rng), rng.uniform(-8, 4))),
            *((MUSIC, fx.mixed(song(), voice(), rng.uniform(-2, 8))) for _ in range(2)),
            *((MUSIC, rap()) for _ in range(4)),
            *((SPEECH, voice()) for _ in range(7)),
            *((SPEECH, np.resize(sources.without_pauses(voice(), rng.uniform(15, 30)), CLIP))
              for _ in range(3)),
            (SPEECH, fx.mixed(voice(), song(), rng.uniform(14, 24))),
            (SPEECH, fx.mixed(voice(), ambience(), rng.uniform(10, 24))),
            *((NOISE, ambience()) for _ in range(5)),
            (NOISE, babble()), (NOISE, sources.interference(CLIP, rng))]


def seconds_of(number: int, material: Material, program: Path) -> tuple[Matrix, Labels]:
    """The features and the labels of a reel's audible seconds."""
    rng = np.random.default_rng(number)
    clips = clips_of_a_reel(material, rng)
    clips = [clips[index] for index in rng.permutation(len(clips))]
    noises = [clip for sound, clip in clips if sound == NOISE]
    heard = [in_a_poor_place(clip, noises[rng.integers(len(noises))], rng)
             if rng.random() < SHARES_IN_POOR_PLACES[sound] else clip for sound, clip in clips]
    reel = on_air(np.concatenate([in_studio(clip, rng) for clip in heard]),
                  CHANNELS[number % len(CHANNELS)], number % 5 in (1, 3), rng)
    if number % 5 in (0, 1):
        reel = at_a_low_bit_rate(reel, rng)
    done = subprocess.run([program, str(RATE), str(CLIPS_IN_A_ROW * CLIP)],
                          input=reel.tobytes(), stdout=subprocess.PIPE, check=True)
    table = np.loadtxt(done.stdout.decode().splitlines(), np.float32)
    audible = table[:, 0] >= QUIETEST_POWER
    return table[audible, 2:], np.repeat([sound for sound, _ in clips], CLIP // RATE)[audible]


def network(features: Matrix, labels: Labels) -> list[Matrix]:
    """One hidden layer, by AdamW. The noise on its inputs stands for music that it never hears."""
    rng = np.random.default_rng(0)
    center, spread = features.mean(axis=0), features.std(axis=0)
    inputs, truth = (features - center) / spread, np.eye(len(PRIORS), dtype=np.float32)[labels]
    chances = (np.array(PRIORS) / np.bincount(labels))[labels]
    layers = [rng.normal(0, 0.1, shape).astype(np.float32) for shape in
              ((HIDDEN_UNITS, inputs.shape[1] + 1), (len(PRIORS), HIDDEN_UNITS + 1))]
    optimizer = Optimizer(layers, STEPS, RATE_OF_LEARNING, DECAY)
    for batch in rng.choice(len(labels), (STEPS, BATCH), p=chances):
        seen = with_ones(inputs[batch] + INPUT_NOISE * rng.standard_normal(
            (BATCH, inputs.shape[1]), np.float32))
        hidden = with_ones(np.maximum(seen @ layers[0].T, 0))
        error = softmax(hidden @ layers[1].T, axis=1) - truth[batch]
        optimizer.step(((error @ layers[1] * (hidden > 0))[:, :-1].T @ seen, error.T @ hidden))
    slopes = layers[0][:, :-1] / spread
    return [np.column_stack([slopes, layers[0][:, -1] - slopes @ center]), layers[1]]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__,
                                     formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("--speech", type=Path, nargs="+", required=True, help="folders of voices")
    parser.add_argument("--noise", type=Path, nargs="+", required=True, help="folders of noises")
    parser.add_argument("--output", type=Path, required=True)
    parser.add_argument("--cache", type=Path, default=sources.DEFAULT_CACHE,
                        help="where packages are unpacked")
    parser.add_argument("--features", type=Path, default=FEATURES, help="the built sound_features")
    parser.add_argument("--reels", type=int, default=168, help="of 4 minutes, each in one channel")
    args = parser.parse_args()

    material = load_material(args.speech, args.noise, args.cache)
    with ThreadPoolExecutor(2) as pool:
        reels = list(pool.map(lambda number: seconds_of(number, material, args.features),
                              range(args.reels)))
    features, labels = (np.concatenate(part) for part in zip(*reels))
    first, second = network(features, labels)
    args.output.write_bytes(first.astype("<f4").tobytes() + second.astype("<f4").tobytes())
    right = (with_ones(np.maximum(with_ones(features) @ first.T, 0)) @ second.T).argmax(1) == labels
    for label, name in enumerate(("music", "speech", "noise")):
        print(f"{name}: {right[labels == label].mean():.1%} of {np.sum(labels == label)} training "
              "seconds, each taken alone")


if __name__ == "__main__":
    main()
