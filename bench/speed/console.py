#!/usr/bin/python3
"""How long the console's catalog routes take as the catalog grows from 1,000 tracks.

    bench/speed/console.py MUSIC_FILE [--tracks 100000]

Every track is the same 3 s of the file, under made-up details: these routes read no fingerprint.
"""

import argparse
import csv
import json
import random
import statistics
import subprocess
import sys
import tempfile
import time
import urllib.parse
import urllib.request
from pathlib import Path

sys.path.append(str(Path(__file__).resolve().parents[1] / "support"))

from service import BIN, Service, free_port, wait_for  # noqa: E402

SMALL = 1000
ROWS_PER_PAGE = 50
RUNS = 5
CASES: dict[str, dict[str, str]] = {
    "The first page": {},
    "A jump to the letter T": {"start": "T"},
    "A search that one track in 20 fits": {"search": "love"},
    "A search that finds nothing": {"search": "no such text"}}


def add_tracks(service: Service, fingerprint: Path, numbers: range) -> None:
    rng = random.Random(numbers.start)

    def words(count: int) -> str:
        return " ".join("".join(rng.choices("abcdefghijklmnopqrstuvwxyz", k=rng.randint(3, 8)))
                        for _ in range(count)).title()

    manifest = service.folder / "tracks.csv"
    with manifest.open("w") as file:
        csv.writer(file).writerows([
            ("path", "id", "title", "artist", "album", "isrc"),
            *((fingerprint, rng.randbytes(32).hex(), words(2) + " Love" * (number % 20 == 0),
               words(2), words(3), f"ZZAAA{number:07}") for number in numbers)])
    service.run("ingest", "--manifest", manifest)


def page_milliseconds(address: str, parameters: dict[str, str]) -> float:
    """Asks as the page does: batch after batch, until it has more than a page of rows."""
    opener = urllib.request.build_opener(urllib.request.ProxyHandler({}))
    start = time.perf_counter()
    rows, token = 0, ""
    while True:
        query = urllib.parse.urlencode({**parameters, "by_title": "true", "page_token": token})
        batch = json.load(opener.open(f"http://{address}/v1/tracks?{query}"))
        rows, token = rows + len(batch["tracks"]), batch["next_page_token"]
        if rows > ROWS_PER_PAGE or not token:
            return 1000 * (time.perf_counter() - start)


def measure(service: Service) -> list[float]:
    address, log = f"127.0.0.1:{free_port()}", service.folder / "console.log"
    with log.open("w") as messages:
        console = subprocess.Popen([BIN / "barkprint", "console", "--listen", address],
                                   env=service.env, stderr=messages)
    try:
        wait_for(lambda: "is at" in log.read_text())
        return [statistics.median(page_milliseconds(address, case) for _ in range(RUNS))
                for case in CASES.values()]
    finally:
        console.terminate()
        console.wait()


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("music", type=Path)
    parser.add_argument("--tracks", type=int, default=100_000)
    options = parser.parse_args()
    with tempfile.TemporaryDirectory() as folder, Service(Path(folder)) as service:
        clip, fingerprint = Path(folder, "clip.wav"), Path(folder, "clip.bpf")
        subprocess.run(["ffmpeg", "-v", "error", "-t", "3", "-i", options.music, clip], check=True)
        service.run("fingerprint", clip, "--output", fingerprint)
        add_tracks(service, fingerprint, range(SMALL))
        small = measure(service)
        add_tracks(service, fingerprint, range(SMALL, options.tracks))
        large = measure(service)
    print(f"| To fill a page | {SMALL:,} tracks | {options.tracks:,} tracks | Ratio |")
    print("|---|---|---|---|")
    for name, before, after in zip(CASES, small, large):
        print(f"| {name} | {before:.0f} ms | {after:.0f} ms | {after / before:.1f} |")


if __name__ == "__main__":
    main()
