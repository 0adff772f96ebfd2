"""NATS loses what it has not synced, and the nodes bring it back."""

import shutil
from contextlib import ExitStack, contextmanager

import pytest

from air import expected, plays
from cluster import PLAYS
from media import best, cut
from service import Service, wait_for
from together import agree

START = ("--start-time", "2026-03-01T12:00:00Z")


@pytest.fixture
def nodes(tmp_path, nats):
    with ExitStack() as stack:
        yield [stack.enter_context(Service(tmp_path / part, "--nats", nats.url, "--shards", part))
               for part in ("0-31", "32-63", "0-63")]


@contextmanager
def unsynced(nats, nodes):
    """NATS loses all that is written within, and is left stopped."""
    synced = nats.folder / "synced"
    nats.kill()
    shutil.copytree(nats.folder / "jetstream", synced)
    nats.start()
    wait_for(lambda: all(node.log.read_text().count("following the log") > 1 for node in nodes))
    yield
    nats.kill()
    shutil.rmtree(nats.folder / "jetstream")
    synced.rename(nats.folder / "jetstream")


def titles(nodes):
    return {track["id"]: track["title"] for track in agree(nodes)[0]}


@pytest.mark.parametrize("nodes_die", [True, False])
def test_every_write_that_a_node_has_comes_back(nats, nodes, recordings, clip, air_file, tmp_path,
                                                nodes_die):
    one, two, behind = nodes
    one.run("ingest", recordings / "five.flac", "--id", "five")
    one.run("ingest", recordings / "three.flac", "--id", "three")
    long = cut(tmp_path / "long.flac", 11, 0, 10, "-af", "apad=pad_dur=3000")
    behind.stop()
    with unsynced(nats, [one, two]):
        two.run("ingest", recordings / "two.flac", "--id", "two")
        one.run("tracks", "edit", "two", "--title", "edited")
        two.run("tracks", "edit", "two", "--title", "two")
        one.run("tracks", "delete", "five")
        one.run("ingest", long, "--id", "long")
        one.run("monitor", air_file, "--station", "one", *START)
        agree([one, two])
    if nodes_die:
        one.kill()
        two.kill()
    nats.start()
    behind.start()
    if nodes_die:
        # The log goes another way before those who know better are back.
        behind.run("ingest", cut(tmp_path / "new.wav", 12, 0, 20), "--id", "new")
        two.start()
        one.start()
    wait_for(lambda: all("will be submitted again" in node.log.read_text() for node in (one, two))
             and all(node.attempt("health").returncode == 0 for node in nodes))
    assert titles(nodes) == {name: name for name in ["two", "three", "long"] + ["new"] * nodes_die}
    assert plays(agree(nodes)[1]) == expected()
    assert [best(node.run("identify", clip)[0])[0] for node in nodes] == ["two"] * 3


def test_no_play_is_passed_over_where_its_number_was_given_out_before(nats, nodes, recordings,
                                                                      air_file):
    one, two, behind = nodes
    one.run("ingest", recordings)
    agree(nodes)
    behind.stop()
    with unsynced(nats, [one, two]):
        one.run("monitor", air_file, "--station", "lost", *START)
        wait_for(lambda: len(nats.published_plays()) >= len(expected()))
        nats.kill()
        published = next((nats.folder / "jetstream").rglob(PLAYS))
        kept = nats.folder / "synced" / published.relative_to(nats.folder / "jetstream")
        shutil.rmtree(kept, ignore_errors=True)
        shutil.copytree(published, kept)
        nats.start()
    one.kill()
    two.kill()
    nats.start()
    behind.start()
    behind.run("monitor", air_file, "--station", "meanwhile", *START)
    one.start()
    two.start()
    wait_for(lambda: len(plays(behind.run("report"))) == 2 * len(expected()))
    logged = {item["id"] for item in behind.run("report") if item["kind"] == "play"}
    wait_for(lambda: {news["segment"]["id"] for news in nats.published_plays()} == logged)
