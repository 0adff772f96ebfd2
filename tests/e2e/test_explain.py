import re
from xml.etree import ElementTree

import numpy as np
from pytest import approx

from distortions import RATE, decode, rms, speech, write_wav
from media import cut, song

SVG = "{http://www.w3.org/2000/svg}"


def words(picture):
    return " ".join(text.text for text in ElementTree.parse(picture).iter(f"{SVG}text"))


def cells(picture):
    """The colors of the two fingerprints."""
    rects = ElementTree.parse(picture).iter(f"{SVG}rect")
    colors = [list(bytes.fromhex(rect.get("fill")[1:])) for rect in rects if not rect.get("class")]
    return np.array(colors[:2 * 19 * 8]).reshape(2, -1)


def test_the_picture_shows_where_a_voice_fell(stocked, tmp_path):
    music = decode(song(2))[20 * RATE:44 * RATE].copy()
    voice = speech(6, np.random.default_rng(1))[:6 * RATE]
    music[10 * RATE:16 * RATE] += voice * 4 * rms(music) / rms(voice)
    clip, picture = tmp_path / "<a&b\x01\uffff>.wav", tmp_path / "evidence.svg"
    write_wav(clip, music / np.abs(music).max())

    [line] = stocked.run("explain", clip, "--output", picture)
    assert line["match"] == stocked.run("identify", clip)[0]["matches"][0]
    assert line["match"]["score"] > line["needed_score"] > 5
    assert line["agreement"]["weak"] == [approx([10, 16], abs=1.5)]
    for label in ("<a&b", "Frequency (Hz)", "Modulation (Hz)", "Time in the clip", "much less"):
        assert label in words(picture)
    assert np.corrcoef(cells(picture))[0, 1] > 0.9


def test_no_match_says_how_close_the_best_candidate_came(stocked, tmp_path):
    picture = tmp_path / "evidence.svg"
    clip = cut(tmp_path / "unknown.wav", 9, 20, 10)
    [line] = stocked.run("explain", clip, "-o", picture)
    assert line["match"] is None
    score = line["closest_refused"]["score"]
    assert 0 < score < line["needed_score"]
    assert np.mean(line["agreement"]["percent"]) < 25
    assert "No match" in words(picture) and "where a match needs" in words(picture)
    assert line["summary"] in stocked.attempt("explain", clip).stdout


def test_an_empty_catalog_has_no_candidate(service, clip, tmp_path):
    [line] = service.run("explain", clip, "-o", tmp_path / "evidence.svg")
    assert (line["match"], line["closest_refused"]) == (None, None)
    assert "none came close enough" in words(tmp_path / "evidence.svg")


def test_a_play_keeps_its_evidence_after_its_track_is_deleted(service, recordings, air_file):
    [added] = service.run("ingest", recordings / "two.flac")
    play, other, *_ = service.run("monitor", air_file, "--start-time", "2026-03-02T07:00:00Z")
    service.run("tracks", "delete", added["track"]["id"])
    picture = service.folder / "play.svg"
    [line] = service.run("explain", "--play", play["id"], "--tz", "Europe/Berlin", "-o", picture)
    assert np.mean(line["agreement"]["percent"]) > 50
    assert "08:00:10" in words(picture) and "UTC+01:00" in words(picture)
    assert "only a play" in service.attempt("explain", "--play", other["id"]).stderr


def test_a_play_shows_frames_from_where_nothing_covers_it(service, recordings, tmp_path):
    service.run("ingest", recordings / "two.flac")
    air = decode(song(2))[:50 * RATE].copy()
    voice = speech(30, np.random.default_rng(1))[:30 * RATE]
    air[:30 * RATE] += voice * 1.5 * rms(air) / rms(voice)
    write_wav(tmp_path / "air.wav", air / np.abs(air).max())
    log = service.run("monitor", tmp_path / "air.wav", "--start-time", "2026-03-02T07:00:00Z")
    [play] = (segment for segment in log if segment["track"])
    picture = tmp_path / "play.svg"
    service.run("explain", "--play", play["id"], "--tz", "UTC", "-o", picture)
    assert play["start_seconds"] < 10
    assert re.search(r"Fingerprints from 07:00:[34]\d", words(picture))
    assert np.corrcoef(cells(picture))[0, 1] > 0.95


def test_wrong_usage_and_bad_files_write_nothing(stocked, clip, tmp_path):
    (tmp_path / "notes.mp3").write_text("no audio")
    picture = tmp_path / "evidence.svg"
    for arguments, code in [(("-o", picture), 2), ((clip, "--play", "1"), 2),
                            ((clip, "-o", tmp_path / "notes.mp3"), 2),
                            ((tmp_path / "notes.mp3", "-o", picture), 1),
                            ((clip, "-o", tmp_path / "missing/evidence.svg"), 1)]:
        assert stocked.attempt("explain", *arguments).returncode == code, arguments
    assert [path.read_text() for path in tmp_path.iterdir()] == ["no audio"]
