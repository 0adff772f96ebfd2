"""Nodes on three NATS servers, while processes are killed, paused, cut off and given new ranges."""

import random
import signal
import subprocess
import threading
import time
from contextlib import ExitStack

import numpy as np
import pytest
from pytest import approx

from air import monitoring, mp3, plays
from cluster import NatsCluster
from media import cut
from service import Service, wait_for
from together import agree, all_of
from wire import Wire

START = ("--start-time", "2026-03-01T12:00:00Z")
STATIONS = [f"station {number}" for number in range(6)]


class Writer(threading.Thread):
    """Ingests, edits and deletes through any node, and notes what was acknowledged."""

    def __init__(self, client, files, seed):
        super().__init__()
        self.client, self.files, self.random = client, files, random.Random(seed)
        self.titles, self.deleted, self.done = {}, set(), threading.Event()

    def succeeds(self, *arguments):
        return self.client.attempt(*arguments).returncode == 0

    def run(self):
        number = 0
        while not self.done.wait(0.1):
            number += 1
            action = self.random.choice(["ingest", "ingest", "edit", "delete"])
            if action == "ingest" or not self.titles:
                if self.succeeds("ingest", self.random.choice(self.files), "--id", f"w{number}",
                                 "--title", "new"):
                    self.titles[f"w{number}"] = "new"
                continue
            # A write that fails may still take effect, so nothing more is known of its track.
            track = self.random.choice(sorted(self.titles))
            del self.titles[track]
            if action == "delete" and self.succeeds("tracks", "delete", track):
                self.deleted.add(track)
            if action == "edit" and self.succeeds("tracks", "edit", track, "--title", number):
                self.titles[track] = str(number)


def kill_a_node(nodes, nats, choice, pause):
    node = choice(nodes)
    node.kill()
    time.sleep(1)
    node.start()


def kill_the_nats_leader(nodes, nats, choice, pause):
    leader = nats.leader()
    leader.kill()
    time.sleep(pause)
    leader.start()


def pause_a_node(nodes, nats, choice, pause):
    node = choice(nodes)
    node.process.send_signal(signal.SIGSTOP)
    time.sleep(pause)
    node.process.send_signal(signal.SIGCONT)


def kill_a_range(nodes, nats, choice, pause):
    shards = choice(nodes).flags[-1]
    holding = [node for node in nodes if node.flags[-1] == shards]
    for node in holding:
        node.kill()
    time.sleep(pause)
    for node in holding:
        node.start()


def cut_a_node_off(nodes, nats, choice, pause):
    with choice(nodes).wire.cut():
        time.sleep(pause)


def move_a_range(nodes, nats, choice, pause):
    """From 0-31 and 32-63 to 0-47 and 48-63, first on a node that gives up."""
    for number in (2, 0, 3, 1):
        node = nodes[number]
        node.stop()
        node.flags = (*node.flags[:-1], "0-47" if number < 2 else "48-63")
        node.start()


WHOLE = ["0-63"] * 3, [kill_a_node, kill_the_nats_leader, pause_a_node]
HALVES = ["0-31", "0-31", "32-63", "32-63"], [kill_a_range, cut_a_node_off, move_a_range]
ALL_FAULTS = HALVES[0], WHOLE[1] + HALVES[1]


def coverage(segments):
    """What kind of air each quarter minute's middle is."""
    def kinds(second):
        return [segment["kind"] for segment in segments
                if segment["start_seconds"] <= second < segment["end_seconds"]]
    return [kinds(second) for second in np.arange(7.3, segments[-1]["end_seconds"], 15)]


@pytest.mark.parametrize("seed, pause, layout", [
    (1, 3, WHOLE), (4, 3, HALVES),
    pytest.param(2, 25, WHOLE, marks=pytest.mark.long),  # Long enough to be given up for dead.
    pytest.param(3, 10, WHOLE, marks=pytest.mark.long),
    pytest.param(5, 12, ALL_FAULTS, marks=pytest.mark.long)])
def test_the_log_is_that_of_an_undisturbed_run(tmp_path, recordings, air, seed, pause, layout):
    ranges, faults = layout
    chance = random.Random(seed)
    broadcast = mp3(np.tile(air, 3))
    files = [cut(tmp_path / f"{number}.wav", number, 5, 12) for number in (11, 12, 13)]
    with Service(tmp_path / "single") as single:
        single.run("ingest", recordings)
        undisturbed = single.run("monitor", "-", "--station", "one", *START, stdin=broadcast)
    assert len(plays(undisturbed)) == 6

    with ExitStack() as stack:
        nats = stack.enter_context(NatsCluster(tmp_path))
        nodes = []
        for number, shards in enumerate(ranges):
            wire = stack.enter_context(Wire([server.port for server in nats.servers]))
            urls = ",".join(f"nats://127.0.0.1:{port}" for port in wire.ports)
            nodes.append(stack.enter_context(
                Service(tmp_path / f"node{number}", "--nats", urls, "--shards", shards)))
            nodes[-1].wire = wire
        client = all_of(nodes)
        client.run("ingest", recordings)
        monitors = []
        for station in STATIONS:
            (tmp_path / station).mkdir()
            monitors.append(stack.enter_context(monitoring(
                client, tmp_path / station, "-", "--station", station, *START,
                stdin=subprocess.PIPE)))
        writer = Writer(client, files, seed)
        writer.start()
        stack.callback(writer.join)
        stack.callback(writer.done.set)

        def feed(data, seconds):
            for part in np.array_split(np.frombuffer(data, np.uint8), 40):
                for monitor in monitors:
                    monitor.process.stdin.write(part.tobytes())
                    monitor.process.stdin.flush()
                time.sleep(seconds / 40)

        parts = np.array_split(np.frombuffer(broadcast, np.uint8), len(faults))
        for fault, part in zip(chance.sample(faults, len(faults)), parts):
            feeder = threading.Thread(target=feed, args=(part.tobytes(), pause + 3))
            feeder.start()
            time.sleep(chance.uniform(1, 2.5))
            fault(nodes, nats, chance.choice, pause)
            feeder.join()
        for monitor in monitors:
            monitor.process.stdin.close()
        for monitor in monitors:
            assert monitor.process.wait(timeout=120) == 0, monitor.messages()
        writer.done.set()
        writer.join()

        catalog, log = agree(nodes)
        titles = {track["id"]: track["title"] for track in catalog}
        assert writer.titles and writer.titles.items() <= titles.items()
        assert not writer.deleted & titles.keys()
        for node in nodes:
            assert writer.titles.keys() <= {match["track"]["id"] for answer in node.run(
                "identify", *files) for match in answer["matches"]}
        for station in STATIONS:
            segments = [segment for segment in log if segment["station"] == station]
            assert plays(segments) == [(title, approx(start, abs=0.25), approx(end, abs=0.25))
                                       for title, start, end in plays(undisturbed)]
            assert coverage(segments) == coverage(undisturbed)

        def billed():
            news = nats.servers[0].published_plays()
            numbers = [int(item["number"]) for item in news]
            assert numbers == sorted(set(numbers))
            latest = {item["segment"]["id"]: item["type"] for item in news}
            return {play for play, change in latest.items() if change != "TYPE_RETRACTED"}
        wait_for(lambda: billed() == {item["id"] for item in log if item["kind"] == "play"})

        # Every node has kept the air, whichever heard it.
        nodes[0].run("ingest", cut(tmp_path / "nine.wav", 9, 20, 20))
        for number, station in enumerate(STATIONS):
            nodes[number % 3].run("lookback", "--station", station)
        assert [play[0] for play in plays(agree(nodes)[1])].count("nine") == 3 * len(STATIONS)
