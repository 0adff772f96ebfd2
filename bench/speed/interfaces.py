#!/usr/bin/python3
"""Times jobs through the CLI, the HTTP API, gRPC and Python, at a usual size and at ten times that.

  bench/speed/interfaces.py MUSIC_FOLDER... [--tracks 3000]

The gRPC caller sends audio, and the Python package fingerprints. Each booking of the sheet is for
one spot at any time of one day, and a tenth of them did not air.
"""

import itertools
import os
import shutil
import subprocess
import sys
import time
import urllib.request
from pathlib import Path
from typing import Any, Callable, Optional

import grpc
import numpy as np

sys.path += [str(Path(__file__).resolve().parents[2] / part)
             for part in ("tools", "bench/support", "client/python")]

import barkprint  # noqa: E402
import distortions as fx  # noqa: E402
from barkprint.v1.monitoring_pb2 import AddPlayRequest  # noqa: E402
from catalogs import Workshop, parser_for, workshop_of  # noqa: E402
from service import BIN, Service, free_port, wait_for  # noqa: E402

DAY = 1772409600  # 2026-03-02.
Job = Optional[Callable[[], object]]


class Ways:
    def __init__(self, service: Service, console_port: int) -> None:
        self.service, self.console_port = service, console_port
        os.environ["BARKPRINT_LIBRARY"] = str(BIN.parent / "lib/libbarkprint.so.1")
        self.grpc = barkprint.Client(service.address, send_audio=True)
        self.python = barkprint.Client(service.address)

    def post(self, route: str, path: Path) -> bytes:
        request = urllib.request.Request(f"http://127.0.0.1:{self.console_port}/v1/{route}",
                                         path.read_bytes(),
                                         {"Content-Type": "application/octet-stream"})
        opener = urllib.request.build_opener(urllib.request.ProxyHandler({}))
        return bytes(opener.open(request).read())

    def search(self, command: str, path: Path) -> list[Job]:
        return [lambda: self.service.run(command, path), lambda: self.post(command, path),
                lambda: getattr(self.grpc, command)(path),
                lambda: getattr(self.python, command)(path)]

    def ingest(self, path: Path) -> list[Job]:
        ids = (f"{path.stem}-{number}" for number in itertools.count())
        return [lambda: self.service.run("ingest", path, "--id", next(ids)),
                lambda: self.post(f"tracks?id={next(ids)}", path),
                lambda: self.grpc.ingest(path, id=next(ids)),
                lambda: self.python.ingest(path, id=next(ids))]

    def reconcile(self, spot: Path, bookings: int) -> list[Job]:
        station = f"s{bookings}"
        self.service.run("monitor", spot, "--station", station, "--start-time", "2026-03-01T12:00Z")
        add: Any = grpc.insecure_channel(self.service.address).unary_unary(
            "/barkprint.v1.Monitoring/AddPlay")
        for start in range(DAY, DAY + 8 * (bookings * 9 // 10), 8):
            add(AddPlayRequest(station=station, track_id="spot", start_time={"seconds": start},
                               end_time={"seconds": start + 5}, reason="bench").SerializeToString())
        sheet = spot.with_name(f"{station}.csv")
        sheet.write_text("station,track,date,from,to\n"
                         + f"{station},spot,2026-03-02,00:00,24:00\n" * bookings)
        return [lambda: self.service.run("reconcile", sheet, "--time-zone", "UTC"),
                lambda: self.post("reports/bookings?time_zone=UTC", sheet), None, None]


def mix(workshop: Workshop, path: Path, seconds: int) -> Path:
    """Recordings one after another, as an MP3 file."""
    parts: list[fx.Samples] = []
    for number in np.random.default_rng(seconds).permutation(len(workshop.wavs)):
        if sum(map(len, parts)) < seconds * fx.RATE:
            parts.append(fx.decode(workshop.wavs[number]))
    fx.write_wav(path.with_suffix(".wav"), np.concatenate(parts)[:seconds * fx.RATE])
    fx.ffmpeg("-i", path.with_suffix(".wav"), "-compression_level", 9, "-b:a", "64k", path)
    return path


def report(name: str, jobs: list[Job]) -> None:
    def cell(job: Job) -> str:
        if job is None:
            return ""
        start = time.perf_counter()
        job()
        return f"{time.perf_counter() - start:.2f} s"

    print(f"| {name} |", *(f"{cell(job)} |" for job in jobs), flush=True)


def main() -> None:
    parser = parser_for(__doc__)
    parser.add_argument("--tracks", type=int, default=3000)
    options = parser.parse_args()
    with workshop_of(options) as (workshop, scratch):
        shutil.copytree(workshop.catalog(options.tracks), scratch / "service")
        port, log = free_port(), scratch / "console.log"
        with Service(scratch / "service", "--no-catch-up") as service, log.open("w") as errors, \
                subprocess.Popen([BIN / "barkprint", "console", "--listen", f"127.0.0.1:{port}"],
                                 env=service.env, stderr=errors) as console:
            try:
                wait_for(lambda: "is at" in log.read_text())
                ways = Ways(service, port)
                ways.python.identify(workshop.wavs[0])
                files = {seconds: mix(workshop, scratch / f"{seconds}.mp3", seconds)
                         for seconds in (5, 10, 100, 240, 2400)}
                print("| Job | CLI | HTTP | gRPC | Python |")
                for command, seconds in (("identify", 10), ("identify", 100), ("scan", 240),
                                         ("scan", 2400)):
                    report(f"`{command}` of {seconds} s", ways.search(command, files[seconds]))
                for seconds in (240, 2400):
                    report(f"`ingest` of {seconds} s", ways.ingest(files[seconds]))
                service.run("ingest", files[5], "--id", "spot", "--type", "advert")
                for bookings in (1000, 10000):
                    report(f"`reconcile` of {bookings}", ways.reconcile(files[5], bookings))
            finally:
                console.terminate()


if __name__ == "__main__":
    main()
