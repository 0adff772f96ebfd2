"""Booked spots against aired ones."""

import re
import subprocess

import pytest

from air import RATE
from service import BIN, ROOT, Service
from studio import Studio, join, music, talk, voice

HEADER = "station,track,date,from,to,Campaign,Price\n"
BOOKINGS = [  # The air is heard from 09:00:00 to 09:03:00, and from 09:10:00 to 09:10:25.
    ("aired", "One,spring,2026-03-02,09:00:00,09:01:00,A,100"),  # It must take the second airing.
    ("aired", "one,spring,2026-03-02,09:00:00,09:00:30,A,100.50"),
    ("cut_short", "One,spring,2026-03-02,09:01:00,09:01:30,A,100"),
    ("missed", "One,spring,2026-03-02,09:02:00,09:02:30,B,7"),
    ("wrong_time", "One,summer,2026-03-02,09:00:00,09:00:30,B,7"),
    ("not_heard", "One,summer,2026-03-02,09:02:30,09:05:00,B,7"),
    ("not_heard", "One,spring,2026-03-02,09:10:00,09:10:20,B,7"),  # Our recording ends within it.
    ("not_heard", "Two,spring,2026-03-02,22:00:00,02:00:00,B,"),
]


@pytest.fixture(scope="module")
def logged(tmp_path_factory):
    folder = tmp_path_factory.mktemp("logged")
    with Service(folder / "service") as service:
        studio = Studio(service, folder)
        spring, summer = studio.add("spring", music(2, 20)), studio.add("summer", music(3, 20))
        service.run("tracks", "edit", "spring", "--field", "Advertiser=Acme")
        cut = spring[:len(spring) * 7 // 10]
        for start, parts in (("09:00", (talk(10), spring, talk(10), spring, talk(10), cut, talk(6),
                                        summer, talk(20), summer, talk(15), talk(15))),
                             ("09:10", (talk(11), cut))):
            service.run("monitor", studio.file(join(*parts)), "--station", "One", "--start-time",
                        f"2026-03-02T{start}+01:00")
        yield service


def reconcile(service, path, text, *flags, code=0, encoding="utf-8"):
    path.write_text(text, encoding)
    return service.run("reconcile", path, "--time-zone", "Europe/Berlin", *flags, code=code)


SHEET = HEADER + "".join(f"{row}\n" for _, row in BOOKINGS)


def test_each_booking_gets_its_verdict(logged, tmp_path):
    lines = reconcile(logged, tmp_path / "a.csv", SHEET)
    assert [(line["booking_line"], line["status"]) for line in lines] == [
        *enumerate((status for status, _ in BOOKINGS), 2), (None, "unbooked")]
    assert [line["play"] and round(line["play"]["start_seconds"], -1) for line in lines] == [
        40, 10, 70, None, 90, None, 10, None, 130]
    assert (lines[7]["window_end"], lines[7]["columns"]) == ("2026-03-03T02:00:00.000+01:00",
                                                             {"Campaign": "B"})
    lenient = reconcile(logged, tmp_path / "a.csv", SHEET, "--min-aired", 50,
                        "--max-shift-hours", 0)
    assert (lenient[2]["status"], lenient[4]["status"]) == ("aired", "missed")
    assert reconcile(logged, tmp_path / "a.csv", SHEET, "--tolerance-seconds",
                     70)[4]["status"] == "aired"


def test_another_version_is_told(studio, tmp_path):
    bed, words = music(3, 20, -8), voice(1, 20)
    studio.add("spot", bed + words)
    other = bed + join(words[:16 * RATE], voice(2, 4, "awb"))
    studio.service.run("monitor", studio.file(join(talk(), other, talk())), "--station", "One",
                       "--start-time", "2026-03-02T09:00+01:00")
    [line] = reconcile(studio.service, tmp_path / "a.csv", HEADER + "One,spot,2026-03-02,9am,10am")
    assert line["status"] == "wrong_version"


@pytest.mark.parametrize("lost_from, lost_to", [(8, 11), (7, 13), (5, 15)])
def test_a_hole_in_our_hearing_of_a_spot_is_not_the_stations(studio, tmp_path, lost_from, lost_to):
    spot = studio.add("spot", music(2, 20))
    for second, air in ((0, join(talk(10), spot[:lost_from * RATE])),
                        (10 + lost_to, join(spot[lost_to * RATE:], talk(), talk(), talk()))):
        studio.service.run("monitor", studio.file(air, f"{second}.wav"), "--station", "One",
                           "--start-time", f"2026-03-02T09:00:{second:02}+01:00")
    [line] = reconcile(studio.service, tmp_path / "a.csv", HEADER + "One,spot,2026-03-02,9am,9:01")
    assert line["status"] == "not_heard"


def test_the_tolerance_must_be_heard_too(logged, tmp_path):
    sheet = HEADER + "One,spring,2026-03-02,09:02:30,09:02:50"
    for seconds, status in ((0, "missed"), (60, "not_heard")):
        lines = reconcile(logged, tmp_path / "a.csv", sheet, "--max-shift-hours", 0,
                          "--tolerance-seconds", seconds)
        assert lines[0]["status"] == status


def test_totals_add_the_prices_up(logged, tmp_path):
    totals = reconcile(logged, tmp_path / "a.csv", SHEET, "--by", "campaign")
    assert [(one["value"], one["bookings"], one["aired"], one["unbooked"], one["booked_price"],
             one["aired_price"]) for one in totals] == [
        (None, 0, 0, 1, 0, 0), ("A", 3, 2, 0, 300.5, 200.5), ("B", 5, 0, 0, 28, 0)]
    days = reconcile(logged, tmp_path / "a.csv", SHEET + "One,spring,3 March 2026,9:00,10:00,B,5",
                     "--by", "Date")
    assert [(one["value"], one["bookings"], one["booked_price"]) for one in days] == [
        (None, 0, 0), ("2026-03-02", 8, 328.5), ("2026-03-03", 1, 5)]
    assert reconcile(logged, tmp_path / "a.csv", SHEET, "--by", "agency", code=1) == []
    mixed = SHEET.replace("100.50", "$1").replace(",7", ",7 €")
    totals = reconcile(logged, tmp_path / "a.csv", mixed, "--by", "station", code=1)
    assert {one["booked_price"] for one in totals} == {None}


def test_a_sheet_as_excel_saves_it_gives_the_same(logged, tmp_path):
    saved = SHEET.replace(",", ";").replace("2026-03-02", "02.03.26").replace("\n", "\r\n")
    assert reconcile(logged, tmp_path / "b.csv", saved.replace("station", "Station"),
                     encoding="utf-16") == reconcile(logged, tmp_path / "a.csv", SHEET)


def test_a_bad_row_is_named_and_the_others_are_checked(logged, tmp_path):
    (tmp_path / "a.csv").write_text(f"""{HEADER}{BOOKINGS[0][1]}
One,sprung,2026-03-02,09:00,10:00
One,spring,02/03/2026,09:00,10:00
One,spring,2026-03-02,09:00,
One,spring,2026-03-29,02:10,02:50
""")
    done = logged.attempt("reconcile", tmp_path / "a.csv", "--time-zone", "Europe/Berlin")
    assert done.returncode == 1 and re.search(r"2 +aired", done.stdout)
    assert re.search(r"line 3.*sprung.*line 4.*--date-order.*line 5.*to.*line 6.*skip", done.stderr,
                     re.DOTALL)


def test_the_manuals_lines_work(logged, tmp_path):
    manual = (ROOT / "docs/bookings.md").read_text()
    (tmp_path / "bookings.csv").write_text(re.search(r"```csv\n(.*?)```", manual, re.DOTALL)[1])
    script = "".join(re.findall(r"```sh\n(.*?)```", manual, re.DOTALL))
    printed = subprocess.check_output(["bash", "-ec", script], cwd=tmp_path, text=True,
                                      env={**logged.env, "PATH": f"{BIN}:/usr/bin:/bin"})
    assert "Spring sale,2,1,0,0,0,0,1,0,160.00,120.00" in printed
    assert "4 airings" in (tmp_path / "acme.html").read_text()
