#!/usr/bin/python3
"""Measures a bulk ingest's memory, and how long queries take while one goes on.

  bench/speed/bulk_ingest.py MUSIC_FOLDER...

Run it on an idle machine.
"""

import re
import shutil
import subprocess
import sys
import time
from pathlib import Path
from typing import Callable

import numpy as np

sys.path += [str(Path(__file__).resolve().parents[2] / part) for part in ("tools", "bench/support")]

import distortions as fx  # noqa: E402
from catalogs import (EXCERPTS_EACH, RADIO, TOOLS, Workshop, parser_for,  # noqa: E402
                      resident_megabytes, workshop_of)
from service import BIN, Service, wait_for  # noqa: E402

LOADS = ((20, 10), (2000, 10), (3, 240), (3, 7200))  # Files, and the seconds of each.
TRACKS_ADDED = 3000
IDLE_S = 8
QUERIES_AT_ONCE = 20


def measure_memory(workshop: Workshop, files: int, seconds: int, folder: Path) -> None:
    (folder / "files").mkdir(parents=True)
    music = np.concatenate([np.fromfile(wav, "<i2", offset=44) for wav in workshop.wavs[:20]])
    for number in range(files):
        samples = np.resize(music[number * len(music) // (files + 10):][:seconds * fx.RATE],
                            seconds * fx.RATE)
        fx.write_wav(folder / "files" / f"{number}.wav", samples / np.float32(32768))
    with Service(folder) as service:
        # A child of this large process would inherit its peak.
        done = subprocess.run(["time", "--format", "%M", BIN / "barkprint", "ingest",
                               folder / "files"], env=service.env, check=True, capture_output=True)
        client_mb = int(done.stderr.split()[-1]) * 1024 / 1e6
        print(f"| {files:,} files of {seconds:,} s | {client_mb:.0f} MB | "
              f"{resident_megabytes(service.process.pid, peak=True):.0f} MB |", flush=True)
    shutil.rmtree(folder)


def time_queries(name: str, service: Service, clips: list[Path], go_on: Callable[[], bool]) -> None:
    """As the server logs them: from a call's arrival to its end."""
    logged = len(service.log.read_text())
    rng = np.random.default_rng(1)
    while go_on():
        chosen = [clips[number] for number in rng.integers(len(clips), size=QUERIES_AT_ONCE)]
        service.run("identify", "--effort", "fast", *chosen)
    log = service.log.read_text()[logged:]
    times = [float(ms) for ms in re.findall(r"Identify: OK in ([0-9.]+) ms", log)]
    print(f"| {name} | {len(times):,} | "
          + " | ".join(f"{ms:.1f} ms" for ms in np.percentile(times, [50, 99, 100]))
          + f" | {log.count('added track'):,} | {log.count('training a larger')} |", flush=True)


def measure_stalls(workshop: Workshop, folder: Path) -> None:
    clips = workshop.clips(workshop.excerpts(EXCERPTS_EACH), RADIO)
    shutil.copytree(workshop.catalog(), folder)
    with Service(folder, "--log-level", "debug") as service:
        def time_idle(name: str) -> None:
            end = time.monotonic() + IDLE_S
            time_queries(name, service, clips, lambda: time.monotonic() < end)

        print("| Ingest | Queries | Median | 99th percentile | Longest | Tracks | Trainings |")
        time_idle("Before")
        with subprocess.Popen([TOOLS / "pad_catalog", service.address, "0", str(TRACKS_ADDED),
                               *workshop.wavs]) as ingest:
            wait_for(lambda: "added track" in service.log.read_text())
            time_queries("During", service, clips, lambda: ingest.poll() is None)
        assert ingest.returncode == 0
        time_idle("After")


def main() -> None:
    with workshop_of(parser_for(__doc__).parse_args()) as (workshop, scratch):
        print("| Ingest of | The client's peak | The server's peak |")
        for files, seconds in LOADS:
            measure_memory(workshop, files, seconds, scratch / "load")
        measure_stalls(workshop, scratch / "stalls")


if __name__ == "__main__":
    main()
