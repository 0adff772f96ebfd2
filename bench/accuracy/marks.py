#!/usr/bin/python3
"""How the default watermark survives, how audible it is, and what it costs.

  bench/accuracy/marks.py FILE... [--audiowmark PROGRAM]

It marks the first 20 s of each file. With --audiowmark, it also measures that program's audibility.
"""

import argparse
import resource
import subprocess
import sys
import tempfile
from collections import Counter
from pathlib import Path

import numpy as np

sys.path += [str(Path(__file__).resolve().parents[2] / part) for part in ("tools", "bench/support")]

import distortions as fx  # noqa: E402
from masking import noise_to_mask  # noqa: E402
from service import Service  # noqa: E402

RATE = 44100
AAC = ("-c:a", "aac", "-aac_coder", "fast", "-b:a", "48k")
RADIO = fx.radio_graph()
CHANNELS = {  # Filters, and the lengths that are read.
    "Radio": (RADIO, (3, 5, 10)),
    "Radio, 3% faster": (f"{fx.speed_graph(1.03, RATE)},{RADIO}", (10,)),
    "Radio, 3% slower": (f"{fx.speed_graph(0.97, RATE)},{RADIO}", (10,)),
    "Radio with turned phases": (f"{'allpass=200,allpass=1500,' * 4}{RADIO}", (10,)),
    "Telephone band": ("highpass=300,aresample=8000", (10,)),
    "2% faster at the same pitch": ("atempo=1.02", (10,))}


def audibility(host: Path, marked: Path) -> tuple[float, float, float]:
    before, after = fx.decode(host, RATE), fx.decode(marked, RATE)
    ratio = 20 * np.log10(fx.rms(before) / fx.rms(after - before))
    return ratio, *noise_to_mask(before, after, RATE)


def client_seconds(service: Service, *arguments: object) -> float:
    before = resource.getrusage(resource.RUSAGE_CHILDREN)
    service.run(*arguments)
    after = resource.getrusage(resource.RUSAGE_CHILDREN)
    return after.ru_utime + after.ru_stime - before.ru_utime - before.ru_stime


def print_cost(service: Service, host: Path, key: Path) -> None:
    long, marked, air = (service.folder / name for name in ("long.wav", "marked.wav", "air.mp3"))
    fx.ffmpeg("-stream_loop", -1, "-i", host, "-t", 600, long)
    seconds = client_seconds(service, "mark", "add", long, "--id", 1, "--key", key, "-o", marked)
    print(f"Marking stereo, with both readings: {600 / seconds:.0f} times real time")
    fx.ffmpeg("-i", long, "-b:a", "128k", "-compression_level", 9, air)
    plain, keyed = (min(client_seconds(service, "monitor", air, *flags) for _ in range(3))
                    for flags in ((), ("--mark-key", key)))
    print(f"Monitoring unmarked MP3 with a key: {keyed / plain:.2f} times the client's time")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__,
                                     formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("files", type=Path, nargs="+")
    parser.add_argument("--audiowmark", type=Path)
    args = parser.parse_args()
    rng = np.random.default_rng(1)
    read: Counter[str] = Counter()
    figures: dict[str, list[tuple[float, float, float]]] = {"Barkprint": [], "audiowmark": []}
    with tempfile.TemporaryDirectory() as scratch, Service(Path(scratch)) as service:
        key, host, marked, air, clip = (
            Path(scratch, name) for name in ("key", "a.wav", "b.wav", "c.aac", "d.wav"))
        service.run("mark", "key", "--output", key)
        for path in args.files:
            mark = rng.bytes(4).hex()
            fx.ffmpeg("-t", 20, "-i", f"file:{path}", "-af", "volume=-6dB", "-ar", RATE, "-ac", 2,
                      host)
            if args.audiowmark:
                subprocess.run([args.audiowmark, "add", "-q", host, marked, mark * 4], check=True)
                figures["audiowmark"].append(audibility(host, marked))
            service.run("mark", "add", host, "--id", mark, "--key", key, "--output", marked)
            figures["Barkprint"].append(audibility(host, marked))
            for name, (graph, lengths) in CHANNELS.items():
                fx.ffmpeg("-i", marked, "-filter_complex", graph, *AAC, air)
                for seconds in lengths:
                    fx.ffmpeg("-i", air, "-ss", rng.uniform(0, 19 - seconds), "-t", seconds, clip)
                    [line] = service.run("mark", "read", clip, "--key", key)
                    ids = [one["id"] for one in line["marks"]]
                    read[f"{name}, {seconds} s"] += mark in ids
                    read["Wrong ids"] += len(set(ids) - {mark})
        for name, count in read.items():
            print(f"{name}: {count} of {len(args.files)}")
        for name, rows in figures.items():
            if rows:
                ratio, noise, disturbed = np.array(rows).T
                print(f"{name}: {np.median(ratio):.1f} dB below the host; noise to mask "
                      f"{np.median(noise):.1f} dB, at most {noise.max():.1f} dB; "
                      f"{disturbed.mean():.2%} of the frames are disturbed")
        print_cost(service, host, key)


if __name__ == "__main__":
    main()
