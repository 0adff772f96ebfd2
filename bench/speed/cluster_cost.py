#!/usr/bin/python3
"""What the replicated log adds to an ingest and a query: one server against three nodes.

    bench/speed/cluster_cost.py MUSIC_FOLDER

With NATS 2.10 or later, a further column has a log that syncs every write.
Fingerprints are made beforehand, so the figures hold the servers' work and little else.
"""

import argparse
import statistics
import subprocess
import sys
import tempfile
import time
from contextlib import ExitStack
from pathlib import Path
from typing import Callable, Sequence

sys.path.append(str(Path(__file__).resolve().parents[1] / "support"))

from cluster import LOG, NatsCluster, NatsServer, can_sync_always  # noqa: E402
from service import BIN, Service, wait_for  # noqa: E402

QUERIES = 20


def fingerprints(music: Path, work: Path) -> tuple[list[Path], list[Path]]:
    """The recordings and a clip of each, as .bpf files."""
    recordings, clips = [], []
    sources = sorted(path for path in music.rglob("*") if path.suffix in (".ogg", ".mp3", ".flac"))
    for number, source in enumerate(sources):
        clip = subprocess.run(["ffmpeg", "-v", "error", "-nostdin", "-t", "10", "-i", source, "-f",
                               "wav", "-"], check=True, capture_output=True).stdout
        recordings.append(work / f"recording{number}.bpf")
        clips.append(work / f"clip{number}.bpf")
        for path, output, stdin in ((str(source), recordings[-1], b""), ("-", clips[-1], clip)):
            subprocess.run([BIN / "barkprint", "fingerprint", path, "--output", output],
                           input=stdin, check=True, capture_output=True)
    return recordings, clips


def cost(processes: Sequence[Service | NatsServer], work: Callable[[], object]) -> float:
    before = sum(process.cpu_seconds() for process in processes)
    work()
    return sum(process.cpu_seconds() for process in processes) - before


def mean_latency(node: Service, method: str) -> float:
    metrics = node.metrics()
    return (metrics[f'barkprint_request_seconds_sum{{method="{method}"}}']
            / metrics[f'barkprint_request_seconds_count{{method="{method}"}}'])


def measure(nodes: list[Service], nats: list[NatsServer], recordings: list[Path],
            clips: list[Path]) -> dict[str, float]:
    """In milliseconds."""
    def ingest() -> None:
        for recording in recordings:
            nodes[0].run("ingest", recording)
        for node in nodes:
            wait_for(lambda: node.metrics()["barkprint_catalog_tracks"] == len(recordings))

    everything: list[Service | NatsServer] = [*nodes, *nats]
    figures = {"Ingest, CPU of all servers": cost(everything, ingest) / len(recordings),
               "Ingest, time to the answer": mean_latency(nodes[0], "Ingest")}
    figures["Query, CPU of all servers"] = statistics.median(
        cost(everything, lambda: nodes[0].run("identify", *clips)) / len(clips)
        for _ in range(QUERIES))
    figures["Query, time to the answer"] = mean_latency(nodes[0], "Identify")
    return {name: 1000 * seconds for name, seconds in figures.items()}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__,
                                     formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("music", type=Path)
    music = parser.parse_args().music
    with tempfile.TemporaryDirectory() as name, ExitStack() as stack:
        work = Path(name)
        recordings, clips = fingerprints(music, work)
        with Service(work / "single") as single:
            alone = measure([single], [], recordings, clips)
            hours = single.metrics()["barkprint_catalog_seconds"] / 3600
        columns = []
        for always in [False, True][:1 + can_sync_always()]:
            stack.close()
            nats = stack.enter_context(NatsCluster(work / str(always), sync_always=always))
            nodes = [stack.enter_context(Service(work / f"{always}{number}", "--nats", nats.url))
                     for number in range(3)]
            columns.append(measure(nodes, nats.servers, recordings, clips))
        log_bytes = nats.leader().ask(f"STREAM.INFO.{LOG}")["state"]["bytes"]
        for recording in recordings:
            nodes[0].run("monitor", recording, "--station", recording.stem)
        air_bytes = nats.leader().ask(f"STREAM.INFO.{LOG}")["state"]["bytes"] - log_bytes
        start = time.monotonic()
        stack.enter_context(Service(work / "late", "--nats", nats.url))
        joining = time.monotonic() - start

    print(f"{len(recordings)} recordings, {hours:.1f} hours\n")
    print("| What | One server | Three nodes and three NATS servers | The same, syncing always |")
    for what, cost_alone in alone.items():
        print(f"| {what} | {cost_alone:.1f} ms |", *(
            f"{costs[what]:.1f} ms, {costs[what] / cost_alone:.1f} times |" for costs in columns))
    print(f"\nThe log takes {log_bytes / hours / 1e6:.2f} MB a catalog hour, and "
          f"{24 * air_bytes / hours / 1e6:.0f} MB a station and day, on each NATS server. "
          f"A fourth node was ready after {joining:.2f} s.")


if __name__ == "__main__":
    main()
