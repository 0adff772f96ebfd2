#!/usr/bin/python3
"""Compares four nodes, each with a quarter of the shards, with one node that holds them all.

  bench/speed/shards.py MUSIC_FOLDER... [--tracks 100000] [--clips FOLDER]

The four copy their ranges from the one. The real recordings are planted among made-up tracks: see
pad_catalog.cc.
"""

import subprocess
import sys
import time
from contextlib import ExitStack
from pathlib import Path
from typing import Any, Optional, Sequence

sys.path += [str(Path(__file__).resolve().parents[2] / part) for part in ("tools", "bench/support")]

from catalogs import (RADIO, ROOM, TOOLS, UNKNOWN, Workshop, cpu_of,  # noqa: E402
                      megabytes_in, parser_for, status_megabytes, wait_for_index, workshop_of)
from cluster import LOG, NatsServer  # noqa: E402
from service import Service, wait_for  # noqa: E402
from tally import Judge, Tally  # noqa: E402

RANGES = ("0-15", "16-31", "32-47", "48-63")
CLIPS = 200  # Of each kind, or one for each recording if those are more.


def grow(workshop: Workshop, tracks: int, into: Path) -> None:
    with NatsServer(into / "nats") as nats, Service(into / "whole", "--nats", nats.url) as whole:
        whole.run("ingest", *workshop.wavs)
        with subprocess.Popen([TOOLS / "pad_catalog", whole.address, str(len(workshop.wavs)),
                               str(tracks), *workshop.wavs]) as padding:
            while padding.poll() is None:  # The log would take as much disk as the catalog.
                time.sleep(5)
                nats.ask(f"STREAM.PURGE.{LOG}", {"keep": 1000})
        assert padding.returncode == 0
        wait_for_index(whole)


def split(whole: Path, into: Path) -> None:
    with ExitStack() as stack:
        nats = stack.enter_context(NatsServer(whole / "nats"))
        stack.enter_context(Service(whole / "whole", "--nats", nats.url))
        start = time.monotonic()
        nodes = [Service(into / shards, "--nats", nats.url, "--shards", shards)
                 for shards in RANGES]
        for node in nodes:
            node.launch()
            stack.callback(node.stop)
        wait_for(lambda: all("ready at" in node.log.read_text() for node in nodes), 7200)
        print(f"The four were ready after {time.monotonic() - start:.0f} s", flush=True)
        for node in nodes:
            wait_for_index(node)


def first_title(answer: Any) -> Optional[str]:
    return str(answer["matches"][0]["track"]["title"]) if answer["matches"] else None


def measure(nats: NatsServer, nodes: Sequence[Service],
            kinds: dict[str, list[Path]]) -> dict[str, list[Any]]:
    """Prints the costs, and returns the answers."""
    def servers_cpu() -> float:
        return nats.cpu_seconds() + sum(node.cpu_seconds() for node in nodes)

    def ask(clips: Sequence[Path]) -> list[Any]:
        return nodes[0].run("identify", *clips,
                            BARKPRINT_SERVER=",".join(node.address for node in nodes))

    for clips in kinds.values():  # Brings the index's files into memory.
        ask(clips[:CLIPS:4])
    answers: dict[str, list[Any]] = {}
    for name, clips in kinds.items():
        before = servers_cpu()
        client = cpu_of(lambda: answers.update({name: ask(clips)}))
        print(f"  {name}: {1000 * (servers_cpu() - before) / len(clips):.1f} ms in the nodes and "
              f"NATS, {1000 * client / len(clips):.1f} ms in the client", flush=True)
    for node in nodes:
        own, mapped = (status_megabytes(node.process.pid, part) for part in ("RssAnon", "RssFile"))
        print(f"  {node.folder.name}: {own:,.0f} MB of its own memory, {mapped:,.0f} MB mapped, "
              f"{megabytes_in(node.folder / 'data'):,.0f} MB of disk", flush=True)
    return answers


def main() -> None:
    parser = parser_for(__doc__)
    parser.add_argument("--tracks", type=int, default=10000)
    parser.add_argument("--clips", type=Path, help="further clips, whose answers are compared")
    options = parser.parse_args()
    with workshop_of(options) as (workshop, _):
        whole = workshop.made(f"whole-{options.tracks}",
                              lambda into: grow(workshop, options.tracks, into))
        quarters = workshop.made(f"quarters-{options.tracks}", lambda into: split(whole, into))
        excerpts = workshop.excerpts(-(-CLIPS // len(workshop.wavs)))
        kinds = {kind.name: workshop.clips(excerpts, kind) for kind in (RADIO, ROOM, UNKNOWN)}
        if options.clips:
            kinds["given"] = sorted(options.clips.iterdir())
        judge = Judge(workshop.wavs)
        given = []
        for division in ({whole / "whole": "0-63"}, {quarters / part: part for part in RANGES}):
            print(f"{len(division)} node(s)")
            with ExitStack() as stack:
                nats = stack.enter_context(NatsServer(whole / "nats"))
                answers = measure(nats, [
                    stack.enter_context(Service(folder, "--nats", nats.url, "--shards", shards))
                    for folder, shards in division.items()], kinds)
            for name in (RADIO.name, ROOM.name):
                tally = sum(map(judge.count, excerpts, answers[name]), Tally())
                print(f"  {name}: {tally.percent(tally.found + tally.shared)}% found, "
                      f"{tally.false} false")
            print(f"  unknown: {sum(map(bool, map(first_title, answers[UNKNOWN.name])))} false")
            given.append(list(map(first_title, answers.get("given", []))))
        for clip, one, four in zip(kinds.get("given", []), *given):
            if one != four:
                print(f"{clip.name}: {one} with one node, and {four} with four")


if __name__ == "__main__":
    main()
