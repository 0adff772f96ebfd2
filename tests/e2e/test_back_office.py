"""Office work over stations in several zones: totals, names, corrections and evidence."""

import json
import os
import struct
import time
from concurrent.futures import ThreadPoolExecutor

import pytest
from pytest import approx

from air import RATE, Radio, encoded, monitoring, mp3
from service import Service, wait_for
from studio import Studio, join, music, talk, voice
from web import console

ZONES = {"Tokyo": "Asia/Tokyo", "Lima": "America/Lima"}
START = "2026-03-31T22:00:00Z"  # April in Tokyo.
NOWHERE = "http://127.0.0.1:9/live"


def spot():
    return music(30, 12, -10) + voice(2, 12)


def log(studio, station, *flags, start=START):
    air = studio.file(join(talk(5), spot(), talk(5)))
    rows = studio.service.run("monitor", air, "--station", station, "--start-time", start, *flags)
    return next((row for row in rows if row["track"]), None)


@pytest.fixture(scope="module")
def world(tmp_path_factory):
    folder = tmp_path_factory.mktemp("world")
    with Service(folder / "service") as service:
        studio = Studio(service, folder)
        studio.add("spot", spot())
        for station, zone in ZONES.items():
            log(studio, station)
            service.run("stations", "add", station, NOWHERE, "--time-zone", zone)
        yield service


def test_a_month_is_each_stations_own_everywhere(world, tmp_path):
    april = ("--from", "2026-04", "--to", "2026-04")
    [row] = world.run("report", "--by", "track-station", *april)
    assert (row["station"], row["plays"], row["time_zone"]) == ("Tokyo", 1, "Asia/Tokyo")
    assert world.run("proof", *april, "-o", tmp_path / "proof.html")[0]["airings"] == 1
    assert [play["start_time"][:13] for play in world.run("report", "--kind", "play", *april)] == [
        "2026-04-01T07"]
    assert [(row["day"], row["plays"]) for row in world.run("report", "--by", "day")] == [
        ("2026-03-31", 1), ("2026-04-01", 1)]
    assert world.run("report", *april, "--time-zone", "UTC") == []
    with console(world) as site:
        totals = json.loads(site.ask("/v1/reports/totals?from=2026-04&to=2026-04").body)
        assert (totals["plays"], totals["time_zones"]) == (1, ["Asia/Tokyo"])
        name = site.ask("/v1/reports/proof.html?track=spot").headers["Content-Disposition"]
        assert name.endswith("Proof%20of%20broadcast%20spot.html")


def test_a_filtered_page_is_full(world):
    with console(world) as site:
        page = json.loads(site.ask("/v1/plays?kind=all&search=spot&page_size=2").body)
    assert sorted(play["station"] for play in page["plays"]) == sorted(ZONES)


def test_a_grpc_caller_gets_totals_and_verdicts(world, stubs):
    import grpc
    from barkprint.v1 import reporting_pb2 as api, reporting_pb2_grpc
    with grpc.insecure_channel(world.address) as channel:
        reporting = reporting_pb2_grpc.ReportingStub(channel)
        [answer] = reporting.GetTotals(api.GetTotalsRequest(by=[api.Total.BY_TRACK]))
        assert [(total.key, total.plays) for total in answer.totals] == [("spot", 2)]
        bookings = [api.Booking(station=name, track="spot", date="2026-04-01", price=10,
                                from_seconds=7 * 3600, to_seconds=8 * 3600) for name in ZONES]
        parts = list(reporting.Reconcile(iter([api.ReconcileRequest(bookings=bookings)])))
    assert [verdict.status for part in parts for verdict in part.verdicts] == [
        api.BookingVerdict.STATUS_AIRED, api.BookingVerdict.STATUS_NOT_HEARD]
    assert (parts[0].grand_total.booked_price, parts[0].grand_total.aired_price) == (20, 10)


def test_one_price_that_is_no_number_spoils_only_its_sum(world, tmp_path):
    (tmp_path / "sheet.csv").write_text("station,track,date,from,to,Price\n"
                                        "Tokyo,spot,2026-04-01,07:00,08:00,10\n"
                                        "Lima,spot,2026-03-31,17:00,18:00,TBC\n")
    rows = world.run("reconcile", tmp_path / "sheet.csv", "--by", "station", code=1)
    assert [(row["value"], row["aired"], row["aired_price"]) for row in rows] == [
        ("Lima", 1, None), ("Tokyo", 1, 10)]


def test_the_case_of_a_campaign_does_not_part_its_total(world, tmp_path):
    (tmp_path / "sheet.csv").write_text("station,track,date,from,to,Campaign\n"
                                        "Tokyo,spot,2026-04-01,07:00,08:00,Spring\n"
                                        "Lima,spot,2026-03-31,17:00,18:00,SPRING\n")
    rows = world.run("reconcile", tmp_path / "sheet.csv", "--by", "campaign")
    assert [(row["value"], row["aired"]) for row in rows] == [("Spring", 2)]


def test_a_form_upload_takes_fields_after_its_file(service):
    parts = [b'name="file"; filename="a.wav"\r\n\r\n' + encoded(spot(), "-f", "wav"),
             b'name="fields.Advertiser"\r\n\r\nCafe\xcc\x81']
    body = b"".join(b"--c\r\nContent-Disposition: form-data; " + part + b"\r\n" for part in parts)
    with console(service) as site:
        reply = site.ask("/v1/tracks?id=SPOT=17", body + b"--c--\r\n",
                         Content_Type="multipart/form-data; boundary=c")
    track = json.loads(reply.body)["track"]
    assert (track["id"], track["source"], track["fields"]) == (
        "SPOT=17", "a.wav", {"Advertiser": "Café"})


def test_a_station_keeps_its_log_and_audio_under_any_name(studio, tmp_path):
    service, record = studio.service, ("--record", tmp_path / "airchecks")
    studio.add("spot", spot())
    play = log(studio, "One", *record)
    with ThreadPoolExecutor() as pool:
        done = list(pool.map(lambda new: service.attempt("stations", "rename", "One", new), "AB"))
    assert sorted(one.returncode for one in done) == [0, 1]
    service.run("aircheck", play["id"], *record, "-o", tmp_path / "kept.wav")
    # The name's next bearer has no audio of that time.
    other = log(studio, "One")
    assert service.attempt("aircheck", other["id"], *record, "-o", tmp_path / "no.wav").returncode
    assert [row["plays"] for row in service.run("report", "--by", "station")] == [1, 1]
    service.run("stations", "add", "One", NOWHERE)
    with console(service) as site:
        edit = {"station": "AB"[done[0].returncode], "time_zone": "Asia/Tokyo"}
        assert site.ask("/v1/stations/One", json.dumps(edit), "PATCH").status == 409
    assert {row["time_zone"] for row in service.run("stations")} == {None}


def test_importing_our_own_list_changes_nothing(service, tmp_path):
    service.run("stations", "add", "@FM", NOWHERE, NOWHERE + "2", "--header", "A: b",
                "--field", "C=d")
    before = service.run("stations")
    (tmp_path / "list.csv").write_text(service.attempt("stations", "--format", "csv").stdout)
    service.run("stations", "import", tmp_path / "list.csv")
    assert service.run("stations") == before


def test_a_correction_invents_no_hearing(studio):
    service = studio.service
    studio.add("spot", spot())
    heard = log(studio, "One")
    log(studio, "One", start="2026-03-31T22:10:00Z")

    def heard_seconds():
        return service.run("report", "--by", "station")[0]["heard_seconds"]

    before = heard_seconds()
    [added] = service.run("plays", "add", "--station", "One", "--track", "spot",
                          "--from", "2026-03-31T22:05:00Z", "--to", "2026-03-31T22:05:12Z")
    assert (added["confidence"], heard_seconds()) == (None, before)
    service.run("plays", "delete", added["id"])
    [moved] = service.run("plays", "edit", heard["id"],
                          "--from", "2026-03-31T22:07:00Z", "--to", "2026-03-31T22:07:12Z")
    assert (moved["confidence"], heard_seconds()) == (None, approx(before, abs=0.02))
    with console(service) as site:
        assert json.loads(site.ask(f"/v1/plays/{moved['id']}/evidence").body) == {"evidence": None}


def test_a_new_spot_finds_its_past_airings(studio):
    for start in (START, "2026-02-01T23:59:50Z"):
        assert log(studio, "One", start=start) is None
    studio.add("spot", spot())
    wait_for(lambda: len(studio.service.run("report", "--track", "spot")) == 2)


def test_a_new_spot_is_found_in_air_that_was_not_logged_yet(studio, tmp_path):
    service, air = studio.service, mp3(join(talk(5), spot(), talk(40)))
    with (Radio(lambda request, _: request.stream(air, hold=True)) as radio,
          monitoring(service, tmp_path, radio.url, "--station", "One", "--no-describe")):
        wait_for(lambda: any(row["heard_until"] for row in service.run("stations")))
        assert service.run("report") == []
        studio.add("spot", spot())
    wait_for(lambda: service.run("report", "--track", "spot"))


def test_spots_outlast_their_airchecks_and_a_proof_says_what_it_lacks(studio, tmp_path):
    service, record = studio.service, ("--record", tmp_path / "airchecks")
    studio.add("spot", spot())
    play = log(studio, "One", *record)

    def age_and_record_on(days, start):
        for path in (tmp_path / "airchecks").rglob("20260331*"):
            os.utime(path, (time.time() - days * 86400,) * 2)
        service.run("monitor", studio.file(talk(5)), "--station", "One", "--start-time", start,
                    *record)
        return service.run("proof", *record, "-o", tmp_path / "proof.html")[0]["lacking_audio"]

    assert age_and_record_on(40, "2026-05-01T00:00:00Z") == 0
    assert [path.parent.name for path in (tmp_path / "airchecks").rglob("20260331*")] == ["spots"]
    service.run("aircheck", play["id"], *record, "-o", tmp_path / "spot.wav")
    [match] = service.run("identify", tmp_path / "spot.wav")[0]["matches"]
    assert match["offset_seconds"] == approx(play["offset_seconds"], abs=0.1)
    [kept] = (tmp_path / "airchecks").rglob("20260331*")
    os.truncate(kept, kept.stat().st_size // 2)
    assert age_and_record_on(40, "2026-05-02T00:00:00Z") == 1
    assert "were not recorded" in (tmp_path / "proof.html").read_text()
    assert age_and_record_on(100, "2026-05-03T00:00:00Z") == 1
    assert not kept.exists()


def test_a_cart_chunk_names_a_spot(service, tmp_path):
    def chunk(name, content):
        return name + struct.pack("<I", len(content)) + content

    cart = (b"0101" + b"Spring sale".ljust(64, b"\0") + b"Caf\xe9").ljust(2048, b"\0")
    (tmp_path / "7.wav").write_bytes(chunk(b"RIFF", b"WAVE" + b"".join([
        chunk(b"fmt ", struct.pack("<HHIIHH", 1, 1, RATE, 2 * RATE, 2, 16)), chunk(b"cart", cart),
        chunk(b"data", encoded(spot(), "-f", "s16le"))])))
    track = service.run("ingest", tmp_path / "7.wav")[0]["track"]
    assert (track["title"], track["artist"]) == ("Spring sale", "Café")


def test_a_deletion_that_another_play_covers_shows_in_its_history(studio):
    service = studio.service
    studio.add("spot", spot())
    studio.add("jingle", music(2, 5), "jingle")
    cover = log(studio, "One")
    [added] = service.run("plays", "add", "--station", "One", "--track", "jingle",
                          "--from", "2026-03-31T22:00:08Z", "--to", "2026-03-31T22:00:12Z")
    service.run("plays", "delete", added["id"], "--reason", "not ours")
    assert [(row["action"], row["reason"], row["before"]["id"])
            for row in service.run("plays", "history", cover["id"])] == [
        ("deleted", "not ours", added["id"])]
