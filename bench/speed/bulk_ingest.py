#!/usr/bin/python3
"""Measures how long queries take while a bulk ingest goes on.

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

from catalogs import (EXCERPTS_EACH, RADIO, TOOLS, Workshop, parser_for,  # noqa: E402
                      workshop_of)
from service import Service, wait_for  # noqa: E402

TRACKS_ADDED = 3000
IDLE_S = 8
QUERIES_AT_ONCE = 20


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
        measure_stalls(workshop, scratch / "stalls")


if __name__ == "__main__":
    main()
