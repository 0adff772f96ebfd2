"""Peaks and carriers from end to end: old data, the index's files, and what people are shown."""

import csv
import tarfile
from xml.etree import ElementTree

import numpy as np
import pytest
from pytest import approx
from scipy.io import wavfile

import distortions as fx
from air import plays
from clips import hall
from make_fixtures import tune
from media import best, cut, song
from service import ROOT, Service, wait_for

FAST = ("--effort", "fast")


def found(service, *clips):
    return [best(result)[0] if result["matches"] else None
            for result in service.run("identify", *FAST, *clips)]


@pytest.fixture(scope="module")
def short(tmp_path_factory):
    """Clips that have no frames, by their songs' names."""
    folder = tmp_path_factory.mktemp("short")
    return {name: cut(folder / f"{name}.wav", number, 20, 2.5)
            for name, number in (("two", 2), ("three", 3), ("five", 5))}


@pytest.mark.parametrize("send", ["fingerprint", "audio"])
def test_a_short_clip_is_found_however_it_is_sent(stocked, short, send):
    [result] = stocked.run("identify", *FAST, "--send", send, short["two"])
    assert best(result) == ("two", approx(20, abs=0.05)) and result["warning"] is None


@pytest.mark.parametrize("stored, lacks", [("format1", ["peaks", "carriers"]),
                                           ("format1_peaks", ["carriers"])])
def test_ingesting_old_audio_again_adds_what_it_lacks_in_place(tmp_path, stored, lacks):
    with tarfile.open(ROOT / "tests/fixtures" / stored / "data.tar.gz") as archive:
        archive.extraction_filter = lambda member, _: member  # Our own files.
        archive.extractall(tmp_path)
    audio, clip = tmp_path / "first.wav", tmp_path / "clip.wav"
    wavfile.write(audio, 16000, tune(1, 20))
    wavfile.write(clip, 16000, tune(1, 20)[5 * 16000:8 * 16000])
    named = " and ".join(lacks)
    with Service(tmp_path) as service:
        before = service.run("tracks", "list")
        assert not any(track[f"has_{section}"] for track in before for section in lacks)
        assert f"tracks without {named}: 2" in service.attempt("tracks", "list").stderr
        [result] = service.run("identify", *FAST, clip)
        if "peaks" in lacks:
            assert not result["matches"] and "peaks" in result["warning"]
        else:
            assert best(result) == ("first", approx(5, abs=0.05))

        [line] = service.run("ingest", audio)
        [first] = [track for track in before if track["title"] == "first"]
        assert (line["status"], line["warning"]) == ("duplicate", f"its {named} were added")
        assert line["track"] == {**first, "has_peaks": True, "has_carriers": True}
        assert found(service, clip) == ["first"]
        assert service.run("ingest", audio)[0]["warning"] is None
        service.run("tracks", "edit", first["id"], "--album", "An edit keeps them")
        service.kill()
        service.start()
        [line] = service.run("explain", clip, "--output", tmp_path / "evidence.svg")
        assert line["cells"]["following"] > 10 * line["cells"]["absent"]
        for section in lacks:
            left = service.attempt("tracks", "list", f"--without-{section}", "--format", "csv")
            assert [row["title"] for row in csv.DictReader(left.stdout.splitlines())] == ["second"]


def test_the_index_of_pairs_outlasts_deletes_kills_and_damage(service, recordings, short):
    folder = service.folder / "data/pairs"
    tracks = {line["track"]["title"]: line["track"] for line in service.run("ingest", recordings)}
    service.kill()  # Before it is saved.
    service.start()
    assert found(service, *short.values()) == ["two", "three", "five"]
    service.stop()
    [saved] = folder.iterdir()
    service.start()
    assert str(saved) in open(f"/proc/{service.process.pid}/maps").read()

    service.run("tracks", "delete", tracks["three"]["id"])
    service.kill()
    service.start()
    assert found(service, *short.values()) == ["two", None, "five"]
    service.stop()
    for path in folder.iterdir():
        path.write_bytes(path.read_bytes()[:-100])
    service.start()
    assert found(service, *short.values()) == ["two", None, "five"]
    wait_for(lambda: list(folder.glob("*.pairs")))


def test_a_look_back_finds_a_play_in_a_hall_and_shows_why(service, recordings, tmp_path):
    rng = np.random.default_rng(1)
    other = fx.decode(song(9))[:15 * fx.RATE]
    heard = hall(fx.decode(song(2))[:40 * fx.RATE], rng)
    air, picture = tmp_path / "air.wav", tmp_path / "evidence.svg"
    fx.write_wav(air, np.concatenate([other, heard * fx.rms(other) / fx.rms(heard), other]))
    assert plays(service.run("monitor", air, "--station", "hall", *FAST)) == []
    service.run("ingest", recordings)
    service.run("lookback", *FAST)
    [play] = [segment for segment in service.run("report") if segment["kind"] == "play"]
    assert play["track"]["title"] == "two"
    assert (play["start_seconds"], play["end_seconds"]) == approx((15, 55), abs=2)

    for arguments in (["--play", play["id"]], [air]):
        [line] = service.run("explain", *arguments, "--output", picture)
        peaks = line["peaks"]
        assert 0.3 * peaks["compared"] < peaks["found"] < peaks["compared"]
        marks = [rect for rect in ElementTree.parse(picture).iter()
                 if rect.tag.endswith("rect") and rect.get("class") == "agreeing"]
        assert len(marks) == peaks["found"]
        assert line["cells"]["following"] > line["cells"]["absent"]
