"""Whole files, and sounds that are answered while they last."""

import json
import subprocess

import pytest

from air import RATE, encoded
from service import BIN, Service
from studio import Studio, about, join, music, talk, voice
from test_recordings import filtered


@pytest.fixture(scope="module")
def stock(tmp_path_factory):
    folder = tmp_path_factory.mktemp("scan")
    with Service(folder / "service") as service:
        studio = Studio(service, folder)
        for name, number in (("A", 2), ("B", 3), ("C", 5)):
            studio.add(name, music(number, 40), "music")
        studio.add("spot", join(music(23, 3), music(23, 17, -10, start=18) + voice(1, 17)))
        yield studio


def uses(rows):
    return [(row["track"]["id"], row["start_seconds"], row["end_seconds"]) for row in rows]


def test_a_mix_gives_its_uses_in_order_and_logs_nothing(stock):
    mix = stock.file(join(music(5, 20, start=25), music(2, 25), music(9, 20), music(5, 15),
                          talk(5)))
    rows = stock.service.run("scan", mix)
    assert uses(rows) == about(("C", 0, 20), ("A", 20, 45), ("C", 65, 80))
    assert (rows[0]["source"], rows[0]["offset_seconds"], rows[0]["coverage"]) == (
        str(mix), pytest.approx(10, abs=0.2), pytest.approx(0.5, abs=0.03))
    assert stock.service.run("stations") == stock.service.run("report") == []
    assert "nothing of the catalog" in stock.service.attempt("scan", stock.file(talk())).stderr


@pytest.mark.parametrize("filters, rate, semitones", [
    (f"asetrate={RATE}*1.4", 1.4, 6), (f"asetrate={RATE}*0.7", 0.7, -6), ("atempo=1.35", 1.35, 0),
    ("atempo=0.72", 0.72, 0), ("rubberband=pitch=1.335", 1, 5), ("rubberband=pitch=0.75", 1, -5)])
def test_a_wide_scan_finds_edits(stock, filters, rate, semitones):
    edit = filtered(music(3, 30), filters)
    [use] = stock.service.run("scan", "--wide", stock.file(join(talk(8), edit, talk(8))))
    assert uses([use]) == about(("B", 8, 8 + 30 / rate), tolerance=2)
    assert (use["rate"], use["pitch_semitones"]) == (pytest.approx(rate, abs=0.01),
                                                     pytest.approx(semitones, abs=1))


@pytest.mark.parametrize("sample_rate", [8000, 11025, 32000, 44100, 48000, 88200, 192000])
def test_a_wide_scan_takes_any_sample_rate(stock, sample_rate):
    path = stock.file(filtered(music(3, 20), f"asetrate={RATE}*1.35"))
    other = path.with_suffix(".flac")
    subprocess.run(["ffmpeg", "-v", "error", "-i", path, "-ar", str(sample_rate), other],
                   check=True)
    assert uses(stock.service.run("scan", "--wide", other)) == about(("B", 0, 15), tolerance=2)


def test_a_station_may_be_wide(studio, service):
    song = studio.add("B", music(3, 30), "music")
    air = studio.file(join(talk(8), filtered(song, f"asetrate={RATE}*1.3"), talk(8)))
    assert not any(row["track"] for row in service.run("monitor", air, "--station", "Plain"))
    [play] = [row for row in service.run("monitor", air, "--wide") if row["track"]]
    assert play["rate"] == pytest.approx(1.3, abs=0.01)
    assert service.run("stations", "add", "Wide", "http://127.0.0.1:9/a", "--wide")[0]["wide"]


@pytest.mark.parametrize("send", ["fingerprint", "audio"])
@pytest.mark.parametrize("form", ["wav", "mp3"])
def test_first_answers_while_the_pipe_is_still_open(stock, send, form):
    with subprocess.Popen([BIN / "barkprint", "identify", "--first", "--format", "json", "--send",
                           send, "-"], env=stock.service.env, stdin=subprocess.PIPE,
                          stdout=subprocess.PIPE, bufsize=0) as client:
        whole = encoded(music(2, 12, start=25), "-f", form)
        try:
            client.stdin.write(whole[:len(whole) // 4])
        except BrokenPipeError:
            pass
        assert client.wait(timeout=30) == 0
        answer = json.loads(client.stdout.read())
    assert answer["duration_seconds"] <= 1.5
    assert answer["matches"][0]["offset_seconds"] == pytest.approx(10, abs=0.1)


def test_first_listens_until_something_is_known(stock):
    [late] = stock.service.run("identify", "--first", stock.file(join(talk(20), music(3, 20))))
    assert 21 <= late["duration_seconds"] <= 27
    assert late["matches"][0]["offset_seconds"] == pytest.approx(-20, abs=0.1)
    [unknown] = stock.service.run("identify", "--first", stock.file(music(9, 16.5)))
    assert (unknown["matches"], unknown["duration_seconds"]) == ([], pytest.approx(16.5, abs=0.1))
    assert "too short" in stock.service.attempt("identify", "--first", stock.file(talk(0.4))).stderr


def test_first_does_not_take_a_spot_for_another_that_opens_alike(stock):
    stranger = join(music(23, 3), music(23, 17, -10, start=18) + voice(7, 17, "awb"))
    assert stock.service.run("identify", "--first", stock.file(stranger))[0]["matches"] == []
