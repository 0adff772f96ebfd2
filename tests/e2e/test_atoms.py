"""The coder of Gabor atoms, and their picture."""

from xml.etree import ElementTree

import numpy as np
import pytest
import scipy.io.wavfile

from media import cut
from service import ROOT, Service


@pytest.fixture
def offline(tmp_path):
    return Service(tmp_path / "offline")


def decoded(offline, path):
    offline.run("atoms", "decode", path, "--output", offline.folder / "back.wav")
    return scipy.io.wavfile.read(offline.folder / "back.wav")


def test_more_quality_takes_more_bytes_and_comes_closer(offline, tmp_path):
    rate, music = scipy.io.wavfile.read(cut(tmp_path / "a.wav", 3, 10, 6, "-ac", 2, "-ar", 32000))
    results = []
    for quality in (2, 5):
        [line] = offline.run("atoms", "encode", tmp_path / "a.wav", "-o", tmp_path / "a.bpa",
                             "--quality", quality)
        back_rate, back = decoded(offline, tmp_path / "a.bpa")
        assert (back_rate, back.shape) == (rate, music.shape)
        assert line["bytes"] == (tmp_path / "a.bpa").stat().st_size
        results.append((line["ratio"], np.std(back / 1.0 - music) / np.std(music)))
    assert results[0][0] > results[1][0] > 8 and results[0][1] > results[1][1]
    assert results[1][1] < 0.2


def test_a_file_of_the_first_version_is_decoded_and_a_damaged_one_leaves_nothing(offline, tmp_path):
    sample = ROOT / "tests/fixtures/atoms1/chime.bpa"
    rate, back = decoded(offline, sample)
    time = np.arange(4000) / rate
    chime = np.sin(2 * np.pi * 880 * time) * np.exp(-6 * time) / 2
    assert np.abs(back / 32768 - chime).max() < 0.06
    (tmp_path / "a.bpa").write_bytes(sample.read_bytes()[:-3])
    done = offline.attempt("atoms", "decode", tmp_path / "a.bpa", "-o", tmp_path / "a.wav")
    assert done.returncode == 1 and "cut off" in done.stderr and not list(tmp_path.glob("a.wav*"))


def test_the_picture_shows_a_rising_tone(offline, tmp_path):
    time = np.arange(16000) / 8000
    rising = np.sin(2 * np.pi * (200 + 500 * time) * time)
    scipy.io.wavfile.write(tmp_path / "<a>.wav", 8000, rising)
    offline.run("atoms", "plot", tmp_path / "<a>.wav", "--output", tmp_path / "a.svg")
    picture = ElementTree.parse(tmp_path / "a.svg").getroot()
    cells = np.array([(float(cell.get("x")), float(cell.get("y"))) for cell in picture
                      if cell.get("height") in ("2", "2.0")])
    assert np.corrcoef(cells.T)[0, 1] < -0.7 and "<a>.wav" in "".join(picture.itertext())


def test_the_speakers_keep_their_places(offline, tmp_path):
    cut(tmp_path / "a.wav", 3, 10, 0.2, "-af", "aformat=channel_layouts=quad")
    offline.run("atoms", "encode", tmp_path / "a.wav", "-o", tmp_path / "a.bpa")
    decoded(offline, tmp_path / "a.bpa")
    masks = [path.read_bytes().split(b"fmt ")[1][24:28]
             for path in (tmp_path / "a.wav", offline.folder / "back.wav")]
    assert masks == [b"\x33\0\0\0"] * 2
