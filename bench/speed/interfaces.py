#!/usr/bin/python3
"""Times jobs through the CLI, the HTTP API, gRPC and Python, at a usual size and at ten times that.

  bench/speed/interfaces.py MUSIC_FOLDER...

The usual size is 1,000 tracks, a month of 3 stations, a clip of 10 s, a file of 4 minutes, and
1,000 bookings of one spot on one day, of which a tenth did not air. The gRPC caller sends audio,
and the Python package fingerprints.
"""

import contextlib
import itertools
import os
import shutil
import subprocess
import sys
import time
import urllib.request
from pathlib import Path
from typing import Any, Callable, Iterator, Optional

import grpc
import numpy as np

sys.path += [str(Path(__file__).resolve().parents[2] / part)
             for part in ("tools", "bench/support", "client/python")]

import barkprint  # noqa: E402
import distortions as fx  # noqa: E402
from barkprint.v1 import barkprint_pb2, monitoring_pb2, reporting_pb2  # noqa: E402
from catalogs import TOOLS, Workshop, parser_for, workshop_of  # noqa: E402
from service import BIN, Service, free_port, wait_for  # noqa: E402

DAY = 1775088000  # 2026-04-02, after the made-up month.
MONTH = ("--from", "2026-03", "--to", "2026-03")
MONTH_QUERY = "from=2026-03&to=2026-03"
MONTH_FILTER = barkprint.Filter("2026-03", "2026-03")
Job = Optional[Callable[[], object]]
Jobs = dict[str, list[Job]]  # By the CLI, HTTP, gRPC and Python.


class Ways:
    def __init__(self, service: Service, console_port: int) -> None:
        self.service, self.console_port = service, console_port
        os.environ["BARKPRINT_LIBRARY"] = str(BIN.parent / "lib/libbarkprint.so.1")
        self.channel = grpc.insecure_channel(service.address)
        self.with_audio = barkprint.Client(service.address, send_audio=True)
        self.python = barkprint.Client(service.address)

    def cli(self, *arguments: object) -> Job:
        return lambda: subprocess.run([BIN / "barkprint", *map(str, arguments)], check=True,
                                      env=self.service.env, capture_output=True)

    def http(self, route: str, body: Optional[Path] = None) -> Job:
        request = urllib.request.Request(f"http://127.0.0.1:{self.console_port}/v1/{route}",
                                         body.read_bytes() if body else None,
                                         {"Content-Type": "application/octet-stream"})
        opener = urllib.request.build_opener(urllib.request.ProxyHandler({}))
        return lambda: opener.open(request).read()

    def call(self, method: str, request: Any) -> Callable[[], object]:
        stub = self.channel.stream_stream(f"/barkprint.v1.{method}")
        return lambda: list(stub(iter([request.SerializeToString()])))

    def searches(self, clip: Path, long: Path) -> Jobs:
        def job(method: str, path: Path, route: str, *command: str) -> list[Job]:
            return [self.cli(*command, path), self.http(route, path),
                    lambda: getattr(self.with_audio, method)(path),
                    lambda: getattr(self.python, method)(path)]

        ids = map(str, itertools.count())
        return {
            "identify": job("identify", clip, "identify", "identify"),
            "identify --first": job("identify_live", clip, "identify/live?last=true", "identify",
                                    "--first"),
            "scan": job("scan", long, "scan", "scan"),
            "tracks list": [self.cli("tracks", "list"), None, None,
                            lambda: list(self.python.tracks())],
            "tracks duplicates": [
                self.cli("tracks", "duplicates", "--no-parts"), self.http("duplicates?parts=false"),
                self.call("Barkprint/FindDuplicates",
                          barkprint_pb2.FindDuplicatesRequest(only_recordings=True)), None],
            "ingest": [self.cli("ingest", long, "--id", "cli"), self.http("tracks?id=http", long),
                       lambda: self.with_audio.ingest(long, id=next(ids)),
                       lambda: self.python.ingest(long, id=next(ids))],
        }

    def reports(self, scratch: Path) -> Jobs:
        month, firm = MONTH_FILTER.message(), "Advertiser=Firm 4"
        totals = reporting_pb2.GetTotalsRequest(plays=month, by=["BY_TRACK"])
        changes = reporting_pb2.ListChangesRequest(plays=month, since={"seconds": DAY})
        return {
            "report": [self.cli("report", *MONTH, "--kind", "play", "--format", "csv"),
                       self.http(f"reports/plays.csv?{MONTH_QUERY}"),
                       self.call("Monitoring/SurveyPlays", month),
                       lambda: sum(1 for _ in self.python.plays(MONTH_FILTER))],
            "report --by track": [self.cli("report", *MONTH, "--by", "track"),
                                  self.http(f"reports/totals?{MONTH_QUERY}"),
                                  self.call("Reporting/GetTotals", totals),
                                  lambda: self.python.totals("track", MONTH_FILTER)],
            "report --changed-since": [
                self.cli("report", *MONTH, "--changed-since", "2026-04-02"),
                self.http(f"reports/changes?{MONTH_QUERY}&since=2026-04-02"),
                self.call("Reporting/ListChanges", changes), None],
            "chart": [self.cli("chart", "--week", "2026-W12"),
                      self.http("reports/chart?week=2026-W12"),
                      self.call("Reporting/GetChart",
                                reporting_pb2.GetChartRequest(week="2026-W12")), None],
            "proof": [self.cli("proof", *MONTH, "--field", firm, "--output", scratch / "p.html"),
                      self.http(f"reports/proof.html?{MONTH_QUERY}&field={firm.replace(' ', '+')}"),
                      None, None],
        }

    def bookings(self, spot: Path, count: int) -> Jobs:
        self.service.run("ingest", spot, "--id", "spot", "--type", "advert")
        self.service.run("monitor", spot, "--station", "s", "--start-time", "2026-04-01T12:00Z")
        for start in np.linspace(DAY, DAY + 86000, count * 9 // 10).astype(int):
            self.call("Monitoring/AddPlay", monitoring_pb2.AddPlayRequest(
                station="s", track_id="spot", start_time={"seconds": start},
                end_time={"seconds": start + 5}, reason="bench"))()

        def job(name: str, minutes: list[tuple[int, int]]) -> list[Job]:
            sheet = spot.with_name(f"{name}.csv")
            sheet.write_text("station,track,date,from,to\n" + "".join(
                "s,spot,2026-04-02,{:02}:{:02},{:02}:{:02}\n".format(*divmod(first, 60),
                                                                     *divmod(end, 60))
                for first, end in minutes))
            request = reporting_pb2.ReconcileRequest(bookings=[
                {"station": "s", "track": "spot", "date": "2026-04-02", "from_seconds": 60 * first,
                 "to_seconds": 60 * end} for first, end in minutes])
            return [self.cli("reconcile", sheet, "--time-zone", "UTC"),
                    self.http("reports/bookings?time_zone=UTC", sheet),
                    self.call("Reporting/Reconcile", request), None]

        starts = np.random.default_rng(1).integers(0, 19 * 60, (count, 2)).tolist()
        return {"reconcile, all day": job("day", [(0, 24 * 60)] * count),
                "reconcile, windows of 1 to 5 hours": job(
                    "hours", [(first, first + 60 + more % 240) for first, more in starts])}


def mix(workshop: Workshop, path: Path, seconds: int) -> Path:
    """Recordings one after another, as an MP3 file."""
    parts: list[fx.Samples] = []
    for number in np.random.default_rng(seconds).permutation(len(workshop.wavs)):
        if sum(map(len, parts)) < seconds * fx.RATE:
            parts.append(fx.decode(workshop.wavs[number]))
    fx.write_wav(path.with_suffix(".wav"), np.concatenate(parts)[:seconds * fx.RATE])
    fx.ffmpeg("-i", path.with_suffix(".wav"), "-compression_level", 9, "-b:a", "64k", path)
    return path


@contextlib.contextmanager
def serving(workshop: Workshop, folder: Path, size: int) -> Iterator[Ways]:
    shutil.copytree(workshop.catalog(1000 * size), folder)
    subprocess.run([TOOLS / "fill_log", folder / "data", str(3 * size), "0"], check=True)
    port, log = free_port(), folder / "console.log"
    with Service(folder, "--no-catch-up") as service, log.open("w") as errors, \
            subprocess.Popen([BIN / "barkprint", "console", "--listen", f"127.0.0.1:{port}"],
                             env=service.env, stderr=errors) as console:
        try:
            wait_for(lambda: "is at" in log.read_text())
            yield Ways(service, port)
        finally:
            console.terminate()


def seconds_of(job: Job) -> Optional[float]:
    if job is None:
        return None
    start = time.perf_counter()
    job()
    return time.perf_counter() - start


def measure(workshop: Workshop, folder: Path, size: int) -> dict[str, list[Optional[float]]]:
    with serving(workshop, folder, size) as ways:
        spot, clip, long = (mix(workshop, folder / f"{seconds}.mp3", seconds)
                            for seconds in (5, 10 * size, 240 * size))
        ways.python.identify(workshop.wavs[0])
        jobs = ways.searches(clip, long) | ways.reports(folder) | ways.bookings(spot, 1000 * size)
        return {name: [seconds_of(job) for job in row] for name, row in jobs.items()}


def main() -> None:
    with workshop_of(parser_for(__doc__).parse_args()) as (workshop, scratch):
        usual, large = (measure(workshop, scratch / str(size), size) for size in (1, 10))
    print("| Job | CLI | HTTP | gRPC | Python |\n|---|---|---|---|---|")
    for name in usual:
        print(f"| {name} |", *(f"{few:.2f}, {many:.2f} |" if few and many else "|"
                               for few, many in zip(usual[name], large[name])))


if __name__ == "__main__":
    main()
