"""Joining, seeding, outages and a lost log, on one NATS server."""

import shutil
import time
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack

import grpc
import pytest

from air import Radio, expected, monitoring, plays
from cluster import LOG, NatsServer
from distortions import ffmpeg
from media import best, cut
from nats_keys import operator_and_user
from service import Service, wait_for
from together import agree, all_of

START = ("--start-time", "2026-03-01T12:00:00Z")


@pytest.fixture
def join(tmp_path, nats):
    with ExitStack() as stack:
        yield lambda name, *flags: stack.enter_context(
            Service(tmp_path / name, "--nats", nats.url, *flags))


def refusal(service):
    with pytest.raises(AssertionError) as error:
        service.start()
    assert service.process.returncode == 1
    return str(error.value)


def test_a_write_on_one_node_is_on_all(join, recordings, clip, air_file, stubs):
    from barkprint.v1 import monitoring_pb2 as pb, monitoring_pb2_grpc as rpc
    one, two = join("one"), join("two")
    with grpc.insecure_channel(one.address) as channel:
        token = next(rpc.MonitoringStub(channel).WatchPlays(pb.WatchPlaysRequest())).resume_token
    one.run("ingest", recordings / "two.flac", "--id", "a")
    two.run("ingest", recordings / "three.flac")
    assert best(two.run("identify", clip)[0])[0] == "two"
    two.run("tracks", "edit", "a", "--artist", "edited")
    log = one.run("monitor", air_file, "--station", "fm", *START)
    assert two.run("monitor", air_file, "--station", "fm", *START) == log

    catalog, stored = agree([one, two, join("late")])
    assert stored == log and plays(log) == expected()
    assert [track["artist"] for track in catalog if track["id"] == "a"] == ["edited"]
    with grpc.insecure_channel(two.address) as channel:
        news = next(rpc.MonitoringStub(channel).WatchPlays(
            pb.WatchPlaysRequest(resume_token=token)))
    assert {change.segment.id for change in news.changes} == {segment["id"] for segment in log}


def test_a_correction_is_seeded_and_holds_on_every_node(join, recordings, air_file, tmp_path):
    with Service(tmp_path / "single") as single:
        single.run("ingest", recordings)
        first, _, last = single.run("monitor", air_file, "--station", "fm", *START)
        single.run("plays", "delete", first["id"], "--reason", "before the cluster")
    one, two = join("one", "--seed-from", single.folder / "data"), join("two")
    one.run("plays", "edit", last["id"], "--track", first["track"]["id"])
    two.run("lookback")
    assert plays(agree([one, two, join("late")])[1]) == [("two", *expected()[1][1:])]
    assert two.run("plays", "history", first["id"])[0]["reason"] == "before the cluster"


def test_a_write_that_nats_refused_leaves_no_lasting_hole(tmp_path, clip, recordings):
    limit = "accounts {A {jetstream {max_file: 15000}, users [{user: u}]}}\nno_auth_user: u"
    with (NatsServer(tmp_path / "nats", limit) as nats,
          Service(tmp_path / "one", "--nats", nats.url) as one):
        one.run("ingest", clip)
        one.run("ingest", recordings / "three.flac", code=1)
        nats.process.terminate()  # A kill can undo the deletion.
        nats.process.wait()
        settings = nats.folder / "nats.conf"
        settings.write_text(settings.read_text().replace("15000}", "1G}"))
        nats.start()
        one.run("ingest", recordings / "three.flac")
        with Service(tmp_path / "late", "--nats", nats.url) as late:
            assert len(agree([one, late])[0]) == 2


def test_a_recording_of_many_messages_is_one_change(join, nats, tmp_path):
    one, two = join("one"), join("two")
    long = tmp_path / "long.wav"
    ffmpeg("-f", "lavfi", "-i", "anoisesrc=d=5000:r=4000:seed=1,tremolo=f=3:d=0.9", long)
    [added] = one.run("ingest", long)
    assert nats.ask(f"STREAM.INFO.{LOG}")["state"]["messages"] == 6  # With its grouping.
    assert agree([one, two])[0] == [added["track"]]


def test_plays_are_held_while_nats_is_away(join, nats, recordings, clip, air_file):
    one, two = join("one"), join("two")
    one.run("ingest", recordings)
    agree([one, two])
    nats.kill()
    assert plays(one.run("monitor", air_file, "--station", "fm", *START)) == expected()
    one.kill()
    one.start()
    assert one.metrics()["barkprint_log_held_changes"] > 0
    assert best(one.run("identify", clip)[0])[0] == "two"
    assert "try again later" in two.run("ingest", clip, code=1)[0]["error"]

    nats.start()
    catalog, log = agree([one, two])
    assert len(catalog) == 3 and plays(log) == expected()
    news = wait_for(lambda: nats.published_plays()[1:] and nats.published_plays())
    assert [(item["type"], item["segment"]["track"]["title"]) for item in news] == [
        ("TYPE_ADDED", "two"), ("TYPE_ADDED", "three")]


def test_a_recording_is_placed_only_with_the_log(join, nats, recordings, air_file, tmp_path):
    one = join("one")
    one.run("ingest", recordings)
    nats.kill()
    with ThreadPoolExecutor() as pool:
        runs = pool.submit(lambda: [one.run("monitor", air_file, "--station", "fm") for _ in "ab"])
        wait_for(lambda: one.log.read_text().count("monitoring fm") >= 2)
        nats.start()
        first, again = runs.result()
    assert first == again == agree([one])[1] and len(plays(first)) == 2


def test_a_node_that_is_cut_off_does_not_vouch_for_a_duplicate(join, nats, clip):
    one, two = join("one"), join("two")
    one.run("ingest", clip, "--id", "a")
    agree([one, two])
    two.stop()
    one.run("tracks", "delete", "a")
    nats.kill()
    two.start()
    assert "try again later" in two.run("ingest", clip, "--id", "a", code=1)[0]["error"]


def test_a_live_station_moves_and_is_seen_from_every_node(join, recordings, air_file, tmp_path):
    nodes = [join("one"), join("two")]
    nodes[0].run("ingest", recordings)
    audio = air_file.read_bytes()

    def broadcast(request, _):
        request.stream(audio[:8000 * 15])
        for second in range(15, 80):
            time.sleep(1)
            request.wfile.write(audio[8000 * second:][:8000])
    with Radio(broadcast) as radio, \
            monitoring(all_of(nodes), tmp_path, radio.url, "--station", "fm") as monitor:
        def host():
            return [node for node in nodes if node.process.poll() is None
                    and node.metrics().get('barkprint_station_connected{station="fm"}')]
        [first] = wait_for(host)
        [other] = [node for node in nodes if node is not first]
        wait_for(lambda: "two" in other.attempt("stations").stdout)
        first.kill()
        assert wait_for(host) == [other]
        monitor.stop()
    first.start()
    assert [play[0] for play in plays(agree(nodes)[1])] == ["two"]


def test_a_single_server_seeds_a_cluster_and_back(join, nats, recordings, air_file, tmp_path):
    with Service(tmp_path / "single") as single:
        single.run("ingest", recordings)
        single.run("monitor", air_file, "--station", "fm")
        stored = single.run("tracks", "list"), single.run("report")
    assert "--seed-from" in refusal(Service(single.folder, "--nats", nats.url))

    nodes = [join("one", "--seed-from", single.folder / "data"), join("two")]
    assert agree(nodes) == stored
    assert nodes[1].run("monitor", air_file, "--station", "fm") == stored[1]
    nodes[1].run("ingest", cut(tmp_path / "nine.wav", 9, 20, 20))
    nodes[1].run("lookback")
    nodes[1].run("tracks", "delete", stored[0][0]["id"])
    stored = agree(nodes)
    assert [play[0] for play in plays(stored[1])] == ["two", "nine", "three"]
    nodes[0].stop()
    nodes[0].start()
    nodes.append(join("in place of one", "--seed-from", single.folder / "data"))
    assert agree(nodes) == stored

    nodes[0].stop()
    assert "belongs to a cluster" in refusal(Service(nodes[0].folder))
    with Service(tmp_path / "again", "--seed-from", nodes[0].folder / "data") as again:
        assert (again.run("tracks", "list"), again.run("report")) == stored


def test_each_of_two_servers_seeds_a_cluster(join, recordings, tmp_path):
    nodes = []
    for name in ("two", "three"):
        with Service(tmp_path / "single") as single:
            single.run("ingest", recordings / f"{name}.flac")
        nodes.append(join(name, "--seed-from", single.folder / "data"))
        shutil.rmtree(single.folder)
    assert {track["title"] for track in agree(nodes)[0]} == {"two", "three"}


def test_a_node_behind_the_trim_copies_another(join, nats, recordings, clip):
    one = join("one")
    one.run("ingest", recordings)
    assert nats.ask(f"STREAM.PURGE.{LOG}")["success"]
    one.run("ingest", clip)
    assert len(agree([one, join("copied")])[0]) == 4


def test_without_a_holder_it_starts_from_a_backup(join, nats, recordings, clip, tmp_path):
    one = join("one")
    one.run("ingest", recordings)
    one.run("backup", "create", tmp_path / "backup")
    assert nats.ask(f"STREAM.PURGE.{LOG}")["success"]
    one.run("ingest", clip)
    one.stop()
    late = Service(tmp_path / "late", "--nats", nats.url)
    assert "barkprint backup create" in refusal(late)
    one.start()

    shutil.rmtree(late.folder / "data")
    one.run("backup", "restore", tmp_path / "backup", "--data", late.folder / "data")
    with late:
        assert len(agree([one, late])[0]) == 4


def test_a_log_that_was_made_anew_is_noticed(join, nats, recordings, clip):
    one = join("one")
    one.run("ingest", recordings)
    assert nats.ask(f"STREAM.DELETE.{LOG}")["success"]
    wait_for(lambda: "was deleted" in one.log.read_text())
    join("new").run("ingest", clip)
    assert best(one.run("identify", clip)[0])[0] == "two"
    one.stop()
    assert "When the log is lost" in refusal(Service(one.folder, "--nats", nats.url))


def test_a_new_node_is_not_ready_without_its_log(nats, tmp_path):
    nats.kill()
    node = Service(tmp_path / "node", "--nats", nats.url)
    node.launch()
    try:
        wait_for(lambda: "cannot connect to NATS" in node.log.read_text())
        assert "not ready" in node.attempt("health").stderr
        nats.start()
        wait_for(lambda: node.attempt("health").returncode == 0)
    finally:
        node.stop()


def test_nats_with_tls_and_a_password(tmp_path, certificate, clip):
    cert, key = certificate
    settings = (f'tls {{cert_file: "{cert}", key_file: "{key}", ca_file: "{cert}", verify: true}}\n'
                "authorization {user: node, password: right-secret}")
    password = tmp_path / "password"
    with NatsServer(tmp_path / "nats", settings) as nats:
        flags = ("--nats", f"tls://node@127.0.0.1:{nats.port}", "--nats-password-file", password,
                 "--nats-cert", cert, "--nats-key", key)
        password.write_text("wrong-secret\n")
        message = refusal(Service(tmp_path / "node", *flags, "--nats-ca", cert))
        assert "Authorization Violation" in message and "secret" not in message
        password.write_text("right-secret\r\n")
        assert "SSL" in refusal(Service(tmp_path / "node", *flags))
        with Service(tmp_path / "node", *flags, "--nats-ca", cert) as node:
            assert node.run("ingest", clip)[0]["status"] == "added"


def test_nats_with_a_credentials_file(tmp_path, clip):
    settings, credentials = operator_and_user(tmp_path)
    with NatsServer(tmp_path / "nats", settings) as nats:
        assert "Authorization Violation" in refusal(Service(tmp_path / "node", "--nats", nats.url))
        with Service(tmp_path / "node", "--nats", nats.url, "--nats-credentials",
                     credentials) as node:
            assert node.run("ingest", clip)[0]["status"] == "added"
