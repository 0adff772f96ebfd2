"""What is billed when the air holds more or less than a whole recording."""

import numpy as np
import pytest
from pytest import approx

import distortions as fx
import fit_labels
import label_model
from air import RATE
from media import song
from studio import join, leveled, music, talk, voice

SHEET = "station,track,date,from,to\nOne,spot,2026-03-02,09:00:05,09:00:40\n"


def aired(studio, *parts):
    """The plays, and the verdict on a booking of `spot`."""
    air = fx.filtered(join(talk(), *parts, talk(seed=51)), fx.radio_graph(), RATE)
    log = studio.service.run("monitor", studio.file(air), "--station", "One", "--start-time",
                             "2026-03-02T09:00:00Z")
    (studio.folder / "sheet.csv").write_text(SHEET)
    lines = studio.service.run("reconcile", studio.folder / "sheet.csv", "--time-zone", "UTC")
    return [row for row in log if row["kind"] == "play"], lines[0]["status"]


def advert(seconds=20):
    return music(6, seconds, -10) + voice(3, seconds)


def cross_faded(before, after, seconds):
    rise = np.linspace(0, 1, seconds * RATE, dtype=np.float32)
    both = before[-len(rise):] * rise[::-1] + after[:len(rise)] * rise
    return join(before[:-len(rise)], both, after[len(rise):])


@pytest.mark.parametrize("handle", [
    lambda spot: spot + voice(9, 20, "awb"),
    lambda spot: spot + join(np.zeros(15 * RATE, np.float32), leveled(voice(9, 5, "awb"), 6)),
    lambda spot: cross_faded(cross_faded(music(9, 10), spot, 2), music(4, 10), 2),
    lambda spot: fx.filtered(spot, "atempo=1.03", RATE),
], ids=["talked over", "its end talked over", "cross-faded", "compressed in time"])
def test_an_advert_that_a_station_handles_has_aired(studio, handle):
    [play], verdict = aired(studio, handle(studio.add("spot", advert())))
    assert (verdict, play["differs"]) == ("aired", [])


@pytest.mark.parametrize("repeated", [7, 15, 20])
def test_an_advert_that_sticks_is_cut_short(studio, repeated):
    half = studio.add("spot", advert(30))[:15 * RATE]
    [play], verdict = aired(studio, half, np.resize(half[8 * RATE:], repeated * RATE))
    assert (verdict, play["coverage"]) == ("cut_short", approx(0.5, abs=0.03))


@pytest.mark.parametrize("other", [
    lambda: voice(3, 20), lambda: music(9, 20, -10) + voice(3, 20), lambda: music(6, 20),
    lambda: music(6, 20, -10) + voice(4, 20, "awb"),
], ids=["its voice", "its voice on other music", "its bed", "another voice on its bed"])
def test_a_layer_of_an_advert_is_not_the_advert(studio, other):
    studio.add("spot", advert())
    plays, verdict = aired(studio, other())
    assert verdict in ("missed", "wrong_version") and all(play["differs"] for play in plays)
    [result] = studio.service.run("identify", studio.file(other()[4 * RATE:14 * RATE]))
    assert result["matches"] == []


def test_another_dealers_tag_without_music_is_another_version(studio):
    studio.add("spot", join(advert(28), voice(5, 2)))
    [play], verdict = aired(studio, advert(28), voice(6, 2, "awb"))
    assert verdict == "wrong_version"
    assert play["differs"] == [[approx(28, abs=0.5), approx(30, abs=0.1)]]


def test_a_sounder_of_one_second_is_logged(studio):
    sounder = studio.add("spot", music(9, 1) + voice(7, 2, "awb")[RATE:], "jingle")
    plays, verdict = aired(studio, sounder, talk(9, 52), sounder)
    assert [play["start_seconds"] for play in plays] == approx([15, 25], abs=0.2)
    assert verdict == "aired"


def test_the_fitting_program_learns_from_the_air_that_it_makes():
    rng = np.random.default_rng(0)
    songs = [np.repeat(fx.decode(path)[:40 * fx.RATE, None], 2, 1) for path in map(song, (2, 3, 9))]
    room = fx.in_room(np.eye(1, fx.RATE, dtype=np.float32)[0], 0.4, 1, rng)
    material = fit_labels.Material(songs, [fx.speech(40, rng)], [fx.noise(fx.RATE, -3, rng)],
                                   [room], [room[:16]])
    rows = [row for _ in range(6) for row in fit_labels.rows_of(
        fit_labels.made_up.reel(material, 4, rng)[1], fit_labels.FEATURES, rng)]
    layers = label_model.fit_network(rows, 60)
    changes = label_model.fit_changes(layers, rows)
    right = np.concatenate([label_model.best_path(label_model.scores_of(layers, row), changes)
                            == row.labels for row in rows])
    assert len(set(np.concatenate([row.labels for row in rows]))) == 4 and right.mean() > 0.85
