#!/usr/bin/python3
"""Measures `barkprint repeats` on made-up stations, of which the catalog knows nothing.

Jingles, adverts, twin adverts and hits air again and again, between speech and songs that air
once. Each station has its own processing, and one plays its music 2% fast.
"""

import argparse
import sys
import tempfile
import time
from collections import Counter
from datetime import datetime, timezone
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

sys.path += [str(Path(__file__).resolve().parents[2] / part) for part in ("tools", "bench/support")]

import distortions as d  # noqa: E402
from service import Service  # noqa: E402

START = datetime(2026, 3, 1, tzinfo=timezone.utc)
KINDS = ("jingle", "advert", "twin", "hit")


class Aired(NamedTuple):
    name: str  # As in "advert 3". What airs once is "song", "speech" and so on.
    station: str
    start: float
    end: float


def level(samples: d.Samples) -> d.Samples:
    return samples * np.float32(0.1 / d.rms(samples))


def make_sounds(paths: list[Path], rng: np.random.Generator) -> dict[str, d.Samples]:
    """Takes the recordings that it uses out of `paths`."""
    def music(seconds: int) -> d.Samples:
        while len(samples := d.decode(paths.pop())) < (seconds + 10) * d.RATE:
            pass
        return level(samples[10 * d.RATE:(seconds + 10) * d.RATE])

    def voice(seconds: int) -> d.Samples:
        return d.speech(seconds, rng)[:seconds * d.RATE]

    sounds = {f"jingle {number}": music(5) for number in range(4)}
    sounds |= {f"hit {number}": music(150) for number in range(4)}
    for number, seconds in enumerate((10, 15, 20, 30, 30, 45)):
        sounds[f"advert {number}"] = d.mixed(voice(seconds), music(seconds), 8)
    for number in range(2):
        bed, body = music(20), voice(15)
        for version in "ab":
            sounds[f"twin {number}{version}"] = d.mixed(np.concatenate([body, voice(5)]), bed, 8)
    return sounds


def make_station(name: str, number: int, seconds: float, sounds: dict[str, d.Samples],
                 paths: list[Path], rng: np.random.Generator) -> tuple[d.Samples, list[Aired]]:
    parts: list[d.Samples] = []
    log: list[Aired] = []

    def play(sound: str, samples: d.Samples) -> None:
        start = log[-1].end if log else 0
        parts.append(samples)
        log.append(Aired(sound, name, start, start + len(samples) / d.RATE))

    spots = [sound for sound in sounds if not sound.startswith("hit")]
    while not log or log[-1].end < seconds:
        if rng.random() < 0.4:
            hit = f"hit {rng.integers(4)}"
            play(hit, d.filtered(sounds[hit], d.speed_graph(1.02 if number == 1 else 1)))
        else:
            play("song", level(d.decode(paths.pop())[:240 * d.RATE]))
        talk = int(rng.integers(5, 25))
        play("speech", d.speech(talk, rng)[:talk * d.RATE])
        for spot in rng.choice(spots, 3, replace=False):
            play(str(spot), sounds[spot])
    graph = d.radio_graph(ratio=3 + 2 * number, release_ms=100 * (number + 1))
    return d.filtered(np.concatenate(parts), graph), log


def aired_of(name: str, span: dict[str, Any]) -> Aired:
    start, end = ((datetime.fromisoformat(span[key]) - START).total_seconds()
                  for key in ("start_time", "end_time"))
    return Aired(name, span["station"], start, end)


def truth_of(found: Aired, log: list[Aired]) -> Aired:
    return max((aired for aired in log if aired.station == found.station),
               key=lambda aired: min(aired.end, found.end) - max(aired.start, found.start))


def print_score(title: str, found: list[Aired], log: list[Aired]) -> None:
    counts = Counter(aired.name for aired in log)
    print(f"\n| {title} | Aired | Right | Wrong | Edge error, median | 95th percentile |")
    print("|---|---|---|---|---|---|")
    for kind in KINDS:
        pairs = [(one, truth_of(one, log)) for one in found if one.name.startswith(kind)]
        right = {truth: one for one, truth in pairs if one.name == truth.name}
        errors = [abs(error) for truth, one in right.items()
                  for error in (one.start - truth.start, one.end - truth.end)] or [np.nan]
        aired = sum(count for name, count in counts.items() if name.startswith(kind) and count > 1)
        print(f"| {kind} | {aired} | {len(right)} | {len(pairs) - len(right)} "
              f"| {np.median(errors):.2f} s | {np.percentile(errors, 95):.2f} s |")


def measure(service: Service, log: list[Aired]) -> None:
    hours = sum(aired.end - aired.start for aired in log) / 3600
    before = service.cpu_seconds()
    repeats = service.run("repeats", "list", "--tz", "UTC")
    print(f"{hours:.1f} hours searched in {service.cpu_seconds() - before:.1f} s of CPU time")
    named: dict[str, Any] = {}
    for repeat in repeats:
        sample = aired_of("", repeat["sample"])
        truth = truth_of(sample, log)
        if truth.name.startswith(KINDS) and truth.name not in named:
            named[truth.name] = repeat
        else:
            print(f"also listed, {repeat['airing_count']} times: {sample} in {truth}")
    print_score("Listed", [aired_of(name, airing) for name, repeat in named.items()
                           for airing in repeat["airings"]], log)
    began = time.monotonic()
    for name, repeat in named.items():
        service.run("repeats", "name", repeat["id"], "--title", name)
    print(f"\nnaming took {(time.monotonic() - began) / len(named):.1f} s each")
    plays = service.run("report", "--kind", "play", "--tz", "UTC")
    print_score("Named", [aired_of(play["track"]["title"], play) for play in plays], log)


def make_air(folder: Path, arguments: argparse.Namespace) -> list[Aired]:
    rng = np.random.default_rng(arguments.seed)
    paths = d.recordings_in(arguments.folders)
    paths = [paths[index] for index in rng.permutation(len(paths))]
    sounds = make_sounds(paths, rng)
    log = []
    for number in range(3):
        name = f"station{number}"
        air, aired = make_station(name, number, 60 * arguments.minutes, sounds, paths, rng)
        d.ffmpeg("-f", "f32le", "-ar", d.RATE, "-i", "-", "-b:a", "32k", folder / f"{name}.mp3",
                 stdin=air.tobytes())
        log += aired
    return log


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folders", nargs="+", type=Path, help="60 or more recordings")
    parser.add_argument("--minutes", type=float, default=45, help="of each of the 3 stations")
    parser.add_argument("--seed", type=int, default=1)
    arguments = parser.parse_args()
    with tempfile.TemporaryDirectory() as scratch, Service(Path(scratch, "service")) as service:
        log = make_air(Path(scratch), arguments)
        for path in sorted(Path(scratch).glob("*.mp3")):
            service.run("monitor", path, "--station", path.stem, "--start-time", START.isoformat())
        measure(service, log)


if __name__ == "__main__":
    main()
