"""Music, speech, noise and silence: in files, in the play log and in reports. And genres."""

import csv
import io
import json

import numpy as np
import pytest
from pytest import approx

import distortions as fx
from air import Radio, in_turn, log_after
from distortions import RATE
from media import cut, song
from service import Service
from sound_channels import at_level, on_air
from sound_sources import flite

START = ("--start-time", "2026-03-02T08:00:00Z")
SHOW = [("speech", 0, 15), ("play", 15, 35), ("unknown_music", 35, 60), ("speech", 60, 72),
        ("silence", 72, 78), ("noise", 78, 90)]


@pytest.fixture
def offline(tmp_path):
    """The client, with no server."""
    return Service(tmp_path / "offline")


@pytest.fixture(scope="module")
def sounds():
    """30 s of each. The model was trained on neither this voice nor this music."""
    rng = np.random.default_rng(3)
    made = {"speech": flite("rms", 8, rng), "music": fx.decode(song(9))[15 * RATE:],
            "noise": fx.noise(30 * RATE, -3, rng)}
    return {kind: at_level(samples[:30 * RATE], -22) for kind, samples in made.items()}


@pytest.fixture(scope="module")
def show(tmp_path_factory, sounds):
    known = at_level(fx.decode(song(2))[10 * RATE:30 * RATE], -22)
    parts = [sounds["speech"][:15 * RATE], known, sounds["music"][:25 * RATE],
             sounds["speech"][15 * RATE:27 * RATE], np.zeros(6 * RATE, np.float32),
             sounds["noise"][:12 * RATE]]
    path = tmp_path_factory.mktemp("show") / "show.wav"
    fx.write_wav(path, on_air(np.concatenate(parts), "wide", True, np.random.default_rng(1)))
    return path


def kinds(log):
    return [(segment["kind"], approx(segment["start_seconds"], abs=1.5),
             approx(segment["end_seconds"], abs=1.5)) for segment in log]


@pytest.mark.parametrize("band", ["wide", "telephone"])
def test_the_bandwidth_does_not_decide_the_kind(offline, sounds, band, tmp_path):
    for kind, samples in {**sounds, "silence": np.zeros(5 * RATE, np.float32)}.items():
        fx.write_wav(tmp_path / f"{kind}.wav",
                     on_air(samples, band, True, np.random.default_rng(2)))
    results = offline.run("describe", tmp_path)
    assert [result["kind"] for result in results] == ["music", "noise", "silence", "speech"]
    for result in results:
        assert result[result["kind"] + "_seconds"] > 0.85 * result["duration_seconds"]
    assert [result["tempo_bpm"] for result in results[1:]] == [None] * 3


def test_describe_gives_the_tempo_and_carries_on_past_bad_files(offline, sounds, tmp_path):
    time = np.arange(20 * RATE) / RATE
    beat = (time * 100 / 60).astype(int)
    notes = np.sin(2 * np.pi * 220 * (1 + beat % 4 / 4) * time) * np.exp(-8 * (time % 0.6))
    fx.write_wav(tmp_path / "=beat.wav", notes / 2)
    fx.write_wav(tmp_path / "blip.wav", sounds["music"][:RATE // 10])
    (tmp_path / "text.mp3").write_text("not audio")
    played, blip, text = offline.run("describe", tmp_path, code=1)
    assert (played["kind"], played["tempo_bpm"]) == ("music", approx(100, abs=1))
    assert "too short" in blip["error"] and text["error"] and text.keys() == played.keys()
    table = offline.attempt("describe", "-", "--format", "csv",
                            stdin=(tmp_path / "=beat.wav").read_bytes()).stdout
    [row] = csv.DictReader(io.StringIO(table))
    assert (row["kind"], float(row["music_seconds"])) == ("music", played["music_seconds"])


def test_the_log_names_the_air_and_the_report_gives_the_share_of_music(service, recordings, show):
    service.run("ingest", recordings / "two.flac")
    log = service.run("monitor", show, *START)
    assert kinds(log) == SHOW
    assert service.run("monitor", show, *START) == log
    service.run("monitor", show, "--no-describe", *START)
    assert service.run("lookback") == []
    assert service.run("report") == log
    assert service.run("report", "--kind", "speech") == [log[0], log[3]]
    [total] = service.run("report", "--by", "station")
    assert (total["music_share"], total["speech_seconds"], total["unidentified_seconds"]) == (
        approx(0.5, abs=0.02), approx(27, abs=2), 0)
    assert service.run("report", "--by", "station", "--kind", "speech")[0]["music_share"] is None


def test_a_look_back_keeps_the_kinds_and_can_restore_them(service, recordings, show, stubs):
    import grpc
    from barkprint.v1 import monitoring_pb2, monitoring_pb2_grpc
    before = service.run("monitor", show, *START)
    assert kinds(before) == [SHOW[0], ("unknown_music", 15, 60), *SHOW[3:]]
    with grpc.insecure_channel(service.address) as channel:
        monitoring_pb2_grpc.MonitoringStub(channel).DeletePlay(
            monitoring_pb2.DeletePlayRequest(id=before[-1]["id"]))
    service.run("ingest", recordings / "two.flac")
    service.run("lookback")
    # What the play leaves of a second that was labelled music stays so.
    assert kinds(segment for segment in service.run("report")
                 if segment["end_seconds"] - segment["start_seconds"] > 1.5) == SHOW


def test_a_fingerprint_file_describes_air_that_was_unidentified(service, show, tmp_path):
    plain = service.run("monitor", show, "--no-describe", *START)
    assert [segment["kind"] for segment in plain] == ["unidentified", "silence", "unidentified"]
    service.run("fingerprint", show, "--output", tmp_path / "show.bpf")
    service.run("monitor", tmp_path / "show.bpf", *START)
    assert kinds(service.run("report")) == [SHOW[0], ("unknown_music", 15, 60), *SHOW[3:]]
    audio, fingerprint = service.run("describe", show, tmp_path / "show.bpf")
    assert fingerprint["kind"] == audio["kind"] == "music"
    assert fingerprint["speech_seconds"] == audio["speech_seconds"]


def test_a_live_stream_is_described(service, show, tmp_path):
    data = fx.ffmpeg("-t", 35, "-i", show, "-f", "mp3", "-")
    with Radio(in_turn(data)) as radio:
        log = log_after(service, tmp_path, radio, 2)
    assert [segment["kind"] for segment in log][:2] == ["speech", "unknown_music"]


@pytest.fixture(scope="module")
def genres(tmp_path_factory):
    """Two classes of six recordings: songs, and synthetic voices."""
    folder = tmp_path_factory.mktemp("genres")
    (folder / "plain").mkdir()
    (folder / "Parlé").mkdir()
    for number, voice in enumerate(np.array_split(fx.speech(90, np.random.default_rng(1)), 6), 1):
        cut(folder / "plain" / f"{number}.wav", number, 3, 18, "-ar", RATE)
        fx.write_wav(folder / "Parlé" / f"{number}.wav", voice)
    (folder / ".hidden").mkdir()
    (folder / "plain" / "notes.txt").write_text("not audio")
    return folder


@pytest.mark.parametrize("features", ["cmm", "cmrare"])
def test_a_trained_model_names_the_class_of_new_songs(offline, genres, features, tmp_path):
    model = tmp_path / "model.json"
    *rows, mean = offline.run("train", genres, "--output", model, "--features", features)
    assert [(row["class"], row["files"]) for row in rows] == [("Parlé", 6), ("plain", 6)]
    for row in rows:
        assert row["accuracy"] == row["taken_for"][row["class"]]
        assert sum(row["taken_for"].values()) == approx(1, abs=1e-3)
    assert mean["files"] == 12 and mean["accuracy"] > 0.8
    assert offline.run("train", genres / "plain", f"{genres}/Parlé/", "--features",
                       features) == [*rows, mean]

    fx.write_wav(tmp_path / "b.wav", fx.speech(15, np.random.default_rng(2)))
    plain, spoken, short = offline.run(
        "describe", "--model", model, cut(tmp_path / "a.flac", 14, 3, 20),
        tmp_path / "b.wav", cut(tmp_path / "c.flac", 14, 3, 5))
    assert (plain["class"], spoken["class"], short["class"]) == ("plain", "Parlé", None)
    assert "9 s" in short["warning"] and short["kind"] == "music"


@pytest.mark.parametrize("features", ["octaves", "tfm", "all"])
def test_the_atoms_features_need_only_three_seconds(offline, genres, features, tmp_path):
    model = tmp_path / "model.json"
    assert offline.run("train", genres, "-o", model, "--features", features)[-1]["accuracy"] > 0.8
    fx.write_wav(tmp_path / "b.wav", fx.speech(3, np.random.default_rng(2))[:3 * RATE])
    plain, spoken, short = offline.run(
        "describe", "--model", model, cut(tmp_path / "a.flac", 14, 13, 3, "-ar", RATE),
        tmp_path / "b.wav", cut(tmp_path / "c.flac", 14, 3, 2))
    assert (plain["class"], spoken["class"], short["class"]) == ("plain", "Parlé", None)
    assert "2.5 s" in short["warning"]


def test_training_says_what_is_wrong_and_keeps_the_old_model(offline, genres, tmp_path):
    model = tmp_path / "model.json"
    model.write_text("old")
    (tmp_path / "copies").mkdir()
    for number in range(4):
        (tmp_path / "copies" / f"{number}.wav").symlink_to(genres / "plain" / "1.wav")
    done = offline.attempt("train", tmp_path / "copies", genres / "Parlé", "-o", model)
    assert done.returncode == 1 and "copy of" in done.stderr and "copies has 1" in done.stderr
    assert model.read_text() == "old"
    assert offline.attempt("train", genres / "plain").returncode == 2


@pytest.mark.parametrize("change, cause", [
    ({"barkprint_genre_model": 2}, "version 2"), ({"features": "chroma"}, "chroma"),
    ({"classes": []}, "two classes"), ({"classes": [{"name": "a", "weights": [1]}]}, "1 weights"),
    ({"classes": [{"name": "a"}]}, "weights")])
def test_a_bad_model_is_refused_with_the_cause(offline, change, cause, tmp_path):
    model = {"barkprint_genre_model": 1, "features": "cmm", **change}
    (tmp_path / "model.json").write_text(json.dumps(model), encoding="utf-16")
    done = offline.attempt("describe", song(9), "--model", tmp_path / "model.json")
    assert done.returncode == 1 and "model.json" in done.stderr and cause in done.stderr
