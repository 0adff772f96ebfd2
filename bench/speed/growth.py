#!/usr/bin/python3
"""Measures how CPU time and memory grow when a job becomes ten times as large.

  bench/speed/growth.py MUSIC_FOLDER...

The jobs are an ingest of short files, an ingest of one long file, and a logger's file of the air
that streams.py makes.
"""

import shutil
import subprocess
import sys
from pathlib import Path
from typing import Callable

import numpy as np

sys.path += [str(Path(__file__).resolve().parents[2] / part) for part in ("tools", "bench/support")]

import distortions as fx  # noqa: E402
from catalogs import Workshop, cpu_of, parser_for, resident_megabytes, workshop_of  # noqa: E402
from service import BIN, Service  # noqa: E402
from streams import make_air  # noqa: E402

SHORT_S = 5

# Makes a job's inputs and its server's data in a folder, and returns the client's arguments.
Job = Callable[[Workshop, Path, int], list[object]]


def short_files(workshop: Workshop, folder: Path, count: int) -> list[object]:
    (folder / "files").mkdir()
    music = np.concatenate([np.fromfile(wav, "<i2", offset=44) for wav in workshop.wavs[:20]])
    for number, start in enumerate(np.linspace(0, len(music) - SHORT_S * fx.RATE, count)):
        fx.write_wav(folder / "files" / f"{number}.wav",
                     music[int(start):][:SHORT_S * fx.RATE] / np.float32(32768))
    return ["ingest", folder / "files"]


def looped_air(workshop: Workshop, folder: Path, minutes: int) -> Path:
    air = workshop.made("air", lambda into: make_air(workshop, into)) / "air.wav"
    once = workshop.made("logger", lambda into: fx.ffmpeg("-i", air, "-b:a", "32k", into / "a.mp3"))
    fx.ffmpeg("-stream_loop", -1, "-i", once / "a.mp3", "-t", 60 * minutes, "-c", "copy",
              folder / "air.mp3")
    return folder / "air.mp3"


def long_file(workshop: Workshop, folder: Path, minutes: int) -> list[object]:
    return ["ingest", looped_air(workshop, folder, minutes)]


def logger_file(workshop: Workshop, folder: Path, minutes: int) -> list[object]:
    shutil.copytree(workshop.catalog(1000) / "data", folder / "data")
    return ["monitor", looped_air(workshop, folder, minutes)]


def measure(workshop: Workshop, folder: Path, job: Job, size: int) -> list[float]:
    """CPU seconds, and the client's and the server's peak memory."""
    folder.mkdir()
    arguments = job(workshop, folder, size)
    with Service(folder) as service:
        # A child of this large process would inherit its peak.
        command = ["time", "--format", "%M", "--output", folder / "peak", BIN / "barkprint"]
        seconds = cpu_of(lambda: subprocess.run(list(map(str, command + arguments)), check=True,
                                                env=service.env, capture_output=True), service)
        costs = [seconds, int((folder / "peak").read_text()) * 1024 / 1e6,
                 resident_megabytes(service.process.pid, peak=True)]
    shutil.rmtree(folder)
    return costs


def main() -> None:
    with workshop_of(parser_for(__doc__).parse_args()) as (workshop, scratch):
        print("| Job | CPU s | Ratio | The client's MB | The server's MB |")
        for name, job, size in (("Ingest of {:,} and {:,} files of 5 s", short_files, 1000),
                                ("Ingest of one file of {:,} and {:,} minutes", long_file, 12),
                                ("A logger's file of {:,} and {:,} minutes", logger_file, 144)):
            few, many = (measure(workshop, scratch / "job", job, n) for n in (size, 10 * size))
            print(f"| {name.format(size, 10 * size)} | {few[0]:.1f} and {many[0]:.1f} | "
                  f"{many[0] / few[0]:.1f} | {few[1]:.0f} and {many[1]:.0f} | "
                  f"{few[2]:.0f} and {many[2]:.0f} |", flush=True)


if __name__ == "__main__":
    main()
