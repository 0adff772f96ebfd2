"""Filters, totals, forms and proofs."""

import base64
import csv
import io
import re

import pytest
from pytest import approx

from air import RATE
from service import ROOT, Service
from studio import Studio, join, music, talk

TITLE = '=<script>"Spring"; sale</script>'


@pytest.fixture(scope="module")
def logged(tmp_path_factory):
    """Each station airs the advert whole, the song, and the advert's first half."""
    folder = tmp_path_factory.mktemp("logged")
    with Service(folder / "service") as service:
        studio = Studio(service, folder)
        spot, song = studio.add("spot", music(3, 20)), studio.add("song", music(5, 30), "music")
        service.run("tracks", "edit", "spot", "--title", TITLE, "--field", "Advertiser=Acme")
        service.run("stations", "add", "Tokyo", "http://127.0.0.1:9/", "--time-zone", "Asia/Tokyo",
                    "--field", "ServiceName=Ours", "--field", "TransmissionCategory=B")
        air = studio.file(join(talk(10), spot, song, talk(), spot[:10 * RATE], talk()))
        for name, start in (("One", "02T05:59:00Z"), ("Two", "02T23:59:00Z"),
                            ("Tokyo", "04T12:00:00Z")):
            service.run("monitor", "-", "--station", name, "--start-time", f"2026-03-{start}",
                        "--record", folder / "airchecks", stdin=air.read_bytes())
        service.env["TZ"] = "UTC"
        yield service


@pytest.mark.parametrize("flags, plays", [
    ("--track spot --track song", 9), ("--station One --station Two --type advert", 4),
    ("--field advertiser=ACME", 6), ("--field Advertiser=Other", 0), ("--field Advertiser=", 3),
    ("--track spot --min-aired 90", 3), ("--station One --station Tokyo --min-aired 90", 4)])
def test_every_total_agrees_with_the_filtered_list(logged, flags, plays):
    assert len(logged.run("report", *flags.split())) == plays
    for by in ("track", "station", "track-station", "day", "daypart"):
        totals = logged.run("report", *flags.split(), "--by", by)
        assert sum(row["plays"] for row in totals) == plays


def test_days_and_dayparts_are_local(logged):
    def totals(by, *flags):
        return {row[by]: row["plays"] for row in logged.run("report", "--by", by, *flags)}

    assert totals("day") == {"2026-03-02": 5, "2026-03-03": 1, "2026-03-04": 3}
    assert totals("day", "--time-zone", "Asia/Tokyo")["2026-03-03"] == 3
    assert totals("daypart", "--dayparts", "22:00,6:00") == {"06:00-22:00": 4, "22:00-06:00": 5}
    assert "noon" in logged.attempt("report", "--by", "daypart", "--dayparts", "noon").stderr


def test_the_manuals_form_is_filled(logged, tmp_path):
    form = re.search(r"```text\n(.*?)```", (ROOT / "docs/forms.md").read_text(), re.DOTALL)[1]
    (tmp_path / "own").write_text(form + "Time = {start:%H:%M}\nTitle = {title}", "utf-16")
    done = logged.attempt("report", "--form", tmp_path / "own", "--type", "advert", "--min-aired",
                          90, "--from", "2026-03-04")
    assert done.returncode == 1 and "Publisher" in done.stderr
    assert "(spot) on Tokyo: no Work" in done.stderr  # It has a title, but no artist.
    none = logged.attempt("report", "--form", tmp_path / "own", "--from", "2026-04")
    assert none.returncode == 0 and "no play that fits" in none.stderr
    assert list(csv.reader(io.StringIO(done.stdout), delimiter=";")) == [
        ["Date", "Work", "Length", "Publisher", "Time", "Title"],
        ["04.03.2026", f" - {TITLE}", "00:20", "", "21:00", f"'{TITLE}"]]


def test_a_form_and_a_proof_take_the_period_in_each_stations_zone(logged, tmp_path):
    """Tokyo's plays start at 21:00 by its clocks, which is 12:00 by this machine's."""
    (tmp_path / "own").write_text("Station = {station}\nTime = {start:%H:%M}\n")
    evening = ("--from", "2026-03-04 20:00", "--to", "2026-03-04 22:00", "--track", "song")
    form = ("report", "--form", tmp_path / "own")
    assert logged.attempt(*form, *evening).stdout == "Station,Time\nTokyo,21:00\n"
    noon = ("--from", "2026-03-04 11:00", "--to", "2026-03-04 13:00")
    assert logged.attempt(*form, *noon).stdout == "Station,Time\n"
    assert logged.run("proof", *evening, "--output", tmp_path / "a.html")[0]["airings"] == 1
    assert "20:00:00 JST" in (tmp_path / "a.html").read_text()


@pytest.mark.parametrize("line", ["Title = {titel}", "Title = {title", "Title", "@separator ;",
                                  "Length = {duration:ss}", "Own = {field}", "@type opera"])
def test_a_bad_form_names_its_line(logged, tmp_path, line):
    (tmp_path / "own").write_text(f"Station = {{station}}\n{line}\n")
    done = logged.attempt("report", "--form", tmp_path / "own")
    assert (done.returncode, done.stdout) == (1, "") and "line 2" in done.stderr


@pytest.mark.parametrize("name, column, value", [
    ("suisa", "Sendedauer", "00:00:30"), ("soundexchange", "NAME_OF_SERVICE", "Ours"),
    ("cue-sheet", "Usage", "Foreground")])
def test_a_shipped_form_lists_what_lacks_until_it_is_added(logged, tmp_path, name, column, value):
    flags = ("report", "--form", name, "--station", "Tokyo", "--output", tmp_path / "form.csv")
    done = logged.attempt(*flags)
    assert done.returncode == 1 and '1 play of "song" (song) on Tokyo: no ' in done.stderr
    logged.run("tracks", "edit", "song", "--artist", "A", "--composer", "C", "--label", "L",
               "--field", "Publisher=P", "--field", "OwnRecording=nein")
    logged.run(*flags, "--details", "latest")
    [row] = csv.DictReader(io.StringIO((tmp_path / "form.csv").read_text()))
    assert row[column] == value


def test_a_proof_holds_every_airing_with_its_audio_and_no_path(logged, tmp_path):
    def proof(*flags):
        logged.run("proof", "--field", "Advertiser=Acme", "--output", tmp_path / "a.html", *flags)
        return (tmp_path / "a.html").read_text()

    def embedded(kind):
        return [base64.b64decode(text) for text in re.findall(f'data:{kind}.*?,(.*?)"', page)]

    first = logged.run("report", "--track", "spot")[0]
    logged.run("plays", "edit", first["id"], "--from", "2026-03-02T05:59:10.2Z",
               "--reason", "<why>")
    page = proof("--record", logged.folder.parent / "airchecks")
    assert "6 airings" in page and "21:00:10 JST" in page
    assert page.count("A person edited") == 1 and "<why>" not in page and "<script" not in page
    assert len(embedded("image")) == len(embedded("audio")) == 6
    assert str(logged.folder.parent) not in page + str(embedded("image"))
    [answer] = logged.run("identify", "-", stdin=embedded("audio")[2])
    assert answer["matches"][0]["track"]["id"] == "spot"
    assert len(embedded("audio")[2]) == approx(24 * 6000, rel=0.05)
    page = proof("--max-evidence", 2)
    assert (len(embedded("image")), embedded("audio"), page.count("%<td>")) == (2, [], 6)
