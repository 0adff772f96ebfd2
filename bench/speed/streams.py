#!/usr/bin/python3
"""Measures how far a server falls behind many live streams of fingerprints, on the wall clock.

  bench/speed/streams.py MUSIC_FOLDER... [--streams 1000] [--seconds 180] [--tracks 10000]

The catalog also holds 500 spots of 3 to 8 s. The air has passed radio processing. Half of it is
songs and spots of the catalog, and half is unknown music and speech. Run it on an idle machine.
"""

import json
import os
import select
import shutil
import subprocess
import sys
import time
from collections import Counter
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

sys.path += [str(Path(__file__).resolve().parents[2] / part) for part in ("tools", "bench/support")]

import distortions as fx  # noqa: E402
from catalogs import (TOOLS, Workshop, parser_for, resident_megabytes,  # noqa: E402
                      wait_for_index, workshop_of)
from clips import holds_audio  # noqa: E402
from distortions import RATE, Samples  # noqa: E402
from service import BIN, Service  # noqa: E402

SPOTS = 500
ROUNDS = 24  # Of a song, two spots, unknown music and speech.
SONG_S = 40
SPEECH_S = 20
SETTLING_S = 15  # The streams are still starting, and have no full window.


class Aired(NamedTuple):
    source: str
    start_s: float
    end_s: float


def make_air(workshop: Workshop, folder: Path) -> None:
    """Spots and unknown music are the recordings at speeds that match neither them nor another."""
    rng = np.random.default_rng(1)

    def cut(seconds: float, speed: float = 1) -> tuple[Path, Samples]:
        length = int(seconds * speed * RATE)
        while True:
            wav = workshop.wavs[rng.integers(len(workshop.wavs))]
            samples = np.memmap(wav, "<i2", "r", offset=44)
            if len(samples) <= length:
                continue
            taken = fx.excerpt(samples, length, rng) / np.float32(32768)
            if fx.rms(taken) > 0.01:
                return wav, np.fft.irfft(np.fft.rfft(taken), int(seconds * RATE)).astype(np.float32)

    (folder / "spots").mkdir()
    spots = [cut(rng.integers(3, 9), speed=1.6)[1] for _ in range(SPOTS)]
    for number, spot in enumerate(spots):
        fx.write_wav(folder / "spots" / f"{number}.wav", spot)
    voices = fx.speech(300, rng)
    parts: list[tuple[str, Samples]] = []
    for _ in range(ROUNDS):
        wav, song = cut(SONG_S)
        known = [(wav.name, song), *((f"{n}.wav", spots[n]) for n in rng.integers(SPOTS, size=2))]
        known_s = sum(len(samples) for _, samples in known) / RATE
        parts += [*known, ("", cut(known_s - SPEECH_S, speed=1.3)[1]),
                  ("", fx.excerpt(voices, SPEECH_S * RATE, rng))]
    edges = np.cumsum([0, *(len(samples) / RATE for _, samples in parts)])
    aired = [Aired(name, *edges[number:number + 2]) for number, (name, _) in enumerate(parts)]
    (folder / "aired.json").write_text(json.dumps(aired))
    reel = np.concatenate([samples for _, samples in parts])
    fx.write_wav(folder / "air.wav", fx.filtered(reel, fx.radio_graph()))
    subprocess.run([BIN / "barkprint", "fingerprint", folder / "air.wav", "--output",
                    folder / "air.bpf"], check=True, capture_output=True)


def check_log(plays: list[Any], air: Path, streams: int, seconds: int) -> None:
    """Spots can be cut from one passage. So a play that did not air is held against the air."""
    aired = [Aired(*row) for row in json.loads((air / "aired.json").read_text())]
    loop_s = int(aired[-1].end_s)
    reel = np.tile(fx.decode(air / "air.wav")[:loop_s * RATE], 2)
    logged: list[list[Any]] = [[] for _ in range(streams)]
    for play in plays:
        logged[int(play["station"])].append(play)

    def is_of(play: Any, one: Aired) -> bool:
        return bool(Path(play["track"]["source"] or "").name == one.source
                    and play["start_seconds"] < one.end_s and one.start_s < play["end_seconds"])

    def is_in_the_air(play: Any, first_s: int) -> bool:
        start = int((first_s + play["start_seconds"]) % loop_s * RATE)
        samples = reel[start:][:int((play["end_seconds"] - play["start_seconds"]) * RATE)]
        source = play["track"]["source"]
        return bool(source) and holds_audio(Path(source), play["offset_seconds"], samples)

    whole = found = 0
    others: dict[bool, Counter[str]] = {True: Counter(), False: Counter()}
    for station, own in enumerate(logged):
        first_s = station * loop_s // streams
        heard = [Aired(one.source, one.start_s + shift, one.end_s + shift) for one in aired
                 for shift in range(-first_s, seconds, loop_s) if one.source]
        due = [one for one in heard if one.start_s >= 0 and one.end_s <= seconds - 3]
        whole += len(due)
        found += sum(any(is_of(play, one) for play in own) for one in due)
        for play in own:
            if not any(is_of(play, one) for one in heard):
                others[is_in_the_air(play, first_s)][play["track"]["title"]] += 1
    print(f"Of {whole} plays that aired whole, {100 * found / max(whole, 1):.1f}% were logged.\n"
          f"Of {len(plays)} logged plays, {others[True].total()} name another recording with the "
          f"same audio {dict(others[True])}, and {others[False].total()} are false "
          f"{dict(others[False])}")


def watch(service: Service, air: Path, streams: int, seconds: int) -> None:
    """A station's lag is the age of the latest air that the server has finished with."""
    command = [TOOLS / "feed_streams", service.address, str(streams), str(seconds), air]
    with subprocess.Popen(list(map(str, command)), stdout=subprocess.PIPE) as feeder:
        lags: list[float] = []
        samples: list[tuple[float, float, float]] = []
        while not select.select([feeder.stdout], [], [], 1)[0]:
            samples.append((time.monotonic(), service.cpu_seconds(),
                            time.clock_gettime(~feeder.pid << 3 | 2)))
            lags += [lag for name, lag in service.metrics().items()
                     if name.startswith("barkprint_station_lag_seconds")]
            threads = len(os.listdir(f"/proc/{service.process.pid}/task"))
    assert feeder.returncode == 0, "the streams failed"
    settled = next(sample for sample in samples if sample[0] >= samples[0][0] + SETTLING_S)
    wall_s, server_s, feeder_s = np.subtract(samples[-1], settled)
    print(f"{streams} streams for {seconds} s: {np.median(lags):.2f} s behind at the median, and "
          f"{max(lags):.2f} s at most\nThe server took {server_s / wall_s:.2f} cores, {threads} "
          f"threads and {resident_megabytes(service.process.pid, peak=True):.0f} MB, and the "
          f"sender {feeder_s / wall_s:.2f} cores", flush=True)


def main() -> None:
    parser = parser_for(__doc__)
    parser.add_argument("--streams", type=int, default=1000)
    parser.add_argument("--seconds", type=int, default=180)
    parser.add_argument("--tracks", type=int, default=10000)
    options = parser.parse_args()
    if options.seconds < 2 * SETTLING_S:
        parser.error(f"--seconds must be at least {2 * SETTLING_S}")
    with workshop_of(options) as (workshop, scratch):
        air = workshop.made("air", lambda into: make_air(workshop, into))
        shutil.copytree(workshop.catalog(options.tracks), scratch / "service")
        with Service(scratch / "service") as service:
            service.run("ingest", "--type", "jingle", air / "spots")
            wait_for_index(service)
            watch(service, air / "air.bpf", options.streams, options.seconds)
            plays = [row for row in service.run("report") if row["kind"] == "play"]
        check_log(plays, air, options.streams, options.seconds)


if __name__ == "__main__":
    main()
