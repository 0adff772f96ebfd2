"""Unknown air that repeats: listing it, hearing it and naming it."""

import csv
import io
from contextlib import ExitStack

import numpy as np
import pytest
from pytest import approx

import distortions as fx
from air import plays
from cluster import NatsServer
from distortions import RATE
from media import best, song
from service import Service
from sound_channels import at_level
from together import agree

START = ("--start-time", "2026-03-02T08:00:00Z")
UTC = ("--tz", "UTC")
ADVERT = [("one", 12, 32), ("one", 86, 106), ("two", 30.4, 50.4)]
JINGLE = [("one", 62, 68), ("two", 10, 16)]


def music(number, start, seconds):
    return at_level(fx.decode(song(number))[start * RATE:int((start + seconds) * RATE)], -22)


@pytest.fixture(scope="module")
def stations(tmp_path_factory):
    """one.mp3 and two.mp3, which air an advert and a jingle, and also the same tone and silence."""
    rng = np.random.default_rng(1)
    advert = fx.mixed(fx.speech(20, rng)[:20 * RATE], music(9, 20, 20), 8)
    jingle = music(11, 10, 6)
    tone = np.sin(np.arange(12 * RATE) * 2 * np.pi * 997 / RATE) / 10
    silence = np.zeros(6 * RATE)
    folder = tmp_path_factory.mktemp("stations")
    fx.write_wav(folder / "advert.wav", advert)
    for name, ratio, parts in (
            ("one", 3, [music(4, 10, 12), advert, music(2, 10, 30), jingle, tone, silence, advert,
                        music(6, 10, 12)]),
            ("two", 8, [music(7, 10, 10), jingle, music(8, 10, 14.4), advert, music(14, 10, 10),
                        silence, tone, music(2, 10, 30)])):
        fx.ffmpeg("-f", "f32le", "-ar", RATE, "-i", "-", "-filter_complex", fx.radio_graph(ratio),
                  "-b:a", "32k", folder / f"{name}.mp3",
                  stdin=np.concatenate(parts).astype(np.float32).tobytes())
    return folder


def listen(service, stations, recordings, *flags):
    service.run("ingest", recordings / "two.flac")
    for name in ("one", "two"):
        service.run("monitor", stations / f"{name}.mp3", *START, *flags)


@pytest.fixture(scope="module")
def heard(tmp_path_factory, stations, recordings):
    """A service that has monitored both, for tests that change nothing."""
    with Service(tmp_path_factory.mktemp("heard")) as service:
        listen(service, stations, recordings, "--record", service.folder / "airchecks")
        yield service


def second_of(time):
    minutes, seconds = time[14:23].split(":")
    return approx(60 * int(minutes) + float(seconds), abs=0.7)


def spans(airings):
    return [(airing["station"], second_of(airing["start_time"]), second_of(airing["end_time"]))
            for airing in sorted(airings, key=lambda one: (one["station"], one["start_time"]))]


def repeats(service, *flags):
    return service.run("repeats", "list", *UTC, *flags)


def plays_of(service, title):
    return spans(play for play in service.run("report", "--kind", "play", *UTC)
                 if play["track"]["title"] == title)


def test_only_what_is_unknown_and_repeats_is_listed_the_most_aired_first(heard):
    advert, jingle = repeats(heard)
    assert (spans(advert["airings"]), spans(jingle["airings"])) == (ADVERT, JINGLE)
    assert (advert["airing_count"], advert["stations"]) == (3, ["one", "two"])
    assert advert["duration_seconds"] == approx(20, abs=0.7)
    assert advert["id"] in [airing["id"] for airing in advert["airings"]]


def test_the_list_can_be_narrowed(heard):
    advert, _ = repeats(heard)
    assert repeats(heard, "--min-airings", 3) == repeats(heard, "--min-seconds", 10) == [advert]
    assert [spans(one["airings"]) for one in repeats(heard, "--station", "one")] == [ADVERT[:2]]
    assert repeats(heard, "--station", "two") == repeats(heard, "--from", "2026-03-03") == []
    assert [spans(one["airings"]) for one in repeats(heard, "--to", "2026-03-02 08:01")] == [
        [ADVERT[0], ADVERT[2]]]


def test_tables_and_spreadsheets(heard):
    advert, jingle = repeats(heard)
    done = heard.attempt("repeats", "list")
    assert [line.split()[:2] for line in done.stdout.splitlines()] == [
        ["ID", "AIRINGS"], [advert["id"], "3"], [jingle["id"], "2"]]
    assert "2 repeats" in done.stderr
    table = heard.attempt("repeats", "list", "--airings", "--format", "csv", *UTC).stdout
    assert spans(row for row in csv.DictReader(io.StringIO(table))
                 if row["repeat"] == advert["id"]) == ADVERT


def test_any_airing_can_be_heard(heard, service, stations, tmp_path):
    service.run("ingest", stations / "advert.wav")
    for airing in repeats(heard)[0]["airings"]:
        [saved] = heard.run("repeats", "hear", airing["id"], "--record", heard.folder / "airchecks",
                            "--output", tmp_path / "heard.wav")
        assert (saved["seconds"], saved["missing_seconds"]) == (approx(20, abs=0.7), 0)
        assert best(service.run("identify", saved["output"])[0]) == ("advert", approx(0, abs=0.7))
    done = heard.attempt("repeats", "hear", airing["id"], "--record", tmp_path, "--output",
                         tmp_path / "none.wav")
    assert done.returncode == 1 and "holds no audio" in done.stderr
    assert not (tmp_path / "none.wav").exists()


def test_naming_fills_in_past_plays_and_finds_later_ones(service, stations, recordings):
    listen(service, stations, recordings)
    advert, jingle = repeats(service)
    name = ("repeats", "name", advert["id"], "--type", "advert", *UTC)
    added = service.run(*name, "--title", "Sale", "--field", "Client=Ünal & Co")
    assert spans(added) == plays_of(service, "Sale") == ADVERT
    assert {play["change"] for play in added} == {"added"}
    [track] = service.run("tracks", "list", "--type", "advert")
    assert (track["title"], track["fields"]) == ("Sale", {"Client": "Ünal & Co"})
    assert [spans(one["airings"]) for one in repeats(service)] == [JINGLE]

    log = service.run("report")
    assert service.run(*name, "--title", "Winter sale") == [] and service.run("report") == log
    assert [(one["id"], one["title"]) for one in service.run("tracks", "list", "--type", "advert")
            ] == [(track["id"], "Winter sale")]

    service.run("repeats", "name", jingle["id"], "--title", "Ident", "--station", "two")
    assert plays_of(service, "Ident") == JINGLE[1:]
    service.kill()
    service.start()
    assert best(service.run("identify", stations / "advert.wav")[0])[0] == "Winter sale"
    later = service.run("monitor", stations / "one.mp3", "--station", "three")
    assert [play[0] for play in plays(later)] == ["Winter sale", "two", "Ident", "Winter sale"]


def test_a_repeat_can_be_trimmed_and_a_second_name_is_warned_of(service, stations, recordings):
    listen(service, stations, recordings)
    first, second, _ = (airing["id"] for airing in repeats(service)[0]["airings"])
    service.run("repeats", "name", first, "--title", "Sale", "--trim-start", 3, "--trim-end", 2)
    assert plays_of(service, "Sale") == [(name, start + 3, end - 2) for name, start, end in ADVERT]
    done = service.attempt("repeats", "name", second, "--title", "Another")
    assert 'was logged as "Sale"' in done.stderr


def test_what_cannot_be_done_says_why_and_changes_nothing(heard):
    before = heard.run("tracks", "list"), heard.run("report")
    advert = repeats(heard)[0]["id"]
    mistyped = advert[:-1] + ("0" if advert[-1] != "0" else "1")
    for code, cause, *arguments in (
            (2, "--title", "name", advert),
            (1, "no repeat or airing", "name", mistyped, "--title", "a"),
            (1, "no repeat or airing", "hear", "-" * 24, "--record", heard.folder),
            (1, "must leave", "name", advert, "--title", "a", "--trim-start", 19.5),
            (1, "another track", "name", advert, "--title", "a", "--id", before[0][0]["id"]),
            (1, "nothing was logged", "name", advert, "--title", "a", "--station", "none"),
            (1, "nothing was logged", "list", "--station", "none")):
        done = heard.attempt("repeats", *arguments)
        assert (done.returncode, cause in done.stderr) == (code, True), done.stderr
    assert (heard.run("tracks", "list"), heard.run("report")) == before


def test_a_server_without_air(service, tmp_path):
    assert repeats(service) == []
    with Service(tmp_path / "forgetful", "--keep-days", 0) as forgetful:
        done = forgetful.attempt("repeats", "list")
        assert done.returncode == 1 and "--keep-days" in done.stderr


def test_a_reader_may_list_and_only_an_admin_may_name(stations, recordings, tmp_path):
    (tmp_path / "tokens").write_text("read reader\nmonitor listener\nadmin boss\n")
    with Service(tmp_path / "service", "--tokens", tmp_path / "tokens") as service:
        service.env["BARKPRINT_TOKEN"] = "boss"
        listen(service, stations, recordings)
        advert = service.run("repeats", "list", BARKPRINT_TOKEN="reader")[0]
        name = ("repeats", "name", advert["id"], "--title", "Sale")
        service.run(*name, code=1, BARKPRINT_TOKEN="listener")
        assert len(service.run("tracks", "list")) == 1 and len(service.run(*name)) == 3


def test_a_repeat_is_heard_listed_and_named_on_different_nodes(stations, tmp_path):
    with NatsServer(tmp_path / "nats") as nats, ExitStack() as stack:
        def join(name):
            return stack.enter_context(Service(tmp_path / name, "--nats", nats.url))
        one, two = join("one"), join("two")
        one.run("monitor", stations / "one.mp3", *START)
        two.run("monitor", stations / "two.mp3", *START)
        listed = repeats(one)
        assert repeats(two) == listed and spans(listed[0]["airings"]) == ADVERT
        two.run("repeats", "name", listed[0]["id"], "--title", "Sale")
        late = join("late")
        catalog, _ = agree([one, two, late])
        assert [track["title"] for track in catalog] == ["Sale"]
        assert plays_of(late, "Sale") == ADVERT
        assert best(one.run("identify", stations / "advert.wav")[0])[0] == "Sale"
