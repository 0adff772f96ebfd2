#!/usr/bin/python3
"""Measures a query's cost and accuracy, and the server's memory, as the catalog grows.

  bench/speed/scale.py MUSIC_FOLDER... [--tracks 1000 10000 100000] [--plot FILE.png]

The real recordings are planted among made-up tracks: see pad_catalog.cc.
"""

import dataclasses
import sys
import time
from pathlib import Path
from typing import Any, Sequence

from matplotlib.figure import Figure

sys.path += [str(Path(__file__).resolve().parents[2] / part) for part in ("tools", "bench/support")]

from catalogs import (EXCERPTS_EACH, FASTER, RADIO, UNKNOWN, Workshop, cpu_of,  # noqa: E402
                      megabytes_in, parser_for, resident_megabytes, workshop_of)
from clips import Excerpt  # noqa: E402
from service import Service  # noqa: E402
from tally import Judge, Tally  # noqa: E402


@dataclasses.dataclass
class Size:
    tracks: int
    known_ms: float
    unknown_ms: float
    resident_mb: float


def measure(workshop: Workshop, tracks: int, excerpts: list[Excerpt], judge: Judge) -> Size:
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

        runs = [ask(workshop.clips(excerpts, condition)) for condition in (RADIO, FASTER, UNKNOWN)]
        tallies = [sum(map(judge.count, excerpts, answers), Tally()) for answers, _ in runs[:2]]
        false = (sum(tally.false for tally in tallies)
                 + sum(bool(answer["matches"]) for answer in runs[2][0]))
        metrics = service.metrics()
        size = Size(int(metrics["barkprint_catalog_tracks"]), (runs[0][1] + runs[1][1]) / 2,
                    runs[2][1], resident_megabytes(service.process.pid, peak=True))
    found = " | ".join(f"{tally.percent(tally.found + tally.shared)}%" for tally in tallies)
    disk = megabytes_in(folder / "data") / metrics["barkprint_catalog_seconds"] * 3600
    print(f"| {size.tracks:,} | {size.known_ms:.1f} ms | {size.unknown_ms:.1f} ms | {found} | "
          f"{false} | {size.resident_mb:,.0f} MB | {start_s:.1f} s | {disk:.2f} MB |", flush=True)
    return size


def plot(path: Path, sizes: Sequence[Size]) -> None:
    figure = Figure((8, 3.2), 100, layout="constrained")
    cost, memory = figure.subplots(1, 2)
    tracks = [size.tracks for size in sizes]
    cost.semilogx(tracks, [size.known_ms for size in sizes], "o-", label="In the catalog")
    cost.semilogx(tracks, [size.unknown_ms for size in sizes], "s--", label="Unknown")
    cost.set(title="A fast 10 s query", ylabel="CPU of client and server (ms)")
    cost.legend(frameon=False)
    memory.semilogx(tracks, [size.resident_mb for size in sizes], "o-")
    memory.set(title="The server's memory", ylabel="Resident (MB)")
    for axes in (cost, memory):
        axes.set(xlabel="Tracks", ylim=(0, 1.1 * axes.get_ylim()[1]))
        axes.grid(alpha=0.3)
    figure.savefig(path)


def main() -> None:
    parser = parser_for(__doc__)
    parser.add_argument("--tracks", type=int, nargs="+", default=[1000, 10000])
    parser.add_argument("--plot", type=Path)
    options = parser.parse_args()
    with workshop_of(options) as (workshop, _):
        for tracks in sorted(options.tracks):
            workshop.catalog(tracks)
        excerpts = workshop.excerpts(EXCERPTS_EACH)
        judge = Judge(workshop.wavs)
        print(f"{len(excerpts)} clips of each kind\n| Tracks | Known clip | Unknown clip | Found | "
              "3% faster | False | Resident | Start | Disk an hour |")
        sizes = [measure(workshop, tracks, excerpts, judge) for tracks in [0, *options.tracks]]
    if options.plot:
        plot(options.plot, sizes)


if __name__ == "__main__":
    main()
