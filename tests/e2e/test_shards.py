"""A catalog that is divided among nodes."""

import signal
import subprocess
import time
from contextlib import ExitStack

import pytest
from pytest import approx

from air import expected, monitoring, plays
from cluster import LOG
from media import best, cut
from service import ROOT, Service, wait_for
from together import agree, all_of, holders

START = ("--start-time", "2026-03-01T12:00:00Z")
LOW, HIGH = "0-31", "32-63"


@pytest.fixture
def join(tmp_path, nats):
    with ExitStack() as stack:
        yield lambda name, shards, *flags: stack.enter_context(
            Service(tmp_path / name, "--nats", nats.url, "--shards", shards, *flags))


@pytest.fixture(scope="module")
def clips(tmp_path_factory):
    folder = tmp_path_factory.mktemp("clips")
    return {name: cut(folder / f"{name}.mp3", number, 20, 10, "-b:a", "48k")
            for name, number in (("two", 2), ("three", 3), ("five", 5))}


def finds_all(node, clips):
    return [best(answer) for answer in node.run("identify", *clips.values())] == [
        (name, approx(20, abs=0.1)) for name in clips]


def holds_frames(node):
    return node.metrics()["barkprint_index_frames"]


def test_any_node_answers_as_a_single_server_does(join, service, recordings, clips, air_file,
                                                  tmp_path):
    nodes = [join("low", LOW), join("high", HIGH)]
    jingle = cut(tmp_path / "jingle.wav", 9, 25, 5)
    copy = cut(tmp_path / "copy.mp3", 3, 0, 60)
    stranger = cut(tmp_path / "stranger.wav", 11, 20, 10)

    def answers(server, station):
        def tidy(rows, *keys):
            return [[row.get("track") and row["track"]["title"], *(row[key] for key in keys)]
                    for row in rows]
        found = server.run("identify", *clips.values(), jingle, stranger)
        wide = server.run("identify", "--wide", "--effort", "thorough", clips["five"], stranger)
        return ([tidy(answer["matches"], "offset_seconds", "score") for answer in found + wide],
                tidy(server.run("scan", air_file), "start_seconds", "end_seconds", "coverage"),
                [[track["title"] for track in group["tracks"]]
                 for group in server.run("tracks", "duplicates")],
                [(title, round(start), round(end)) for title, start, end in plays(
                    server.run("monitor", air_file, "--station", station, *START))],
                server.run("export", tmp_path / "export")[0]["tracks"])

    for server in (service, nodes[0]):
        for path in (*sorted(recordings.iterdir()), copy):
            server.run("ingest", path)
        server.run("ingest", jingle, "--type", "jingle")
    agree(nodes)
    single = answers(service, "one")
    assert single[2] == [["three", "copy"]] and len(single[3]) == 3
    for node in nodes:
        assert answers(node, node.folder.name) == single
    ranges = nodes[0].run("shards")
    assert [(row["shards"], row["node"], row["state"]) for row in ranges] == [
        (LOW, nodes[0].address, "serving"), (HIGH, nodes[1].address, "serving")]
    assert sorted(row["tracks"] for row in ranges) == [2, 3]
    wait_for(lambda: sum(map(holds_frames, nodes)) == holds_frames(service))
    assert service.run("shards") == [
        {"shards": "0-63", "node": service.address, "state": "serving", "behind": 0, "tracks": 5}]


def test_a_look_back_and_an_account_reach_every_range(join, recordings, clips, air_file):
    low, high = join("low", LOW), join("high", HIGH)
    assert plays(low.run("monitor", air_file, "--station", "one", *START)) == []
    for account in ("label", "rival"):
        low.run("accounts", "add", account)
        low.run("ingest", recordings, "--account", account)
    agree([low, high])
    high.run("lookback", "--station", "one")
    assert plays(high.run("report")) == expected()
    for node in (low, high):
        for answer in node.run("identify", *clips.values(), BARKPRINT_ACCOUNT="rival"):
            assert [match["track"]["account"] for match in answer["matches"]] == ["rival"]


def test_a_missing_range_is_never_no_match(join, recordings, clips, air_file, tmp_path):
    low, high = join("low", LOW), join("high", HIGH)
    low.run("ingest", recordings)
    with monitoring(low, tmp_path, "-", "--station", "one", *START,
                    stdin=subprocess.PIPE) as monitor:
        air = air_file.read_bytes()
        monitor.process.stdin.write(air[:len(air) // 2])
        monitor.process.stdin.flush()
        wait_for(lambda: low.run("stations") and low.run("stations")[0]["link"] == "connected")
        high.kill()
        for command in (("identify", clips["two"]), ("identify", clips["five"]),
                        ("scan", air_file), ("ingest", clips["two"]),
                        ("backup", "create", tmp_path / "backup")):
            failed = low.attempt(*command)
            assert failed.returncode == 1 and "shards 32-63" in failed.stderr, command
        assert [(row["shards"], row["state"]) for row in low.run("shards", code=1)] == [
            (LOW, "serving"), (HIGH, "missing")]
        wait_for(lambda: low.metrics()["barkprint_shards_missing"] == 32)
        assert len(low.run("tracks", "list")) == 3

        monitor.process.stdin.write(air[len(air) // 2:])
        monitor.process.stdin.close()
        wait_for(lambda: "shards 32-63" in monitor.messages())
        assert all(segment["end_seconds"] < 51 for segment in low.run("report"))
        high.start()
        assert monitor.process.wait(timeout=60) == 0
    assert plays(low.run("report")) == expected()
    assert finds_all(low, clips)


def test_a_slow_holders_request_goes_to_another(join, recordings, clips):
    low, slow, _ = join("low", LOW), join("slow", HIGH), join("quick", HIGH)
    low.run("ingest", recordings)
    slow.process.send_signal(signal.SIGSTOP)
    try:
        for _ in range(8):
            assert finds_all(low, clips)
        assert low.metrics()['barkprint_shard_requests_total{outcome="hedged"}'] > 0
        wait_for(lambda: holders(low) == {(LOW, "serving"), (HIGH, "serving"), (HIGH, "cut_off")})
    finally:
        slow.process.send_signal(signal.SIGCONT)


def test_a_station_asks_the_others_only_about_what_it_does_not_know(join, recordings, air_file,
                                                                    tmp_path):
    near, _ = join("near", "0"), join("far", "1-63")
    near.run("ingest", recordings, cut(tmp_path / "jingle.wav", 9, 25, 4))

    def requests(*command):
        name = 'barkprint_shard_requests_total{outcome="answered"}'
        before = near.metrics()[name]
        assert len([row for row in near.run(*command) if row.get("track")]) == 3
        return near.metrics()[name] - before

    everywhere = requests("scan", air_file)
    requests("monitor", air_file, "--station", "first", *START)
    assert wait_for(lambda: requests("monitor", air_file, "--station", f"s{time.time()}", *START)
                    < everywhere / 2, 10)


def test_a_cluster_is_split_while_it_serves(join, nats, recordings, clips, air_file, tmp_path):
    old = join("old", "0-63")
    old.run("ingest", recordings, cut(tmp_path / "long.flac", 11, 0, 10, "-af", "apad=pad_dur=600"))
    old.run("monitor", air_file, "--station", "one", *START)
    assert nats.ask(f"STREAM.PURGE.{LOG}")["success"]
    old.stop()
    old.flags = (*old.flags[:-1], LOW)
    old.start()
    frames = wait_for(lambda: holds_frames(old))  # During an ingest it may count only a part.
    assert holders(old) == {(LOW, "serving"), (HIGH, "leaving")} and finds_all(old, clips)

    new = join("new", HIGH)
    while holders(old) != {(LOW, "serving"), (HIGH, "serving")}:
        assert finds_all(old, clips) and finds_all(new, clips)
    wait_for(lambda: 0 < holds_frames(old) < frames)
    assert plays(agree([old, new])[1]) == expected()
    assert finds_all(all_of([old, new]), clips)

    old.stop()
    old.flags = (*old.flags[:-1], "0-63")
    old.start()
    new.stop()
    assert finds_all(old, clips)
    wait_for(lambda: holds_frames(old) >= frames)
    new.start()


def test_a_node_waits_for_a_range_that_nobody_serves(join, nats, recordings, clips):
    low, high = join("low", LOW), join("high", HIGH)
    low.run("ingest", recordings)
    high.stop()
    low.stop()
    low.flags = (*low.flags[:-1], "0-63")
    low.launch()
    wait_for(lambda: "shards 32-63 of the catalog are missing" in low.log.read_text())
    high.start()
    wait_for(lambda: "ready at" in low.log.read_text())
    assert finds_all(low, clips)


def test_the_only_holder_comes_back_after_the_log_was_trimmed(join, nats, recordings, clips):
    low, high = join("low", LOW), join("high", HIGH)
    low.run("ingest", recordings)
    low.run("ingest", clips["two"], "--id", "gone")
    agree([low, high])
    high.stop()
    low.run("tracks", "delete", "gone")
    assert nats.ask(f"STREAM.PURGE.{LOG}")["success"]
    high.start()
    assert len(agree([low, high])[0]) == 3
    assert finds_all(low, clips) and finds_all(high, clips)


def test_the_only_holder_comes_back_without_a_track_that_the_log_let_go(join, nats, recordings,
                                                                        clips):
    low, high = join("low", LOW), join("high", HIGH)
    *others, last = (cut(low.folder / f"{seed}.wav", seed, 0, 4) for seed in (11, 12, 13))
    low.run("ingest", recordings, *others)
    agree([low, high])
    high.process.send_signal(signal.SIGSTOP)  # It is not seen to be gone for some seconds.
    low.attempt("ingest", last, "--id", "sixth")  # Its key lies in a high shard.
    high.kill()
    assert nats.ask(f"STREAM.PURGE.{LOG}")["success"]
    high.start()
    assert "no running node has the fingerprint of the track sixth" in high.log.read_text()
    assert finds_all(low, clips) and finds_all(high, clips)


def test_a_backup_restores_into_any_division(join, nats, recordings, clips, air_file, tmp_path):
    low, high = join("low", LOW), join("high", HIGH)
    low.run("ingest", recordings)
    low.run("monitor", air_file, "--station", "one", *START)
    low.run("backup", "create", tmp_path / "backup")
    low.run("tracks", "edit", low.run("tracks", "list")[0]["id"], "--artist", "Later")
    low.stop()
    high.stop()
    with pytest.raises(AssertionError, match="lacks the tracks of shards 32-63"):
        Service(tmp_path / "half", "--seed-from", low.folder / "data").start()

    nodes = []
    for shards in ("0-9", "10-40", "41-63"):
        low.run("backup", "restore", tmp_path / "backup", "--data", tmp_path / shards / "data",
                "--shards", shards)
        nodes.append(join(shards, shards))
    tracks, log = agree(nodes)
    assert tracks[0]["artist"] == "Later" and plays(log) == expected()
    assert all(finds_all(node, clips) for node in nodes)
    wait_for(lambda: holders(nodes[0]) == {(node.folder.name, "serving") for node in nodes})


def test_the_sample_of_a_sharded_backup_opens_whole(tmp_path):
    folder = ROOT / "tests/fixtures/shards1"
    single = Service(tmp_path / "single", "--seed-from", tmp_path / "restored")
    single.run("backup", "restore", folder / "data.bpbackup", "--data", tmp_path / "restored")
    assert any(path.stat().st_size for path in (tmp_path / "restored/shards").iterdir())
    with single:
        for name in ("first", "second", "third"):
            assert best(single.run("identify", folder / f"{name}.bpf")[0]) == (name, approx(5))


@pytest.mark.parametrize("shards", ["", "5-2", "0-64", "-1", "a", "0-31,"])
def test_a_wrong_range_is_refused(tmp_path, shards):
    with pytest.raises(AssertionError, match="a range within 0-63"):
        Service(tmp_path, "--nats", "nats://127.0.0.1:1", "--shards", shards).start()
