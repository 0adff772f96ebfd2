#!/usr/bin/python3
"""Measures CPU time and disk, beside Olaf and beside decoding alone.

  bench/speed/cpu_and_disk.py MUSIC_FOLDER... [--olaf PATH] [--rounds 3] [--inputs pcm mp3 m4a]

CPU time counts the client and the server together. The two sides of a ratio take turns, and each
figure is the median of the rounds. --olaf is the path of Olaf's C program. All programs run on one
core, since work on a core's other hardware thread would slow down only the side that uses two.
"""

import os
import shutil
import statistics
import subprocess
import sys
from pathlib import Path
from typing import Optional, Sequence

import numpy as np

sys.path += [str(Path(__file__).resolve().parents[2] / part) for part in ("tools", "bench/support")]

import distortions as fx  # noqa: E402
from catalogs import (EXCERPTS_EACH, RADIO, TOOLS, UNKNOWN, Workshop, cpu_of,  # noqa: E402
                      megabytes_in, parser_for, wait_for_index, workshop_of)
from service import Service  # noqa: E402

CODECS = {"mp3": ("libmp3lame", "192k"), "m4a": ("aac", "160k"), "ogg": ("libvorbis", "160k"),
          "opus": ("libopus", "128k")}
CODED_SECONDS = 1500
COPIES = 5  # So that the programs' start is a small part.
QUERY_REPEATS = 3

Figures = dict[str, tuple[float, Optional[float]]]  # Ours, and what it is compared with.


class Olaf:
    """Takes raw samples, and many files in one process."""

    def __init__(self, program: Path, scratch: Path) -> None:
        self.program, self.scratch = program.resolve(), scratch
        self.database = scratch / ".olaf"
        self.raws: dict[Path, Path] = {}

    def clear(self) -> None:
        shutil.rmtree(self.database, ignore_errors=True)
        (self.database / "db").mkdir(parents=True)

    def raw(self, wav: Path) -> Path:
        if wav not in self.raws:
            self.raws[wav] = self.scratch / f"{len(self.raws)}.raw"
            (np.fromfile(wav, "<i2", offset=44) / np.float32(32768)).tofile(self.raws[wav])
        return self.raws[wav]

    def cpu(self, command: str, wavs: Sequence[Path]) -> float:
        pairs = [word for wav in wavs for word in (self.raw(wav), wav)]
        return cpu_of(lambda: subprocess.run(
            [self.program, command, *pairs], env={**os.environ, "HOME": str(self.scratch)},
            check=True, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL))


def measure_pcm(workshop: Workshop, service: Service, olaf: Optional[Olaf]) -> Figures:
    def ingest() -> None:
        service.run("ingest", *workshop.wavs)
        wait_for_index(service)

    def query_ms(effort: str, clips: Sequence[Path]) -> float:
        cpu = cpu_of(lambda: service.run("identify", "--effort", effort, *clips), service)
        return 1000 * cpu / len(clips)

    excerpts = workshop.excerpts(EXCERPTS_EACH)
    known = workshop.clips(excerpts, RADIO) * QUERY_REPEATS
    unknown = workshop.clips(excerpts, UNKNOWN)
    if olaf:
        olaf.clear()
    ingest_s = cpu_of(ingest, service)
    hours = service.metrics()["barkprint_catalog_seconds"] / 3600
    fast, thorough = query_ms("fast", unknown), query_ms("thorough", unknown)
    return {
        f"Ingest of {hours:.1f} hours of 16 kHz PCM, CPU s an hour; Olaf":
            (ingest_s / hours, olaf.cpu("store", workshop.wavs) / hours if olaf else None),
        "A fast query, ms; Olaf": (query_ms("fast", known),
                                   1000 * olaf.cpu("query", known) / len(known) if olaf else None),
        "Disk, MB an hour; Olaf": (megabytes_in(service.folder / "data") / hours,
                                   megabytes_in(olaf.database) / hours if olaf else None),
        "A fast query that finds nothing, ms": (fast, None),
        "A thorough query that finds nothing, ms": (thorough, None),
        "What that adds, ms a catalog hour": ((thorough - fast) / hours, None),
    }


def coded_files(workshop: Workshop, suffix: str) -> list[Path]:
    """In stereo. Each copy ends a second sooner, so that it is no duplicate."""
    def encode(into: Path) -> None:
        encoder, bit_rate = CODECS[suffix]
        all_seconds = sum(wav.stat().st_size for wav in workshop.wavs) // (2 * fx.RATE)
        for number in range(0, len(workshop.recordings), max(1, all_seconds // CODED_SECONDS)):
            whole = into / f"{number}.{suffix}"
            fx.ffmpeg("-i", f"file:{workshop.recordings[number]}", "-vn", "-ac", 2, "-ar",
                      48000 if suffix == "opus" else 44100, "-c:a", encoder, "-b:a", bit_rate,
                      whole)
            seconds = workshop.wavs[number].stat().st_size // (2 * fx.RATE)
            for copy in range(1, COPIES):
                fx.ffmpeg("-i", whole, "-t", seconds - copy, "-c", "copy",
                          into / f"{number}-{copy}.{suffix}")

    return sorted(workshop.made(suffix, encode).iterdir())


def measure_codec(paths: Sequence[Path], service: Service) -> Figures:
    decoding_s = cpu_of(lambda: subprocess.run([TOOLS / "decode_only", *paths], check=True))
    ingest_s = cpu_of(lambda: service.run("ingest", *paths), service)
    metrics = service.metrics()
    assert metrics["barkprint_catalog_tracks"] == len(paths)
    hours = metrics["barkprint_catalog_seconds"] / 3600
    return {f"Ingest of {hours:.1f} hours of {paths[0].suffix}, CPU s an hour; decoding alone":
            (ingest_s / hours, decoding_s / hours)}


def report(rounds: Sequence[Figures]) -> None:
    for name in rounds[0]:
        pairs = [figures[name] for figures in rounds]
        line = f"{name}: {statistics.median(own for own, _ in pairs):.2f}"
        if ratios := [own / other for own, other in pairs if other]:
            line += (f"; {statistics.median(other for _, other in pairs if other):.2f}; ratio "
                     f"{statistics.median(ratios):.2f} ({min(ratios):.2f} to {max(ratios):.2f})")
        print(line, flush=True)


def main() -> None:
    parser = parser_for(__doc__)
    parser.add_argument("--olaf", type=Path)
    parser.add_argument("--rounds", type=int, default=3)
    parser.add_argument("--inputs", nargs="+", choices=("pcm", *CODECS),
                        default=("pcm", "mp3", "m4a"))
    options = parser.parse_args()
    os.sched_setaffinity(0, {max(os.sched_getaffinity(0))})
    with workshop_of(options) as (workshop, scratch):
        olaf = Olaf(options.olaf, scratch) if options.olaf else None
        for suffix in options.inputs:
            rounds = []
            for number in range(options.rounds):
                with Service(scratch / f"{suffix}-{number}") as service:
                    rounds.append(measure_pcm(workshop, service, olaf) if suffix == "pcm"
                                  else measure_codec(coded_files(workshop, suffix), service))
            report(rounds)


if __name__ == "__main__":
    main()
