#!/usr/bin/python3
"""What accounts, grouping and `scan` cost.

  bench/speed/accounts.py MUSIC_FOLDER... --songs OTHER_MUSIC [--tracks 3000]

The catalog is padded to so many tracks. Both sides of a ratio take turns, and the least counts.
"""

import shutil
import subprocess
import sys
from pathlib import Path
from typing import Callable

sys.path += [str(Path(__file__).resolve().parents[2] / part) for part in ("tools", "bench/support")]

import distortions as fx  # noqa: E402
from catalogs import RADIO, TOOLS, Workshop, cpu_of, parser_for, workshop_of  # noqa: E402
from service import Service  # noqa: E402

ACCOUNTS, STATIONS, TURNS, SONGS = 1000, 10, 3, 10
MONTH = ("report", "--from", "2026-03", "--to", "2026-03", "--by", "track")


def show(name: str, plain: float, other: float) -> None:
    print(f"| {name} | {1000 * plain:.1f} ms | {1000 * other:.1f} ms | {other / plain:.2f} |",
          flush=True)


def compare(name: str, plain: Callable[[], float], other: Callable[[], float]) -> None:
    turns = [(plain(), other()) for _ in range(TURNS)]
    show(name, min(turn[0] for turn in turns), min(turn[1] for turn in turns))


def cost(service: Service, *words: object, token: str = "boss") -> float:
    return cpu_of(lambda: service.run(*words, BARKPRINT_TOKEN=token), service)


def add_accounts(service: Service) -> str:
    """Returns a token of the first."""
    for number in reversed(range(ACCOUNTS)):
        service.run("accounts", "add", f"firm{number}", BARKPRINT_TOKEN="boss")
        [made] = service.run("tokens", "create", f"token{number}", "--role", "admin", "--account",
                             f"firm{number}", BARKPRINT_TOKEN="boss")
    return str(made["token"])


def measure_accounts(workshop: Workshop, catalog: Path, scratch: Path) -> None:
    excerpts = workshop.excerpts(1)[:SONGS * 10]
    clips = workshop.clips(excerpts, RADIO)
    songs = [excerpt.recording for excerpt in excerpts]
    (scratch / "tokens").write_text("admin boss\n")
    for name, accounts in (("plain", 0), ("shared", ACCOUNTS)):
        shutil.copytree(catalog, scratch / name)
        subprocess.run([TOOLS / "fill_log", scratch / name / "data", str(STATIONS), str(accounts)],
                       check=True)
    with (Service(scratch / "plain", "--tokens", scratch / "tokens") as plain,
          Service(scratch / "shared", "--tokens", scratch / "tokens") as shared):
        token = add_accounts(shared)
        held = {track["source"]: track["id"]
                for track in shared.run("tracks", "list", BARKPRINT_TOKEN="boss")}
        shared.run("tracks", "delete", *(held[str(song)] for song in songs if str(song) in held),
                   BARKPRINT_TOKEN="boss")
        shared.run("ingest", *songs, BARKPRINT_TOKEN=token)
        compare("A clip of radio, without accounts and as one",
                lambda: cost(plain, "identify", *clips) / len(clips),
                lambda: cost(shared, "identify", *clips, token=token) / len(clips))
        compare("A customer's month, by a field and as an account",
                lambda: cost(plain, *MONTH, "--field", "Advertiser=Firm 0"),
                lambda: cost(shared, *MONTH, token=token))


def measure_ingest(songs: list[Path], catalog: Path, scratch: Path) -> None:
    files = [scratch / f"{number}.mp3" for number in range(len(songs))]
    copies = [file.with_suffix(".copy.mp3") for file in files]
    for song, file, copy in zip(songs, files, copies):
        settings = ("-map", "0:a", "-ar", 44100, "-ac", 2, "-compression_level", 9, "-b:a")
        fx.ffmpeg("-i", song, *settings, "192k", file, *settings, "160k", copy)
    mix = scratch / "mix.mp3"
    fx.ffmpeg("-i", "concat:" + "|".join(map(str, files)), "-c", "copy", mix)
    shutil.copytree(catalog, scratch / "ingest")
    with Service(scratch / "ingest") as service:
        def ingest_mix() -> float:
            seconds = cost(service, "ingest", mix, "--id", "mix", token="")
            service.run("tracks", "delete", "mix")
            return seconds

        def ingest(name: str, paths: list[Path]) -> None:
            before = service.cpu_seconds()
            client = cpu_of(lambda: service.run("ingest", *paths))
            show(f"{name}, without and with the server's grouping and storing",
                 client / len(paths), (client + service.cpu_seconds() - before) / len(paths))

        ingest("A new song", files)
        compare("A mix of those songs, ingested and scanned", ingest_mix,
                lambda: cost(service, "scan", mix, token=""))
        ingest("Another copy of a song", copies)


def main() -> None:
    parser = parser_for(__doc__)
    parser.add_argument("--tracks", type=int, default=3000)
    parser.add_argument("--songs", type=Path, required=True, help="whole songs, to be ingested")
    options = parser.parse_args()
    with workshop_of(options) as (workshop, scratch):
        catalog = workshop.catalog(options.tracks)
        print("| CPU of the client and the server | First | Second | Ratio |")
        measure_ingest(fx.recordings_in([options.songs])[:SONGS], catalog, scratch)
        measure_accounts(workshop, catalog, scratch)


if __name__ == "__main__":
    main()
