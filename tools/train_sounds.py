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
from sound_channels import in_studio, on_air

Matrix = NDArray[np.float32]
Labels = NDArray[np.int64]

# bench/accuracy/kinds.py tests on other packages than these.
MUSIC_PACKAGES = ("hyperrogue-music", "asc-music", "fretsonfire-songs-sectoid",
                  "fretsonfire-songs-muldjord", "wesnoth-1.16-music", "warzone2100-music")
SPEECH_PACKAGES = ("fillets-ng-data-cs", "fillets-ng-data-nl", "asterisk-core-sounds-fr-g722",
                   "asterisk-core-sounds-it-g722", "asterisk-core-sounds-ru-g722")
FEATURES = Path(__file__).resolve().parents[1] / "build/release/bench/sound_features"

MUSIC, SPEECH, NOISE = range(3)
PRIORS = (0.55, 0.22, 0.23)
CHANNELS = ("wide", "wide", "wide", "am", "wide", "narrow", "telephone")
CLIP = 8 * RATE
CLIPS_IN_A_ROW = 3  # So that it hears both starts and changes.
QUIETEST_POWER = 1e-6

HIDDEN_UNITS = 64
STEPS = 12000
BATCH = 256
DECAY = 0.1
INPUT_NOISE = 0.25


@dataclass
class Material:
    songs: list[Samples]
    voices: list[list[Samples]]  # In groups, which are drawn equally often.
    noises: list[list[Samples]]


def load_material(speech: list[Path], noise: list[Path], cache: Path) -> Material:
    def start_of(path: Path) -> Samples:
        raw = fx.ffmpeg("-t", 150, "-i", f"file:{path}", "-vn", "-ac", 1, "-ar", RATE,
                        "-f", "f32le", "-")
        return np.frombuffer(raw, np.float32)

    def decoded(paths: list[Path]) -> list[Samples]:
        with ThreadPoolExecutor(2) as pool:
            return [samples for samples in pool.map(start_of, paths) if fx.rms(samples) > 1e-4]

    rng = np.random.default_rng(0)
    acted = [sources.reading(sources.unpacked(package, cache), rng) for package in SPEECH_PACKAGES]
    acted += [fx.speech(200, rng),
              np.concatenate([sources.flite(voice, 8, rng) for voice in ("awb", "slt")])]
    return Material(
        decoded([path for package in MUSIC_PACKAGES
                 for path in sources.songs_in(sources.unpacked(package, cache))]),
        [acted, decoded(sources.recorded(speech, held_out=False))],
        [[sources.without_pauses(samples, 40)
          for samples in decoded(sources.recorded([folder], held_out=False))] for folder in noise])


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
            (SPEECH, fx.mixed(voice(), song(), rng.uniform(14, 24))),
            (SPEECH, fx.mixed(voice(), ambience(), rng.uniform(10, 24))),
            *((NOISE, ambience()) for _ in range(5)),
            (NOISE, babble()), (NOISE, sources.interference(CLIP, rng))]


def seconds_of(number: int, material: Material, program: Path) -> tuple[Matrix, Labels]:
    """The features and the labels of a reel's audible seconds."""
    rng = np.random.default_rng(number)
    clips = clips_of_a_reel(material, rng)
    clips = [clips[index] for index in rng.permutation(len(clips))]
    reel = on_air(np.concatenate([in_studio(clip, rng) for _, clip in clips]),
                  CHANNELS[number % len(CHANNELS)], number % 3 == 1, rng)
    done = subprocess.run([program, str(RATE), str(CLIPS_IN_A_ROW * CLIP)],
                          input=reel.tobytes(), stdout=subprocess.PIPE, check=True)
    table = np.loadtxt(done.stdout.decode().splitlines(), np.float32)
    audible = table[:, 0] >= QUIETEST_POWER
    return table[audible, 2:], np.repeat([sound for sound, _ in clips], CLIP // RATE)[audible]


def with_ones(rows: Matrix) -> Matrix:
    return np.column_stack([rows, np.ones(len(rows), np.float32)])


def network(features: Matrix, labels: Labels) -> list[Matrix]:
    """One hidden layer, by AdamW. The noise on its inputs stands for music that it never hears."""
    rng = np.random.default_rng(0)
    center, spread = features.mean(axis=0), features.std(axis=0)
    inputs, truth = (features - center) / spread, np.eye(len(PRIORS), dtype=np.float32)[labels]
    chances = (np.array(PRIORS) / np.bincount(labels))[labels]
    layers = [rng.normal(0, 0.1, shape).astype(np.float32) for shape in
              ((HIDDEN_UNITS, inputs.shape[1] + 1), (len(PRIORS), HIDDEN_UNITS + 1))]
    means, squares = ([np.zeros_like(layer) for layer in layers] for _ in range(2))
    for step, batch in enumerate(rng.choice(len(labels), (STEPS, BATCH), p=chances)):
        seen = with_ones(inputs[batch] + INPUT_NOISE * rng.standard_normal(
            (BATCH, inputs.shape[1]), np.float32))
        hidden = with_ones(np.maximum(seen @ layers[0].T, 0))
        error = softmax(hidden @ layers[1].T, axis=1) - truth[batch]
        gradients = ((error @ layers[1] * (hidden > 0))[:, :-1].T @ seen, error.T @ hidden)
        for layer, mean, square, gradient in zip(layers, means, squares, gradients):
            mean += 0.1 * (gradient - mean)
            square += 0.01 * (gradient ** 2 - square)
            layer -= 0.003 * (1 - step / STEPS) * (mean / np.sqrt(square + 1e-8) + DECAY * layer)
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
