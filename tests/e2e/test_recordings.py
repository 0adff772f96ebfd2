"""Tracks that are one recording, and versions that are not."""

import tarfile

import numpy as np
import pytest

from air import RATE
from distortions import ffmpeg
from service import ROOT, Service, wait_for
from studio import about, join, music, spans, talk, voice

NOON = "2026-03-02T12:00:00Z"


def filtered(samples, filters):
    raw = ffmpeg("-f", "f32le", "-ar", RATE, "-i", "-", "-af", filters, "-ar", RATE, "-f", "f32le",
                 "-", stdin=samples.tobytes())
    return np.frombuffer(raw, np.float32)


def remaster(samples):
    return filtered(samples, "bass=g=3,treble=g=2,acompressor=threshold=0.1:ratio=3")


def silence(seconds):
    return np.zeros(round(seconds * RATE), np.float32)


def ids(row):
    return [track["id"] for track in row["tracks"]]


@pytest.mark.parametrize("order", [1, -1])
def test_masters_are_grouped_and_versions_are_not(studio, service, order):
    song = music(2, 50)
    tracks = {"album": song,
              "remaster": join(silence(1.3), remaster(song), silence(4)),
              "clean": join(song[:20 * RATE], silence(0.4), song[round(20.4 * RATE):]),
              "edit": song[:30 * RATE],
              "ending": join(song[:45 * RATE], music(3, 5)),
              "other": music(5, 50)}
    for name in list(tracks)[::order]:
        studio.add(name, tracks[name], "music")
    rows = service.run("tracks", "duplicates")
    assert [sorted(ids(row)) for row in rows if row["kind"] == "recording"] == [
        ["album", "remaster"]]
    assert len({track["recording"] for track in service.run("tracks", "list")}) == 5
    shared = {frozenset(ids(row)): row["shared_seconds"] for row in rows if row["kind"] == "part"}
    assert shared[frozenset({"edit", "clean"})] == pytest.approx(30, abs=1.5)
    assert shared[frozenset({"ending", "clean"})] == pytest.approx(45, abs=1.5)
    assert not any("other" in pair for pair in shared)
    assert len(service.run("tracks", "duplicates", "--no-parts")) == 1


def test_masters_that_come_at_once_meet(studio, service, tmp_path):
    for number in range(8):
        studio.file(music(2, 15, db=-number), f"masters/{number}.wav")
    service.run("ingest", tmp_path / "masters")
    assert len({track["recording"] for track in service.run("tracks", "list")}) == 1


def test_an_airing_is_one_play_that_counts_for_each_track(studio, service):
    song = music(2, 30)
    studio.add("padded", join(silence(9), song, silence(3)), "music")
    studio.add("plain", remaster(song), "music")
    service.run("tracks", "edit", "plain", "--isrc", "gb-aaa-26-00001", "--label", "Hits")
    log = studio.air(talk(), song, talk())
    [play] = [row for row in log if row["kind"] == "play"]
    assert ids(play) == ["padded", "plain"]
    assert spans(log) == about(("padded", 15, 45)) and play["coverage"] > 0.97
    assert sum(row["end_seconds"] - row["start_seconds"] for row in service.run("report")) == (
        pytest.approx(60, abs=0.5))
    for name in ("plain", "GBAAA2600001", "GB-AAA-26-00001"):
        [row] = service.run("report", "--track", name)
        assert (row["id"], row["track"]["id"]) == (play["id"], "plain")
    assert [row["plays"] for row in service.run("report", "--by", "track")] == [1, 1]
    assert [row["plays"] for row in service.run("report", "--by", "station")] == [1]
    assert {row["label"]: row["plays"] for row in service.run("report", "--by", "label")} == {
        "Hits": 1, None: 1}


def test_one_airing_serves_one_booking_of_either_track(studio, service, tmp_path):
    spot = studio.add("A", music(3, 20, -10) + voice(1, 20))
    studio.add("B", spot * 0.5)
    service.run("monitor", studio.file(join(talk(), spot, talk())), "--station", "One",
                "--start-time", NOON)
    sheet = tmp_path / "bookings.csv"
    for booked, verdicts in (("B", ["aired"]), ("AB", ["aired", "missed"])):
        sheet.write_text("station,track,date,from,to\n" + "".join(
            f"One,{track},2026-03-02,12:00:00,12:00:40\n" for track in booked))
        done = service.attempt("reconcile", sheet, "--time-zone", "UTC", "--format", "csv")
        assert sorted(word for word in ("aired", "missed", "unbooked")
                      for line in done.stdout.splitlines()[1:] if word in line.split(",")
                      ) == verdicts


def test_a_corrected_play_is_shared_and_never_doubled(studio, service):
    song = studio.add("first", music(2, 30), "music")
    [play] = [row for row in service.run("monitor", studio.file(join(talk(), song, talk())),
                                         "--station", "One", "--start-time", NOON) if row["track"]]
    service.run("plays", "edit", play["id"], "--to", "2026-03-02T12:00:44Z")
    studio.add("second", song, "music")
    added = service.attempt("plays", "add", "--station", "One", "--track", "second", "--from",
                            "2026-03-02T12:00:15Z", "--to", "2026-03-02T12:00:45Z")
    assert "has that play already" in added.stderr
    service.run("lookback")
    [now] = service.run("report", "--kind", "play")
    assert (ids(now), now["end_time"]) == (["first", "second"], "2026-03-02T12:00:44.000Z")


def test_an_old_catalog_is_grouped_in_the_background(tmp_path):
    folder = ROOT / "tests/fixtures/format1_carriers"
    with tarfile.open(folder / "data.tar.gz") as archive:
        archive.extraction_filter = lambda member, _: member  # Our own files.
        archive.extractall(tmp_path)
    with Service(tmp_path) as service:
        before = service.run("report")
        wait_for(lambda: all(track["recording"] for track in service.run("tracks", "list")))
        assert len({track["recording"] for track in service.run("tracks", "list")}) == 2
        assert service.run("report") == before
