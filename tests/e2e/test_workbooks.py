"""Workbooks that we read and write, and the limits of tables."""

import csv
import datetime
import zipfile

import openpyxl
import pytest
from openpyxl.utils.datetime import CALENDAR_MAC_1904

from service import Service
from studio import Studio, join, music, talk

TITLE = "=1+1 Füße _x0041_"
ZONE = ("--time-zone", "Europe/Berlin")


def workbook(*rows):
    book = openpyxl.Workbook()
    book.active.append(["Notes come first"])
    sheet = book.create_sheet()
    for row in rows:
        sheet.append(row)
    return book


def rows_of(path):
    header, *rows = openpyxl.load_workbook(path).active.iter_rows()
    return [{name.value: cell for name, cell in zip(header, row)} for row in rows]


@pytest.fixture(scope="module")
def logged(tmp_path_factory):
    folder = tmp_path_factory.mktemp("logged")
    with Service(folder / "service") as service:
        studio, spot = Studio(service, folder), music(3, 20)
        workbook(["Path", "ID", "Code"], [str(studio.file(spot)), 4006381333931, "007"]).save(
            folder / "a.xlsx")
        service.run("ingest", "--manifest", folder / "a.xlsx", "--title", TITLE)
        service.run("monitor", studio.file(join(talk(10), spot, talk())), "--station", "One",
                    "--start-time", "2026-03-02T09:00+01:00")
        yield service


def test_a_report_has_real_dates_and_numbers_and_text_stays_text(logged, tmp_path):
    logged.run("report", "--kind", "play", *ZONE, "--format", "xlsx", "-o", tmp_path / "a.xlsx")
    [row] = rows_of(tmp_path / "a.xlsx")
    assert (row["title"].value, row["title"].data_type) in (
        (TITLE, "s"), (TITLE.replace("_x", "_x005F_x"), "s"))  # It unescapes only shared strings.
    assert (row["Code"].value, row["track_id"].value) == ("007", "4006381333931")
    assert row["date"].value == datetime.datetime(2026, 3, 2) and row["time"].value.hour == 9
    start = row["start_time"].value - datetime.datetime(2026, 3, 2, 9)
    assert (round(start.total_seconds()), row["start_time_offset"].value) == (10, "+01:00")
    assert row["duration"].value.total_seconds() == pytest.approx(row["duration_seconds"].value)
    assert row["coverage"].value == pytest.approx(1, abs=0.05)


@pytest.mark.parametrize("flags", ["--by track", "--by station", "--by day", "--by daypart",
                                   "--by track-station", "--form cue-sheet --type other"])
def test_a_workbook_has_the_rows_of_the_csv_file(logged, tmp_path, flags):
    for name in ("a.csv", "a.xlsx"):
        logged.attempt("report", *flags.split(), "--output", tmp_path / name)
    text = (tmp_path / "a.csv").read_text()
    header, *rows = csv.reader(text.removeprefix("\ufeff").splitlines())
    sheet = list(openpyxl.load_workbook(tmp_path / "a.xlsx").active.values)
    assert text[0] == "\ufeff" and list(sheet[0][:len(header)]) == header
    assert len(sheet) == len(rows) + 1


@pytest.mark.parametrize("from_1904", [False, True])
def test_bookings_with_excels_own_dates_and_times(logged, tmp_path, from_1904):
    book = workbook(["Station", "Track", "Date", "From", "To", "Price"],
                    ["One", 4006381333931, datetime.date(2026, 3, 2), datetime.time(9),
                     datetime.timedelta(hours=26), 1.125])
    if from_1904:
        book.epoch = CALENDAR_MAC_1904
    book.save(tmp_path / "a.xlsx")
    command = ("reconcile", tmp_path / "a.xlsx", *ZONE)
    assert logged.run(*command, "--by", "station")[0]["aired_price"] == 1.13
    logged.run(*command, "--format", "xlsx", "--output", tmp_path / "b.xlsx")
    [row] = rows_of(tmp_path / "b.xlsx")
    assert (row["status"].value, row["window_end"].value) == (
        "aired", datetime.datetime(2026, 3, 3, 2))
    assert row["Price"].value == 1.125


def test_stations_are_imported_from_the_one_visible_sheet(logged, tmp_path):
    book = workbook(["Name", "URL"], [104.6, "http://127.0.0.1:9/"])
    copy = book.copy_worksheet(book.worksheets[1])
    book.save(tmp_path / "a.xlsx")
    assert "both" in logged.attempt("stations", "import", tmp_path / "a.xlsx").stderr
    copy.sheet_state = "hidden"
    book.save(tmp_path / "a.xlsx")
    assert logged.run("stations", "import", tmp_path / "a.xlsx")[0]["station"] == "104.6"


def test_what_is_too_large_or_damaged_is_refused(logged, tmp_path):
    def refusal():
        done = logged.attempt("ingest", "--manifest", path)
        assert done.returncode == 1
        return done.stderr

    path = tmp_path / "table"
    path.write_text("path\n" + "a" * 100_001)
    assert "a cell in line 2" in refusal()
    with path.open("w") as file:
        file.truncate(300_000_000)
    assert "100 MB" in refusal()
    workbook(["path"]).save(path)
    path.write_bytes(path.read_bytes()[:2000])
    assert "damaged" in refusal()
    with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive:
        archive.writestr("_rels/.rels", b" " * 301_000_000)
    assert "unpacks to more" in refusal()


@pytest.mark.parametrize("command", ["report", "tracks list"])
def test_a_workbook_needs_a_file(logged, command):
    assert logged.attempt(*command.split(), "--format", "xlsx").returncode == 2
