"""People's corrections of the log, mending it through the catalog, and time that was not heard."""

import itertools
import socket

import grpc
import pytest
from pytest import approx

from air import monitoring
from service import Service, wait_for
from studio import about, join, music, seconds_of, spans, talk, voice

EIGHT = "2026-03-02T08:00:00Z"


def at(second):
    return f"2026-03-02T08:{second // 60:02}:{second % 60:02}Z"


def spot(number):
    return music(number, 20, -10) + voice(number, 20)


@pytest.fixture
def air(studio):
    """A is logged from 15 to 35 s, in 50 s of air. Returns the flags that monitor it."""
    studio.add("B", spot(5))
    flags = (studio.file(join(talk(), studio.add("A", spot(3)), talk())), "--station", "One",
             "--start-time", EIGHT)
    studio.service.run("monitor", *flags)
    return flags


def the_id(service):
    [play] = service.run("report", "--kind", "play")
    return play["id"]


def lasting_log(service, air):
    """The log, which has no hole, and which nothing but a person changes any more."""
    log = service.run("report")
    for before, after in itertools.pairwise(log):
        assert seconds_of(after["start_time"]) <= seconds_of(before["end_time"]) + 0.25
    service.kill()
    service.start()
    service.run("monitor", *air)
    service.run("lookback")
    assert service.run("report") == log
    return log


def test_a_deleted_play_stays_deleted(service, air):
    play = the_id(service)
    [deleted] = service.run("plays", "delete", play, "--reason", "=a test tone")
    log = lasting_log(service, air)
    assert [(row["kind"], row["corrected"]) for row in log] == [
        ("speech", False), ("unidentified", True), ("speech", False)]
    for segment in (play, log[1]["id"]):
        [entry] = service.run("plays", "history", segment)
        assert (entry["action"], entry["reason"]) == ("deleted", "=a test tone")
        assert (entry["before"], entry["after"]) == (deleted, None)
    assert "'=a test tone" in service.attempt("plays", "history", play, "--format", "csv").stdout


def test_an_edited_play_stays_edited(service, air):
    play = the_id(service)
    [cut] = service.run("plays", "edit", play, "--from", at(20), "--to", at(30))
    assert (cut["coverage"], cut["offset_seconds"]) == approx((0.5, 5), abs=0.2)
    assert spans(lasting_log(service, air), EIGHT) == [("A", 20, 30)]
    [moved] = service.run("plays", "edit", play, "--track", "B", "--to", at(40), "--reason", "why")
    assert (moved["id"], moved["revision"], moved["corrected"]) == (play, 3, True)
    assert spans(lasting_log(service, air), EIGHT) == [("B", 20, 40)]
    history = service.run("plays", "history", play)
    assert [(entry["reason"], entry["after"]) for entry in history] == [(None, cut), ("why", moved)]


def test_an_added_play_stays_and_is_checked(service, air):
    def add(start, end, station="One", track="B"):
        return service.attempt("plays", "add", "--station", station, "--track", track, "--from",
                               start, "--to", end)

    assert add(at(2), at(12)).returncode == add(at(120), at(140)).returncode == 0
    log = lasting_log(service, air)
    assert spans(log, EIGHT) == about(("B", 2, 12), ("A", 15, 35), ("B", 120, 140))
    assert log[-2]["kind"] == "gap"
    assert service.run("plays", "history", log[1]["id"])[0]["displaced"][0]["kind"] == "speech"
    for refused, code, cause in [
            (add(at(3), at(12)), 1, "has that play already"),
            (add(at(40), at(45), station="one"), 1, 'there is "One"'),
            (add(at(40), at(45), track="C"), 1, "no track has the id C"),
            (add(at(45), at(40)), 2, "must be after"),
            (add("2026-03-02", at(40)), 2, "needs a time of day"),
            (add("2099-01-01 08:00", "2099-01-01 08:01"), 1, "future"),
            (service.attempt("plays", "edit", log[0]["id"], "--to", at(1)), 1, "is no play"),
            (service.attempt("plays", "history", "nothing"), 1, "no segment has the id")]:
        assert refused.returncode == code and cause in refused.stderr
    assert service.run("report") == log


def test_watchers_are_told(service, air, stubs):
    from barkprint.v1 import monitoring_pb2 as pb, monitoring_pb2_grpc
    with grpc.insecure_channel(service.address) as channel:
        watch = monitoring_pb2_grpc.MonitoringStub(channel).WatchPlays(pb.WatchPlaysRequest(),
                                                                       timeout=60)
        next(watch)
        service.run("plays", "edit", the_id(service), "--track", "B")
        [change] = next(watch).changes
    assert (change.type, change.segment.track.id) == (pb.SegmentChange.TYPE_REPLACED, "B")


def test_only_an_admin_corrects(tmp_path, stubs):
    from barkprint.v1 import monitoring_pb2 as pb, monitoring_pb2_grpc
    (tmp_path / "tokens").write_text("monitor 0123456789abcdef\n")
    with (Service(tmp_path / "guarded", "--tokens", tmp_path / "tokens") as service,
          grpc.insecure_channel(service.address) as channel):
        stub = monitoring_pb2_grpc.MonitoringStub(channel)
        for name in ("AddPlay", "UpdatePlay", "DeletePlay"):
            with pytest.raises(grpc.RpcError) as refusal:
                getattr(stub, name)(getattr(pb, name + "Request")(),
                                    metadata=[("authorization", "Bearer 0123456789abcdef")])
            assert refusal.value.code() == grpc.StatusCode.PERMISSION_DENIED


@pytest.mark.parametrize("wrong_id", ["replaced", "deleted", "kept"])
def test_mending_the_catalog_mends_the_log(studio, service, air, wrong_id):
    if wrong_id == "replaced":
        studio.add("A", spot(9))
    if wrong_id == "deleted":
        service.run("tracks", "delete", "A")
    studio.add("C", spot(3))
    service.run("lookback")
    log = lasting_log(service, air)
    ids = ["A", "C"] if wrong_id == "kept" else ["C"]
    assert spans(log, EIGHT) == about((ids[0], 15, 35))
    assert [track["id"] for track in log[1]["tracks"]] == ids


def test_an_id_that_is_used_again_keeps_its_plays_from_a_near_version(studio, service, air):
    studio.add("A", spot(9))
    studio.add("C", music(3, 20, -10) + join(voice(3, 20)[:len(voice(1, 15))], voice(8, 5, "awb")))
    assert spans(lasting_log(service, air), EIGHT) == about(("A", 15, 35))


def test_reports_give_the_aired_or_the_latest_details(service, air):
    edit = service.attempt("tracks", "edit", "A", "--isrc", "GBAYE6500001", "--type", "jingle")
    assert "1 play keeps the old details" in edit.stderr
    service.run("monitor", air[0], "--station", "Two", "--start-time", EIGHT)
    for details, plays_by_type in (("aired", {"advert": 1, "jingle": 1}),
                                   ("latest", {"jingle": 2})):
        totals = service.run("report", "--by", "track", "--details", details)
        assert {row["track"]["type"]: row["plays"] for row in totals} == plays_by_type
        for kind in ("advert", "jingle"):
            rows = service.run("report", "--type", kind, "--details", details)
            assert len(rows) == plays_by_type.get(kind, 0)
    for flags, isrc in (((), None), (("--details", "latest"), "GBAYE6500001")):
        assert service.run("report", "--station", "One", *flags)[1]["track"]["isrc"] == isrc


def test_unheard_time_shows_for_every_station(service, air, tmp_path):
    def hearing(*flags):
        return {row["station"]: (row["heard_seconds"], row["unheard_seconds"])
                for row in service.run("report", "--by", "station", *flags)}

    with socket.socket() as closed:
        closed.bind(("127.0.0.1", 0))
        url = f"http://127.0.0.1:{closed.getsockname()[1]}/"
        with monitoring(service, tmp_path, url, "--station", "Dead") as monitor:
            wait_for(lambda: [row for row in service.run("stations") if row["problem"]])
            assert hearing("--from", at(20), "--to", at(80)) == {
                "Dead": (0, 60), "One": approx((30, 30), abs=0.2)}
            monitor.stop()
    service.kill()
    service.start()
    month = ("--from", "2026-03", "--to", "2026-03", "--time-zone", "UTC")
    for flags in ((), ("--type", "music")):
        assert hearing(*month, *flags) == {"Dead": (0, 31 * 86400),
                                           "One": approx((50, 31 * 86400 - 50), abs=0.2)}


def test_names_that_are_unknown_or_nearly_known_are_told(service, air):
    assert 'no station "one", but there is "One"' in service.attempt(
        "report", "--station", "one").stderr
    assert "no track with the id Z" in service.attempt("report", "--track", "Z").stderr
    assert 'station "ONE" differs from the station "One"' in service.attempt(
        "monitor", air[0], "--station", "ONE").stderr
    assert service.attempt("tracks", "edit", "B", "--field", "Deal no=1").stderr == ""
    assert 'differs from the field "Deal no"' in service.attempt(
        "tracks", "edit", "A", "--field", "deal\u00a0No=2").stderr
