"""Tracks of a like rhythm, and everywhere that a track's rhythm must go along."""

import csv
import io
from contextlib import ExitStack

import numpy as np
import pytest
from pytest import approx

import distortions as fx
from cluster import NatsServer
from distortions import RATE
from media import cut
from service import Service
from together import agree

SONGS = (2, 3, 5, 9, 11, 14)
DANCES = {"waltz": "K.s.s.", "rock": "K.S.KKS.", "clave": "S..S..S...S.S..."}


@pytest.fixture(scope="module")
def songs(tmp_path_factory):
    """A folder with the first 40 s of each, named by its number."""
    folder = tmp_path_factory.mktemp("songs")
    for number in SONGS:
        cut(folder / f"{number}.wav", number, 0, 40, "-ac", 1, "-ar", 22050)
    return folder


def ids_of(results):
    return {result["track"]["title"]: result["track"]["id"] for result in results}


def drums(path, pattern, bpm):
    """Each letter takes half a beat: K is a kick, S a snare and s a soft one."""
    time = np.arange(RATE // 6) / RATE
    hiss = np.random.default_rng(bpm).standard_normal(len(time))
    hits = {"K": np.sin(2 * np.pi * 80 * time), "S": hiss / 4, "s": hiss / 12, ".": 0}
    samples = np.random.default_rng(0).normal(0, 0.002, 21 * RATE)
    for step, start in enumerate(np.arange(0, 20 * RATE, 30 * RATE / bpm).astype(int)):
        samples[start:start + len(time)] += hits[pattern[step % len(pattern)]] * np.exp(-30 * time)
    fx.write_wav(path, samples / 2)
    return path


@pytest.mark.parametrize("tempo", [0.8, 1.25])
def test_a_song_at_another_tempo_is_nearest_to_itself(service, songs, tempo, tmp_path):
    ids = ids_of(service.run("ingest", songs, "--describe"))
    fx.ffmpeg("-i", songs / "9.wav", "-af", f"atempo={tempo}", tmp_path / "other.wav")
    service.run("ingest", tmp_path / "other.wav", "--describe", "--id", "other")
    found = service.run("similar", "other")
    assert len(found) == len(SONGS) and found[0]["track"]["title"] == "9"
    distances = [similar["distance"] for similar in found]
    assert distances == sorted(distances) and 0 < distances[0] and distances[-1] <= 1
    [back] = service.run("similar", ids["9"][:12], "--count", 1)
    assert (back["track"]["id"], back["distance"]) == ("other", distances[0])


def test_the_nearest_tracks_vote_on_a_class(service, tmp_path):
    for dance, pattern in DANCES.items():
        paths = [drums(tmp_path / f"{dance}{bpm}.wav", pattern, bpm) for bpm in (90, 104, 140)]
        service.run("ingest", *paths, "--describe", "--field", f"dance={dance}")
    for dance, pattern in DANCES.items():
        new = drums(tmp_path / "new.wav", pattern, 120)
        service.run("ingest", new, "--describe", "--id", "new")
        [vote] = service.run("similar", "new", "--classify", "dance")
        assert vote["class"] == dance and vote["share"] > 0.6 and len(vote["neighbors"]) == 5
    table = service.attempt("similar", "new", "--format", "csv").stdout
    rows = {row["title"]: row for row in csv.DictReader(io.StringIO(table))}
    assert float(rows["rock104"]["tempo_bpm"]) == approx(104, abs=2)
    done = service.attempt("similar", "new", "--classify", "mood")
    assert done.returncode == 1 and "mood" in done.stderr


def test_a_rhythm_is_added_later_survives_edits_and_goes_with_its_audio(service, songs):
    for number in (2, 3, 5):
        service.run("ingest", songs / f"{number}.wav", "--id", number)
    done = service.attempt("similar", 2)
    assert done.returncode == 1 and "--describe" in done.stderr
    [again] = service.run("ingest", songs / "2.wav", "--id", 2, "--describe")
    assert (again["status"], again["warning"]) == ("duplicate", "its rhythm was added")
    service.run("ingest", songs / "3.wav", "--id", 3, "--describe", "--dry-run")
    assert service.run("similar", 2) == []

    for number in (3, 5):
        service.run("ingest", songs / f"{number}.wav", "--id", number, "--describe")
    service.run("tracks", "edit", 3, "--title", "three")
    assert ids_of(service.run("similar", 2)) == {"three": "3", "5": "5"}
    service.run("ingest", songs / "9.wav", "--id", 3)
    service.run("tracks", "delete", 5)
    assert service.run("similar", 2) == []
    assert service.attempt("similar", 5).returncode == 1


def test_what_has_no_rhythm_is_stored_with_a_warning(service, songs, tmp_path):
    fx.write_wav(tmp_path / "tone.wav", np.sin(np.arange(10 * RATE) * 0.3) / 4)
    cut(tmp_path / "short.wav", 2, 10, 3)
    service.run("fingerprint", songs / "2.wav", "--output", tmp_path / "two.bpf")
    for name, cause in (("tone.wav", "steady"), ("short.wav", "under 4 s"),
                        ("two.bpf", "needs the audio")):
        [result] = service.run("ingest", tmp_path / name, "--describe")
        assert result["status"] == "added" and cause in result["warning"]


def rhythms(service, track):
    return [(one["track"]["id"], one["distance"], one["tempo_bpm"])
            for one in service.run("similar", track)]


def test_exports_backups_and_seeds_carry_the_rhythm(service, songs, tmp_path):
    track = ids_of(service.run("ingest", songs, "--describe"))["9"]
    expected = rhythms(service, track)
    assert len(expected) == len(SONGS) - 1
    service.run("export", tmp_path / "catalog")
    with Service(tmp_path / "imported") as imported:
        imported.run("import", tmp_path / "catalog")
        assert rhythms(imported, track) == expected
    service.run("backup", "create", tmp_path / "backup")
    service.run("backup", "restore", tmp_path / "backup", "--data", tmp_path / "restored/data")
    with Service(tmp_path / "restored") as restored:
        assert rhythms(restored, track) == expected
    with Service(tmp_path / "seeded", "--seed-from", tmp_path / "restored/data") as seeded:
        assert rhythms(seeded, track) == expected


def test_every_node_has_the_rhythms(songs, tmp_path):
    with NatsServer(tmp_path / "nats") as nats, ExitStack() as stack:
        nodes = [stack.enter_context(Service(tmp_path / name, "--nats", nats.url)) for name in "ab"]
        track = ids_of(nodes[0].run("ingest", songs))["9"]
        nodes[1].run("ingest", songs, "--describe")
        agree(nodes)
        assert rhythms(nodes[0], track) == rhythms(nodes[1], track)
        assert len(rhythms(nodes[0], track)) == len(SONGS) - 1


def test_describing_changes_no_fingerprint_and_no_play_carries_a_rhythm(service, songs, stubs):
    import grpc
    from barkprint.v1 import admin_pb2, admin_pb2_grpc, monitoring_pb2, monitoring_pb2_grpc
    service.run("ingest", songs / "2.wav", "--id", "plain")
    service.run("ingest", songs / "2.wav", "--id", "described", "--describe")
    with grpc.insecure_channel(service.address) as channel:
        plain, described = (
            list(admin_pb2_grpc.AdministrationStub(channel).ExportTrack(
                admin_pb2.ExportTrackRequest(id=name))) for name in ("plain", "described"))
        assert len(described[0].track.rhythm.spectrum) == 720
        assert [part.fingerprint for part in plain] == [part.fingerprint for part in described]

        service.run("tracks", "delete", "plain")
        service.run("monitor", songs / "2.wav")
        logged = monitoring_pb2_grpc.MonitoringStub(channel).ListPlays(
            monitoring_pb2.ListPlaysRequest(track_id="described"))
    assert [play.track.HasField("rhythm") for play in logged.segments] == [False]


def test_the_api_lists_rhythms_on_request_and_refuses_malformed_ones(service, songs, stubs):
    import grpc
    from barkprint.v1 import barkprint_pb2, barkprint_pb2_grpc
    service.run("ingest", songs / "2.wav", "--id", "a", "--describe")
    with grpc.insecure_channel(service.address) as channel:
        catalog = barkprint_pb2_grpc.BarkprintStub(channel)
        for wanted in (False, True):
            page = catalog.ListTracks(barkprint_pb2.ListTracksRequest(with_rhythms=wanted))
            assert page.tracks[0].HasField("rhythm") == wanted
        for rhythm, cause in (({"spectrum": b"\1" * 719}, "720 bytes"),
                              ({"spectrum": bytes(720)}, "zeros"),
                              ({"spectrum": b"\1" * 720, "tempo_bpm": float("nan")}, "tempo")):
            with pytest.raises(grpc.RpcError, match=cause):
                catalog.UpdateTrack(barkprint_pb2.UpdateTrackRequest(
                    track={"id": "a", "rhythm": {"version": 1, **rhythm}}))
