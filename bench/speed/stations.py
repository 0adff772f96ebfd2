#!/usr/bin/python3
"""Measures live MP3 and AAC stations over HTTP, from the socket to the log, on the wall clock.

  bench/speed/stations.py MUSIC_FOLDER... [--stations 500] [--seconds 90] [--tracks 10000]

The catalog and the air are those of streams.py. Half of the stations send MP3 and half AAC, in
stereo at 44.1 kHz and 128 kbit/s, four times a second. They run in this process, on loopback.
"""

import os
import shutil
import socket
import subprocess
import sys
import threading
import time
from pathlib import Path

import numpy as np

sys.path += [str(Path(__file__).resolve().parents[2] / part) for part in ("tools", "bench/support")]

import distortions as fx  # noqa: E402
from catalogs import parser_for, resident_megabytes, wait_for_index, workshop_of  # noqa: E402
from service import BIN, Service  # noqa: E402
from streams import make_air  # noqa: E402

SENDS_PER_SECOND = 4
SETTLING_S = 25
ENCODERS = {"mp3": ("-compression_level", 9, "-write_xing", 0, "-id3v2_version", 0),
            "adts": ("-aac_coder", "fast")}

Reel = list[bytes]  # What is sent at a time.


def reel_of(path: Path) -> Reel:
    """Cut by the frames' times, so that it goes out at the pace at which it plays."""
    listed = subprocess.check_output(["ffprobe", "-v", "error", "-show_entries",
                                      "packet=pts_time,pos", "-of", "csv=p=0", path], text=True)
    times, places = np.array([line.split(",")[:2] for line in listed.split()], float).T
    sends = np.arange(0, times[-1], 1 / SENDS_PER_SECOND)
    edges = places[np.searchsorted(times, sends)].astype(int)
    data = path.read_bytes()
    return [data[first:end] for first, end in zip(edges, edges[1:])]


class Stations:
    def __init__(self, reels: list[Reel], count: int) -> None:
        self.reels, self.count = reels, count
        self.listener = socket.create_server(("127.0.0.1", 0), backlog=socket.SOMAXCONN)
        self.links: list[tuple[socket.socket, int]] = []
        for work in (self.accept, self.send):
            threading.Thread(target=work, daemon=True).start()

    def accept(self) -> None:
        while True:
            link, _ = self.listener.accept()
            number = int(link.recv(4096).split()[1][1:])
            link.sendall(b"HTTP/1.0 200 OK\r\nicy-name: mock\r\n\r\n")
            self.links.append((link, number))

    def send(self) -> None:
        start, turn = time.monotonic(), 0
        while True:
            for link, number in list(self.links):
                reel = self.reels[number % len(self.reels)]
                try:
                    link.send(reel[(number * len(reel) // self.count + turn) % len(reel)])
                except OSError:
                    self.links.remove((link, number))
            turn += 1
            time.sleep(max(0, start + turn / SENDS_PER_SECOND - time.monotonic()))


def watch(service: Service, listing: Path, count: int, seconds: int) -> None:
    """A station's lag is the age of the latest air that the server has finished with."""
    with subprocess.Popen([BIN / "barkprint", "monitor", "--stations", listing], env=service.env,
                          stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL) as client:
        def used() -> list[float]:
            return [time.monotonic(), time.clock_gettime(~client.pid << 3 | 2),
                    service.cpu_seconds(), time.process_time()]

        time.sleep(SETTLING_S)
        before, lags = used(), []
        while time.monotonic() < before[0] + seconds - SETTLING_S:
            lags += [lag for name, lag in service.metrics().items()
                     if name.startswith("barkprint_station_lag_seconds")]
            time.sleep(2)
        wall, *cpu = np.subtract(used(), before)
        memory = resident_megabytes(client.pid, peak=True)
        threads = len(os.listdir(f"/proc/{client.pid}/task"))
        client.terminate()
    log = service.run("report")
    print(f"{count} stations: {np.median(lags):.1f} s behind, and {max(lags):.1f} s at most")
    print("Cores of the client, the server and the stations:", *(f"{s / wall:.2f}" for s in cpu))
    print(f"The client took {memory / count:.2f} MB for each station, and {threads} threads")
    print(*(f"{sum(row['kind'] == kind for row in log)} {kind}s" for kind in ("play", "gap")))


def main() -> None:
    parser = parser_for(__doc__)
    parser.add_argument("--stations", type=int, default=500)
    parser.add_argument("--seconds", type=int, default=90)
    parser.add_argument("--tracks", type=int, default=10000)
    options = parser.parse_args()
    with workshop_of(options) as (workshop, scratch):
        air = workshop.made("air", lambda into: make_air(workshop, into))

        def encode(into: Path) -> None:
            for name, flags in ENCODERS.items():
                fx.ffmpeg("-i", air / "air.wav", "-ar", 44100, "-ac", 2, "-b:a", "128k", *flags,
                          "-f", name, into / name)

        reels = [reel_of(workshop.made("stations", encode) / name) for name in ENCODERS]
        port = Stations(reels, options.stations).listener.getsockname()[1]
        (scratch / "list.csv").write_text("name,url\n" + "".join(
            f"{number},http://127.0.0.1:{port}/{number}\n" for number in range(options.stations)))
        shutil.copytree(workshop.catalog(options.tracks), scratch / "service")
        with Service(scratch / "service") as service:
            service.run("ingest", "--type", "jingle", air / "spots")
            wait_for_index(service)
            watch(service, scratch / "list.csv", options.stations, options.seconds)


if __name__ == "__main__":
    main()
