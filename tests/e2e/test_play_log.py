"""Recordings of air, the log that they make, and what is done with it."""

import csv
import io
import os
import shutil
import subprocess
from types import SimpleNamespace

import grpc
import pytest
from pytest import approx

from air import encoded, expected, monitoring, plays
from media import best, cut
from service import wait_for

START = ("--start-time", "2026-03-31T21:59:30Z")


@pytest.fixture
def service(service, recordings):
    service.run("ingest", recordings / "two.flac", "--composer", "=1+1", "--field", "deal=A7")
    service.run("ingest", recordings / "three.flac", "--type", "advert")
    return service


@pytest.fixture
def api(stubs, service):
    from barkprint.v1 import monitoring_pb2, monitoring_pb2_grpc
    with grpc.insecure_channel(service.address) as channel:
        yield SimpleNamespace(pb=monitoring_pb2, stub=monitoring_pb2_grpc.MonitoringStub(channel))


def test_a_file_is_logged_once_however_often_it_is_monitored(service, air_file):
    for station, flags in (("dated", START), ("undated", ())):
        log = service.run("monitor", air_file, "--station", station, *flags)
        assert [segment["kind"] for segment in log] == ["play", "unknown_music", "play"]
        assert plays(log) == expected()
        assert (log[0]["offset_seconds"], log[0]["coverage"]) == approx((10, 0.5), abs=0.15)
        assert service.run("monitor", air_file, "--station", station, *flags) == log
        service.kill()
        service.start()
        assert service.run("report", "--station", station) == log
    assert service.run("report")[0]["start_time"] == "2026-03-31T21:59:30.000Z"


def test_undated_recordings_never_overwrite_each_other(service, air_file):
    service.run("monitor", air_file, "--station", "one")
    service.run("monitor", "-", "--station", "one", stdin=air_file.read_bytes())
    assert plays(service.run("report")) == expected() * 2


def test_reports(service, air_file):
    for station in ("one", "two"):
        service.run("monitor", air_file, "--station", station, *START)
    service.run("tracks", "delete", *(track["id"] for track in service.run("tracks", "list")))

    march = ("--from", "2026-03", "--to", "31 March 2026", "--time-zone", "Europe/Berlin")
    table = service.attempt("report", *march, "--station", "one", "--type", "music", "--format",
                            "csv").stdout
    [row] = csv.DictReader(io.StringIO(table))
    assert {"station": "one", "date": "2026-03-31", "time": "23:59:30", "title": "two",
            "composer": "'=1+1", "deal": "A7", "isrc": ""}.items() <= row.items()
    assert service.run("report", *march, "--type", "advert") == []

    [advert] = service.run("report", "--by", "track", "--type", "advert")
    assert (advert["plays"], advert["seconds"]) == (2, approx(60, abs=1))
    assert len(service.run("report", "--track", advert["track"]["id"])) == 2
    one, _ = service.run("report", "--by", "station")
    assert (one["plays"], one["unknown_music_seconds"]) == (2, approx(20, abs=1))
    done = service.attempt("report", "--from", "03/04/2026")
    assert done.returncode == 2 and "ambiguous" in done.stderr


def test_look_back_finds_an_advert_that_came_late(service, api, air_file, tmp_path):
    before = service.run("monitor", air_file, "--station", "one", *START)
    watch = api.stub.WatchPlays(api.pb.WatchPlaysRequest(station="one"), timeout=30)
    token = next(watch).resume_token
    service.run("ingest", cut(tmp_path / "late.flac", 9, 25, 10))
    service.run("tracks", "delete", before[0]["track"]["id"])

    [found] = service.run("lookback")
    assert (found["change"], *plays([found])) == ("added", ("late", approx(35, abs=0.3),
                                                            approx(45, abs=0.3)))
    assert service.run("lookback", "--station", "one") == []
    after = service.run("report")
    assert [segment["kind"] == "play" for segment in after] == [True, False, True, False, True]
    assert (after[0], after[1]["id"], after[1]["revision"]) == (before[0], before[1]["id"], 2)

    pushed = next(watch)
    assert sorted(change.type for change in pushed.changes) == [1, 1, 2]
    service.stop()
    service.start()
    request = api.pb.WatchPlaysRequest(resume_token=token)
    assert next(api.stub.WatchPlays(request, timeout=30, wait_for_ready=True)) == pushed

    evidence = api.stub.GetPlay(api.pb.GetPlayRequest(id=before[0]["id"])).evidence
    assert len(evidence.agreement) == approx(30, abs=1) and min(evidence.agreement[1:-1]) > 40
    assert len(evidence.air_frames) == len(evidence.recording_frames) > 0
    api.stub.DeletePlay(api.pb.DeletePlayRequest(id=found["id"]))
    assert plays(service.run("report")) == expected()


def test_a_watcher_is_told_of_a_restore(service, api, air_file, tmp_path):
    def watch(token=""):
        request = api.pb.WatchPlaysRequest(resume_token=token)
        return next(api.stub.WatchPlays(request, timeout=30, wait_for_ready=True))

    service.run("monitor", air_file, "--station", "saved", *START)
    in_backup = watch().resume_token
    service.run("backup", "create", tmp_path / "backup")
    service.run("monitor", air_file, "--station", "lost", *START)
    after_backup = watch().resume_token
    service.stop()
    shutil.rmtree(service.folder / "data")
    service.run("backup", "restore", tmp_path / "backup", "--data", service.folder / "data")
    service.start()
    for name in ("new", "newer"):
        service.run("monitor", air_file, "--station", name, *START)

    assert watch(in_backup).changes[0].segment.station == "new"
    with pytest.raises(grpc.RpcError, match="before a restore") as error:
        watch(after_backup)
    assert error.value.code() == grpc.StatusCode.FAILED_PRECONDITION


@pytest.mark.parametrize("kind", ["encoded", "pcm"])
def test_the_api_takes_audio_and_says_when_a_play_starts(api, air, air_file, kind):
    data = air_file.read_bytes() if kind == "encoded" else air.tobytes()
    pcm = {"sample_rate": 22050, "channels": 1, "encoding": "ENCODING_F32LE"}
    size = len(data) // 80

    def requests(seconds):
        for at in range(0, seconds * size, size):
            chunk = data[at:at + size]
            audio = {"encoded": chunk} if kind == "encoded" else {"pcm": {**pcm, "data": chunk}}
            yield api.pb.MonitorRequest(station="one", start_time={"seconds": 1000}, audio=audio)

    early = api.stub.Monitor(requests(12))
    assert [play.track.title for response in early for play in response.started] == ["two"]
    ended = [segment for response in api.stub.Monitor(requests(80)) for segment in response.ended]
    assert [(segment.track.title, segment.start_seconds, segment.end_seconds)
            for segment in ended if segment.HasField("track")] == expected()
    page = api.stub.ListPlays(api.pb.ListPlaysRequest(page_size=2))
    rest = api.stub.ListPlays(api.pb.ListPlaysRequest(page_token=page.next_page_token))
    assert [*page.segments, *rest.segments] == ended


@pytest.mark.parametrize("fields", [
    {}, {"station": "a\nb"}, {"station": "a", "start_time": {"seconds": -5}},
    {"station": "a", "audio": {"fingerprint": b"not one"}},
    {"station": "a", "audio": {"encoded": b"not audio" * 99}}])
def test_a_bad_monitor_call_is_refused(api, fields):
    with pytest.raises(grpc.RpcError) as error:
        list(api.stub.Monitor(iter([api.pb.MonitorRequest(**fields)])))
    assert error.value.code().name == "INVALID_ARGUMENT"


@pytest.mark.parametrize("how", ["kill", "stop"])
def test_air_is_kept_while_the_server_is_away(service, air_file, tmp_path, how):
    data = air_file.read_bytes()
    with monitoring(service, tmp_path, "-", "--station", "one", stdin=subprocess.PIPE) as monitor:
        monitor.process.stdin.write(data[:200000])
        monitor.process.stdin.flush()
        wait_for(lambda: any(station["now_playing"] for station in service.run("stations")))
        getattr(service, how)()
        monitor.process.stdin.write(data[200000:])
        monitor.process.stdin.close()
        wait_for(lambda: "keeping the air" in monitor.messages())
        service.start()
        assert monitor.process.wait(timeout=60) == 0
        assert plays(monitor.segments()) == plays(service.run("report")) == expected()


@pytest.mark.parametrize("options, extension", [
    (("-f", "mp3"), ".mp3"), (("-f", "adts"), ".aac"), (("-f", "ogg"), ".mka"),
    (("-f", "opus"), ".mka")])
def test_an_aircheck_is_the_segments_audio(service, air, tmp_path, options, extension):
    folder = tmp_path / "airchecks"
    expired = folder / "%2E.%2Fone" / "20200101T000000.000Z.mp3"
    expired.parent.mkdir(parents=True)
    for old in (expired, expired.with_name("notes.txt")):
        old.touch()
        os.utime(old, (0, 0))
    log = service.run("monitor", "-", "--station", "../one", "--record", folder, "--keep-days", 2,
                      stdin=encoded(air, *options))
    assert sorted(path.suffix for path in expired.parent.iterdir()) == [extension, ".txt"]

    [line] = service.run("aircheck", log[2]["id"], "--record", folder, "-o", tmp_path / "a.wav")
    assert (line["seconds"], line["missing_seconds"]) == approx((30, 0), abs=0.5)
    heard = best(service.run("identify", tmp_path / "a.wav")[0])
    assert heard == ("three", approx(log[2]["offset_seconds"], abs=0.1))
    service.run("aircheck", log[2]["id"], "--record", tmp_path, "-o", tmp_path / "b.wav", code=1)
    assert not (tmp_path / "b.wav").exists()
