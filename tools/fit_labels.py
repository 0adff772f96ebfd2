#!/usr/bin/python3
"""Fits the model that says what each quarter second of a query holds of a recording.

  tools/fit_labels.py --music FOLDER... --noise FOLDER... --rooms FOLDER --speakers FOLDER \\
    --output core/follow/labels.bin

It makes up air from those folders and from Debian's packages, and reports on air that it makes from
other recordings. docs/method.md names the sources, and docs/formats.md gives the output's layout.
It needs a build with the benchmarks, for the features.
"""

import argparse
import subprocess
from collections import Counter
from concurrent.futures import ThreadPoolExecutor
from dataclasses import astuple, dataclass
from pathlib import Path
from typing import Iterator

import numpy as np

import distortions as fx
import label_model as model
import made_up_air as made_up
import sound_sources as sources
from distortions import RATE, Samples
from label_model import Row
from made_up_air import ABSENT, COVERED, PART, Example, Material
from network import Matrix

FEATURES = Path(__file__).resolve().parents[1] / "build/release/bench/step_features"
NAMES = ("itself", "covered", "part", "absent")
EXAMPLES_IN_A_REEL = 10
VIEWS = 5
HELD_OUT = 6  # One in so many songs, voices and reels.
EDITED = 7  # One in so many reels.
LEAST_SCORE = 7  # The model is asked only about places that are beyond chance, or nearly.
TICKS_IN_A_STEP = 8


@dataclass
class View:
    """Some seconds of an example's air, and what its two fingerprints hold."""
    first_s: int
    end_s: int
    peaks: bool
    carriers: bool
    strengths: bool
    sounds: bool

    @staticmethod
    def drawn(seconds: int, is_clip: bool, rng: np.random.Generator) -> "View":
        length = min(seconds, int(rng.choice([1, 2, 3, 3, 5, 5, 8, 10, 10, 12])))
        first = int(rng.integers(seconds - length + 1)) if is_clip else 0
        age = rng.random()
        return View(first, first + length if is_clip else seconds, age > 0.12, age > 0.3,
                    rng.random() < 0.8, rng.random() < (0.4 if is_clip else 0.85))


def load_material(args: argparse.Namespace) -> Material:
    def response(path: Path) -> Samples:
        samples = fx.decode(path)
        direct = int(np.argmax(np.abs(samples) > np.abs(samples).max() / 2))
        return samples[max(0, direct - 16):direct + 2 * RATE]

    rng = np.random.default_rng(0)
    folders = [*args.music, *(sources.unpacked(name, args.cache) for name in sources.MUSIC)]
    noises = sources.decoded(fx.recordings_in(args.noise))
    return Material(
        sources.decoded([path for folder in folders for path in sources.songs_in(folder)], 2),
        [part for voice in sources.debian_voices(args.cache, rng)
         for part in np.array_split(voice, HELD_OUT)],
        [sources.without_pauses(noise, 40) for noise in noises],
        *([response(path) for path in fx.recordings_in([folder])]
          for folder in (args.rooms, args.speakers)))


def split(material: Material, held_out: bool) -> Material:
    return Material(*([one for number, one in enumerate(pool)
                       if (number % HELD_OUT == 0) == held_out]
                      for pool in vars(material).values()))


def rows_of(examples: list[Example], program: Path, rng: np.random.Generator) -> Iterator[Row]:
    """bench/accuracy/step_features.cc describes what goes in and out."""
    request: list[Samples] = []
    for one in examples:
        views = [View.drawn(len(one.air) // RATE, number >= 2, rng) for number in range(VIEWS)]
        header = [len(one.recording), len(one.air), one.offset_s, one.rate, one.is_spot, VIEWS]
        request += [np.array(header, np.float32), made_up.worn(one.recording, rng), one.air,
                    np.array([astuple(view) for view in views], np.float32).ravel()]
    done = subprocess.run([program, str(RATE)], input=np.concatenate(request, dtype=np.float32)
                          .tobytes(), stdout=subprocess.PIPE, check=True)
    left = np.frombuffer(done.stdout, np.float32)
    for one in (one for one in examples for _ in range(VIEWS)):
        score, first_tick, (steps, width) = left[0], left[1], left[2:4].astype(int)
        features, left = left[4:4 + steps * width].reshape(steps, width), left[4 + steps * width:]
        middles = first_tick + TICKS_IN_A_STEP * (np.arange(steps) + 0.5)
        ticks = (middles * one.rate + 32 * one.offset_s).astype(int)
        if score >= LEAST_SCORE:
            yield Row(features, one.labels.take(ticks, mode="clip"))


def report(layers: list[Matrix], changes: Matrix, tests: list[tuple[str, Row]]) -> None:
    steps = np.zeros((len(NAMES), len(NAMES)))
    answers: Counter[tuple[str, bool, bool]] = Counter()
    for channel, row in tests:
        scores = model.scores_of(layers, row)
        np.add.at(steps, (row.labels, model.best_path(scores, changes)), 1)
        whole, part = bool(np.any(row.labels <= COVERED)), PART in row.labels
        if whole != part:
            answers[channel, whole, bool(np.exp(scores).sum(0) @ (1, 1, -1, 0) > 0)] += 1
    print("| Steps, %, labelled as |", " | ".join(NAMES), "|")
    for name, counts in zip(NAMES, steps):
        print(f"| {name} |", " | ".join(f"{100 * n / counts.sum():.1f}" for n in counts), "|")
    print("\n| Taken for the recording | Whole | Only a part |")
    for channel in made_up.CHANNELS:
        print(f"| {channel} |", " | ".join(
            f"{answers[channel, whole, True]} of "
            f"{answers[channel, whole, True] + answers[channel, whole, False]}"
            for whole in (True, False)), "|")


def fit(reels: list[tuple[str, list[Row]]], args: argparse.Namespace) -> None:
    tests = [(channel, row) for channel, rows in reels[::HELD_OUT] for row in rows]
    rows = [row for number, (_, some) in enumerate(reels) if number % HELD_OUT for row in some]
    layers = model.fit_network(rows, args.epochs)
    changes = model.fit_changes(layers, rows[::8])
    version = float(subprocess.check_output([args.features]))
    args.output.write_bytes(b"".join(np.asarray(part, "<f4").tobytes()
                                     for part in (version, *layers, changes)))
    print(f"Fitted to {sum(np.sum(row.labels != ABSENT) for row in rows)} steps with a recording.")
    report(layers, changes, tests)


def arguments() -> argparse.Namespace:
    parser = argparse.ArgumentParser(description=__doc__,
                                     formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("--music", type=Path, nargs="+", required=True, help="folders of songs")
    parser.add_argument("--noise", type=Path, nargs="+", required=True, help="folders of noises")
    parser.add_argument("--rooms", type=Path, required=True, help="a folder of impulse responses")
    parser.add_argument("--speakers", type=Path, required=True, help="likewise, of loudspeakers")
    parser.add_argument("--output", type=Path, required=True)
    parser.add_argument("--cache", type=Path, default=sources.DEFAULT_CACHE,
                        help="where packages are unpacked")
    parser.add_argument("--features", type=Path, default=FEATURES, help="the built step_features")
    parser.add_argument("--reels", type=int, default=1200, help="of 2.5 minutes in one channel")
    parser.add_argument("--epochs", type=int, default=24)
    return parser.parse_args()


def main() -> None:
    args = arguments()
    material = load_material(args)

    def measured(number: int) -> tuple[str, list[Row]]:
        rng = np.random.default_rng(number)
        channel, examples = made_up.reel(split(material, number % HELD_OUT == 0),
                                         EXAMPLES_IN_A_REEL, rng, number % EDITED == EDITED - 1)
        return channel, list(rows_of(examples, args.features, np.random.default_rng(number)))

    with ThreadPoolExecutor(2) as pool:
        fit(list(pool.map(measured, range(args.reels))), args)


if __name__ == "__main__":
    main()
