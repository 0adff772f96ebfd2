#!/usr/bin/python3
"""What describing adds to the CPU time of monitoring and of ingest, as ratios within one run.

Some minutes of the music are joined into one 128 kbit/s stereo MP3, as a station would send it.
"""

import argparse
import resource
import statistics
import sys
import tempfile
from pathlib import Path

sys.path += [str(Path(__file__).resolve().parents[2] / part) for part in ("tools", "bench/support")]

import distortions as fx  # noqa: E402
from service import Service  # noqa: E402

SONG_SECONDS = 60
WAYS = {"monitor": (("--no-describe",), ()), "ingest": ((), ("--describe",))}


def make_air(folders: list[Path], songs: int, path: Path) -> None:
    chosen = fx.recordings_in(folders)[:songs]
    fx.ffmpeg(*(word for song in chosen for word in ("-t", SONG_SECONDS, "-i", f"file:{song}")),
              "-filter_complex", f"concat=n={len(chosen)}:v=0:a=1", "-ar", 44100, "-ac", 2,
              "-b:a", "128k", "-compression_level", 9, path)


def cpu_seconds(*arguments: object) -> tuple[float, float]:
    """Of the client and of a new server, for one command."""
    def of_children() -> float:
        usage = resource.getrusage(resource.RUSAGE_CHILDREN)
        return usage.ru_utime + usage.ru_stime

    with tempfile.TemporaryDirectory() as scratch, Service(Path(scratch)) as service:
        client, server = of_children(), service.cpu_seconds()
        service.run(*arguments)
        return of_children() - client, service.cpu_seconds() - server


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folders", nargs="+", type=Path, help="of music")
    parser.add_argument("--songs", type=int, default=20, help="a minute is taken of each")
    parser.add_argument("--rounds", type=int, default=5, help="the median is printed")
    arguments = parser.parse_args()
    print("| CPU seconds | Plain | Described | Ratio |\n|---|---|---|---|")
    with tempfile.TemporaryDirectory() as scratch:
        air = Path(scratch, "air.mp3")
        make_air(arguments.folders, arguments.songs, air)
        for command, ways in WAYS.items():
            rounds = [[cpu_seconds(command, air, *flags) for flags in ways]
                      for _ in range(arguments.rounds)]
            for side, name in enumerate(("client", "server")):
                plain, described = (statistics.median(one[way][side] for one in rounds)
                                    for way in range(2))
                print(f"| `{command}`, {name} | {plain:.3f} | {described:.3f} "
                      f"| {described / plain:.2f} |")
        print(f"\nFor {len(fx.decode(air)) / fx.RATE / 60:.1f} minutes of audio.")


if __name__ == "__main__":
    main()
