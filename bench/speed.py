#!/usr/bin/python3
"""Measures CPU time and disk, beside Olaf and beside decoding alone, and then at scale.

  bench/speed.py MUSIC_FOLDER... [--olaf PATH] [--tracks 1000 10000]

CPU time counts the client and the server together. --olaf is the path of Olaf's C program.
"""

import argparse
import os
import resource
import subprocess
import sys
import tempfile
import time
from pathlib import Path
from typing import Any, Callable, Optional, Sequence

import numpy as np

sys.path.append(str(Path(__file__).resolve().parents[1] / "tools"))

import distortions as fx  # noqa: E402
from accuracy import Judge, Tally  # noqa: E402
from clips import Condition, Excerpt, cut_excerpts, write_clips  # noqa: E402
from service import BIN, Service, wait_for  # noqa: E402

TOOLS = BIN.parent / "bench"
RADIO = [Condition("radio", fx.radio_graph(), "32k"),
         Condition("faster", f"{fx.speed_graph(1.03)},{fx.radio_graph()}", "32k", rate=1.03)]


def cpu_of(work: Callable[[], object], service: Optional[Service] = None) -> float:
    def used() -> float:
        children = resource.getrusage(resource.RUSAGE_CHILDREN)
        return children.ru_utime + children.ru_stime + (service.cpu_seconds() if service else 0)

    before = used()
    work()
    return used() - before


def megabytes_in(folder: Path) -> float:
    return sum(path.stat().st_blocks for path in folder.rglob("*")) * 512 / 1e6


def as_raw(wav: Path) -> list[Path]:
    """The pair of arguments that Olaf takes for one file."""
    raw = wav.with_suffix(".raw")
    (np.fromfile(wav, "<i2", offset=44) / np.float32(32768)).tofile(raw)
    return [raw, wav]


def olaf_costs(olaf: Path, wavs: Sequence[Path], clips: Sequence[Path],
               scratch: Path) -> tuple[float, float, float]:
    """CPU to store, CPU to query, and megabytes."""
    (scratch / ".olaf" / "db").mkdir(parents=True)

    def cost(command: str, paths: Sequence[Path]) -> float:
        pairs = [word for path in paths for word in as_raw(path)]
        return cpu_of(lambda: subprocess.run(
            [olaf.resolve(), command, *pairs], env={**os.environ, "HOME": str(scratch)},
            check=True, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL))

    return cost("store", wavs), cost("query", clips), megabytes_in(scratch / ".olaf")


def compare(name: str, own: float, other: Optional[float], other_name: str, unit: str) -> None:
    beside = f"; {other_name} {other:.2f}; ratio {own / other:.2f}" if other else ""
    print(f"{name}: {own:.2f} {unit}{beside}", flush=True)


def measure_decoding(recordings: Sequence[Path], scratch: Path) -> None:
    for suffix in sorted({path.suffix for path in recordings}):
        paths = [path for path in recordings if path.suffix == suffix][:8]
        decoding = cpu_of(lambda: subprocess.run([TOOLS / "decode_only", *paths], check=True))
        with Service(scratch / suffix) as service:
            compare(f"Ingest of {suffix}", cpu_of(lambda: service.run("ingest", *paths), service),
                    decoding, "decoding alone", "CPU s")


def measure_size(service: Service, excerpts: Sequence[Excerpt], clips: Sequence[Path],
                 judge: Judge) -> None:
    def settled() -> bool:
        log = service.log.read_text()
        return log.count("training a larger index") == log.count("the index has")

    time.sleep(2)  # The server looks at its index once a second.
    wait_for(settled, 7200)
    service.stop()
    start = time.monotonic()
    service.start()
    start_s = time.monotonic() - start
    answers: list[Any] = []
    cpu = cpu_of(lambda: answers.extend(service.run("identify", "--effort", "fast", *clips)),
                 service)
    tally = sum(map(judge.count, list(excerpts) * len(RADIO), answers), Tally())
    metrics = service.metrics()
    hours = metrics["barkprint_catalog_seconds"] / 3600
    pages = int(Path(f"/proc/{service.process.pid}/statm").read_text().split()[1])
    print(f"{metrics['barkprint_catalog_tracks']:.0f} tracks: {1000 * cpu / len(clips):.1f} ms a "
          f"query, {tally.percent(tally.found + tally.shared)}% found, {tally.false} false, "
          f"{pages * resource.getpagesize() / 1e6:.0f} MB resident, {start_s:.1f} s to start, "
          f"{megabytes_in(service.folder / 'data') / hours:.2f} MB an hour", flush=True)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__,
                                     formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("folders", nargs="+", type=Path)
    parser.add_argument("--olaf", type=Path)
    parser.add_argument("--tracks", type=int, nargs="*", default=[],
                        help="catalog sizes to reach with made-up tracks")
    options = parser.parse_args()
    recordings = [path for path in fx.recordings_in(options.folders)
                  if path.stat().st_size > 200_000]

    with tempfile.TemporaryDirectory() as folder, Service(Path(folder, "service")) as service:
        scratch = Path(folder)
        (scratch / "pcm").mkdir()
        wavs = [scratch / "pcm" / f"{number}.wav" for number in range(len(recordings))]
        for recording, wav in zip(recordings, wavs):
            fx.write_wav(wav, fx.decode(recording))
        excerpts = cut_excerpts(wavs, 2, seed=1)
        rng = np.random.default_rng(1)
        clips = [clip for condition in RADIO
                 for clip in write_clips(excerpts, condition, scratch / condition.name, rng)]
        timed = clips[:len(excerpts)] * 3
        peer = olaf_costs(options.olaf, wavs, timed, scratch) if options.olaf else (0, 0, 0)

        ingest = cpu_of(lambda: service.run("ingest", *wavs), service)
        hours = service.metrics()["barkprint_catalog_seconds"] / 3600
        print(f"{len(wavs)} recordings, {hours:.1f} hours")
        compare("Ingest of 16 kHz PCM", ingest / hours, peer[0] / hours, "Olaf", "CPU s an hour")
        query = cpu_of(lambda: service.run("identify", "--effort", "fast", *timed), service)
        compare("A fast query", 1000 * query / len(timed), 1000 * peer[1] / len(timed), "Olaf",
                "ms")
        compare("Disk", megabytes_in(service.folder / "data") / hours, peer[2] / hours, "Olaf",
                "MB an hour")

        # Music played backward is found nowhere.
        nothing = write_clips(excerpts, Condition("", effect=lambda clip, _: clip[::-1]),
                              scratch / "backward", rng)
        fast, thorough = (cpu_of(lambda: service.run("identify", "--effort", effort, *nothing),
                                 service) for effort in ("fast", "thorough"))
        print(f"A thorough query that finds nothing: {1000 * thorough / len(nothing):.2f} ms, of "
              f"which the scan takes {1000 * (thorough - fast) / len(nothing) / hours:.2f} an hour")
        measure_decoding(recordings, scratch)

        judge = Judge(wavs)
        measure_size(service, excerpts, clips, judge)
        for first, end in zip([len(wavs), *options.tracks], options.tracks):
            subprocess.run([TOOLS / "pad_catalog", service.address, str(first), str(end), *wavs],
                           check=True)
            measure_size(service, excerpts, clips, judge)


if __name__ == "__main__":
    main()
