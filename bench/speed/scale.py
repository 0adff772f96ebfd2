#!/usr/bin/python3
"""Measures a query's cost and accuracy, and the server's memory, as the catalog grows.

  bench/speed/scale.py MUSIC_FOLDER... [--tracks 1000 10000 100000]

The real recordings are planted among made-up tracks: see pad_catalog.cc.
"""

import sys
import time
from pathlib import Path
from typing import Any, Sequence

sys.path += [str(Path(__file__).resolve().parents[2] / part) for part in ("tools", "bench/support")]

from catalogs import (FASTER, RADIO, ROOM, UNKNOWN, Workshop, cpu_of,  # noqa: E402
                      megabytes_in, parser_for, status_megabytes, workshop_of)
from clips import Excerpt  # noqa: E402
from service import Service  # noqa: E402
from tally import Judge, Tally  # noqa: E402

CLIPS = 200  # Of each kind, or one for each recording if those are more.
KNOWN = (RADIO, FASTER, ROOM)


def measure(workshop: Workshop, tracks: int, excerpts: list[Excerpt], judge: Judge) -> None:
    folder = workshop.catalog(tracks)
    start = time.monotonic()
    with Service(folder) as service:
        start_s = time.monotonic() - start
        assert "rebuilding" not in service.log.read_text()

        def ask(clips: Sequence[Path]) -> tuple[list[Any], float]:
            answers: list[Any] = []
            cpu = cpu_of(lambda: answers.extend(
                service.run("identify", "--effort", "fast", *clips)), service)
            return answers, 1000 * cpu / len(clips)

        kinds = [workshop.clips(excerpts, condition) for condition in (*KNOWN, UNKNOWN)]
        for clips in kinds:  # Brings the index's files into memory.
            ask(clips[::4])
        *known, (strangers, unknown_ms) = map(ask, kinds)
        tallies = [sum(map(judge.count, excerpts, answers), Tally()) for answers, _ in known]
        false = (sum(tally.false for tally in tallies)
                 + sum(bool(answer["matches"]) for answer in strangers))
        metrics = service.metrics()
        own_mb, mapped_mb = (status_megabytes(service.process.pid, part)
                             for part in ("RssAnon", "RssFile"))
    found = " | ".join(f"{ms:.1f} ms, {tally.percent(tally.found + tally.shared)}%"
                       for tally, (_, ms) in zip(tallies, known))
    disk = megabytes_in(folder / "data") / metrics["barkprint_catalog_seconds"] * 3600
    print(f"| {metrics['barkprint_catalog_tracks']:,.0f} | {found} | {unknown_ms:.1f} ms | "
          f"{false} | {own_mb:,.0f} MB | {mapped_mb:,.0f} MB | {start_s:.1f} s | {disk:.2f} MB |",
          flush=True)


def main() -> None:
    parser = parser_for(__doc__)
    parser.add_argument("--tracks", type=int, nargs="+", default=[1000, 10000])
    options = parser.parse_args()
    with workshop_of(options) as (workshop, _):
        for tracks in sorted(options.tracks):
            workshop.catalog(tracks)
        excerpts = workshop.excerpts(-(-CLIPS // len(workshop.wavs)))
        judge = Judge(workshop.wavs)
        print(f"{len(excerpts)} clips of each kind\n| Tracks | Radio | 3% faster | Room | "
              "Unknown | False | Own memory | Mapped | Start | Disk an hour |")
        for tracks in [0, *options.tracks]:
            measure(workshop, tracks, excerpts, judge)


if __name__ == "__main__":
    main()
