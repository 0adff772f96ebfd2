"""Watermarks in files, in the log and in the reports."""

import json
import re
import subprocess

import numpy as np
import pytest
from pytest import approx

import distortions as fx
from air import RATE, Radio, in_turn, log_after, mp3
from media import cut
from service import BIN, ROOT, Service
from studio import join, music, talk, voice
from web import console

START = ("--station", "One", "--start-time", "2026-03-02T09:00:00Z")
SAMPLES = ROOT / "tests/fixtures/marks1"


@pytest.fixture
def key(service, tmp_path):
    service.run("mark", "key", "--output", tmp_path / "key")
    return tmp_path / "key"


def ids(service, key, path, *flags):
    [line] = service.run("mark", "read", path, "--key", key, *flags)
    return [mark["id"] for mark in line["marks"]]


def probe(path):
    return json.loads(subprocess.check_output(
        ["ffprobe", "-v", "error", "-show_format", "-show_streams", "-of", "json", path]))


def test_a_key_is_private_and_never_replaced(service, key):
    text = key.read_text()
    assert key.stat().st_mode & 0o777 == 0o600
    assert "exists" in service.attempt("mark", "key", "--output", key).stderr
    key.write_text(text[:-9])
    done = service.attempt("mark", "read", key, "--key", key)
    assert done.returncode == 1 and "no key" in done.stderr and text[30:50] not in done.stderr


def test_what_is_left_out_is_told(service, key, tmp_path):
    one, two = cut(tmp_path / "a.wav", 3, 10, 10), tmp_path / "a.m4a"
    fx.ffmpeg("-i", one, "-map", 0, "-map", 0, two)
    for command in (("read", two), ("add", two, "--id", 1, "--output", tmp_path / "b.wav")):
        assert "only the default one" in service.attempt("mark", *command, "--key", key).stderr
    assert "no mark of this key" in service.attempt("ingest", one, "--mark-key", key).stderr
    assert "no key" in service.attempt("mark", "read", two, "--key", one).stderr


def test_a_mark_of_the_first_version_is_read(tmp_path):
    assert ids(Service(tmp_path), SAMPLES / "sample.key", SAMPLES / "marked.mp3") == ["c0ffee01"]


@pytest.mark.parametrize("name, flags", [
    ("a.wav", "-ac 6 -c:a pcm_s24le"), ("a.flac", "-ar 96000 -ac 1"), ("a.mp3", "-ar 48000")])
def test_a_copy_keeps_length_channels_and_tags(service, key, tmp_path, name, flags):
    host = cut(tmp_path / name, 3, 10, 12, "-metadata", "title=Füße", *flags.split())
    copy = tmp_path / f"marked {name}"
    service.run("mark", "add", host, "--id", "0x2A", "--key", key, "--output", copy)
    before, after = probe(host), probe(copy)
    for detail in ("codec_name", "channels", "sample_rate", "duration_ts"):
        assert after["streams"][0][detail] == before["streams"][0][detail]
    assert "Füße" in after["format"]["tags"].values()
    assert (ids(service, key, copy), ids(service, key, host)) == (["0000002a"], [])
    done = service.attempt("mark", "add", copy, "--id", "2b", "--key", key, "--output", host)
    assert "already has the mark 0000002a" in done.stderr and probe(host) == before


@pytest.mark.parametrize("name, tail", [
    ("a.mp3", bytes(2000)), ("a.flac", b"TAG" + bytes(125)),
    ("a.mp3", b"LYRICSBEGININD0000210000021LYRICS200TAG" + bytes(125))],
    ids=["padding", "id3v1", "lyrics3"])
def test_what_follows_the_last_frame_is_no_damage(service, key, tmp_path, name, tail):
    host = cut(tmp_path / name, 3, 10, 10)
    host.write_bytes(host.read_bytes() + tail)
    [line] = service.run("mark", "add", host, "--id", 1, "--key", key, "-o", tmp_path / "b.wav")
    assert line["duration_seconds"] == approx(10, abs=0.05)


@pytest.mark.parametrize("name", ["a.ogg", "a.opus", "a.mp3"])
def test_a_copy_does_not_hide_a_hole(service, key, tmp_path, name):
    host = cut(tmp_path / name, 3, 10, 10)
    data = host.read_bytes()
    host.write_bytes(data[:len(data) // 2] + bytes(3000) + data[len(data) // 2 + 3000:])
    done = service.attempt("mark", "add", host, "--id", 1, "--key", key, "-o", tmp_path / "b.wav")
    assert done.returncode == 1 and "damaged" in done.stderr


def test_what_cannot_carry_a_mark_is_refused(service, key, tmp_path):
    for samples in (np.zeros(20 * RATE), music(3, 0.2)):
        fx.write_wav(tmp_path / "a.wav", samples, RATE)
        done = service.attempt("mark", "add", tmp_path / "a.wav", "--id", 1, "--key", key,
                               "--output", tmp_path / "b.wav")
        assert done.returncode == 1 and "too short or too sparse" in done.stderr
    assert not list(tmp_path.glob("b.wav*"))


@pytest.mark.parametrize("method", ["imf", "chirp"])
def test_the_papers_methods(service, key, tmp_path, method):
    host, copy = cut(tmp_path / "a.wav", 3, 10, 21), tmp_path / "b.mp3"
    service.run("mark", "add", host, "--id", "c5", "--key", key, "-o", copy, "--method", method)
    original = ("--original", host) if method == "imf" else ()
    assert ids(service, key, copy, "--method", method, *original) == ["000000c5"]


def copies(studio, key, samples, *marks):
    for mark in marks:
        path = studio.folder / f"{mark}.wav"
        studio.service.run("mark", "add", studio.file(samples), "--id", mark, "--key", key,
                           "--output", path)
        yield path


def test_the_mark_decides_which_copy_aired(studio, key, tmp_path):
    service, spot = studio.service, music(3, 20, -8) + voice(1, 20)
    studio.add("plain", spot)
    a, b, unknown = copies(studio, key, spot, "a", "b", "c")
    [other] = copies(studio, key, music(5, 20), "d")
    for name, path, flags in (("a", a, ("--mark-key", key)), ("b", b, ("--field", "Mark=B")),
                              ("other", other, ("--field", "mark=c"))):
        service.run("ingest", path, "--id", name, "--type", "advert", *flags)
    a, b, unknown = (fx.decode(path, RATE) for path in (a, b, unknown))
    air = join(talk(), b, a, talk(), spot, talk(), unknown, talk())
    heard = studio.file(fx.filtered(air, fx.radio_graph(), RATE))

    def plays(*flags):
        return [(play["track"]["id"], play["marks"])
                for play in service.run("report", "--kind", "play", *flags)]

    service.run("monitor", heard, *START)
    assert [marks for _, marks in plays()] == [[]] * 4
    service.run("monitor", heard, *START, "--mark-key", key)
    expected = [("b", ["0000000b"]), ("a", ["0000000a"]), ("plain", []), ("plain", ["0000000c"])]
    assert plays() == expected
    service.run("lookback")
    service.run("monitor", heard, *START)
    assert plays() == expected and plays("--mark", "A") == expected[1:2]
    assert service.run("report", "--mark", "b", "--by", "day")[0]["plays"] == 1

    for track, mark, start, status in (
            ("plain", "b", 15, "aired"), ("a", "", 15, "wrong_version"), ("a", "", 70, "aired"),
            ("plain", "e", 105, "wrong_version"), ("other", "", 105, "missed")):
        window = ",".join(f"09:{at // 60:02}:{at % 60:02}" for at in (start - 9, start + 9))
        (tmp_path / "a.csv").write_text(
            f"station,track,date,from,to,Mark\nOne,{track},2026-03-02,{window},{mark}")
        assert service.run("reconcile", tmp_path / "a.csv", "--tz", "UTC")[0]["status"] == status
    for mark, unbooked in (("", ["b", "a", "plain"]), ("a", ["a", "plain"])):
        (tmp_path / "a.csv").write_text(
            f"station,track,date,from,to,mark\nOne,plain,2026-03-02,09:01,09:01:20,{mark}")
        verdicts = service.run("reconcile", tmp_path / "a.csv", "--tz", "UTC")
        assert [one["track"] for one in verdicts if one["status"] == "unbooked"] == unbooked
    with console(service) as site:
        listed = json.loads(site.ask("/v1/plays?mark=a").body)["plays"]
    assert [play["marks"] for play in listed] == [["0000000a"]]
    service.run("proof", "--mark", "a", "--output", tmp_path / "a.html")
    assert "mark 0000000a" in (tmp_path / "a.html").read_text()
    service.run("plays", "delete", service.run("report", "--mark", "b")[0]["id"])
    service.run("lookback")
    assert plays() == expected[1:]


def test_a_song_does_not_get_the_mark_of_a_spot_over_it(studio, key):
    song = studio.add("song", music(7, 30), "music").copy()
    [spot] = copies(studio, key, studio.add("spot", music(3, 12, -8) + voice(1, 12)), "a")
    song[10 * RATE:22 * RATE] *= 0.2
    song[10 * RATE:22 * RATE] += fx.decode(spot, RATE)[:12 * RATE]
    log = studio.service.run("monitor", studio.file(join(talk(5), song)), "--mark-key", key)
    assert {play["track"]["id"]: play["marks"] for play in log if play["track"]} == {
        "song": [], "spot": ["0000000a"]}


def test_a_live_stream_is_read(studio, key, tmp_path):
    song = studio.add("song", music(5, 20), "music")
    [marked] = copies(studio, key, song, "5")
    data = mp3(join(talk(5), fx.decode(marked, RATE), talk(10)))
    with Radio(in_turn(data)) as radio:
        log = log_after(studio.service, tmp_path, radio, 2, "/live", "--mark-key", key)
    [play] = [segment for segment in log if segment["track"]]
    assert (play["marks"], play["coverage"]) == (["00000005"], approx(1, abs=0.1))


def test_the_manuals_lines_work(studio):
    script = re.search(r"```sh\n(.*?)```", (ROOT / "docs/marks.md").read_text(), re.DOTALL)[1]
    before, after = script.split("barkprint monitor")
    studio.file(music(3, 20), "spot.wav")
    printed = subprocess.check_output(
        ["bash", "-ec", f"{before}ffmpeg -v error -i spot-a.wav air.mp3\nbarkprint monitor{after}"],
        cwd=studio.folder, text=True, env={**studio.service.env, "PATH": f"{BIN}:/usr/bin:/bin"})
    assert re.search("spot-a .* mark 000000a1", printed.splitlines()[-1])
