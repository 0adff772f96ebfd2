"""Ordinary files in all their forms give the clean file's track and offset."""

import os
import struct

import numpy as np
import pytest
from pytest import approx

from distortions import ffmpeg
from media import best, cut, song
from service import Service

VIDEO = "-f lavfi -i testsrc=s=64x64:r=5:d=14 -map 1 -map 0"

# A file's name, and the FFmpeg options that make it from 14 s of stereo.
ENCODED = {
    "a.mp3": "", "vbr.mp3": "-q:a 5", "bare.mp3": "-write_xing 0", "a.mp2": "", "a.aac": "",
    "a.m4a": "", "alac.m4a": "-c:a alac", "a.ogg": "", "a.opus": "", "flac.oga": "", "a.spx": "",
    "a.flac": "", "a.wv": "", "a.tta": "", "a.wma": "", "a.ac3": "", "a.eac3": "", "a.aiff": "",
    "a.caf": "", "a.au": "", "a.w64": "", "a.mka": "", "a.dts": "-strict -2",
    "fragmented.m4a": "-movflags frag_keyframe+empty_moov -frag_duration 2000000",
    "a.mp4": VIDEO, "a.mkv": VIDEO, "a.webm": VIDEO, "a.avi": VIDEO, "a.ts": VIDEO, "a.flv": VIDEO,
    "a.mov": VIDEO, "a.wmv": VIDEO, "a.mpg": f"{VIDEO} -r 25",
    "really-flac.mp3": "-f flac", "really-mp3.wav": "-f mp3", "really-m4a.txt": "-f ipod",
    "no-extension": "-f ogg",
    **{f"{rate}.wav": f"-ar {rate}" for rate in (8000, 11025, 22254, 44101, 96000, 192000)},
    **{f"{codec}.wav": f"-c:a {codec}" for codec in (
        "pcm_u8", "pcm_s24le", "pcm_s32le", "pcm_f64le", "pcm_mulaw", "adpcm_ms", "libmp3lame")},
    "loud.wav": "-af volume=90dB -c:a pcm_f32le",
    "rf64.wav": "-rf64 always",
    "quiet.flac": "-af volume=-70dB -sample_fmt s32",
    "quiet.wav": "-af volume=-45dB",
    "offset.wav": "-af volume=0.3,dcshift=0.5",
    "mono.wav": "-ac 1",
    "surround.flac": "-ac 6",
    "center.wav": "-af pan=7.1|FC=c0+c1",
    "right.wav": "-af pan=stereo|c1=c0+c1",
    "opposite.wav": "-af pan=stereo|c0<c0+c1|c1<-1*c0-1*c1",
    "one-inverted.mp3": "-af pan=stereo|c0=c0|c1=-1*c1",
    "cover.mp3": "-f lavfi -i color=s=600x600:d=0.04 -map 0 -map 1 -c:v png",
    "cover.m4a": "-f lavfi -i color=d=0.04 -map 0 -map 1 -c:v png -disposition:v attached_pic",
    "second-stream.mkv": "-f lavfi -i sine=d=14 -map 1 -map 0 -disposition:0 0 "
                         "-disposition:1 default",
}


def piped(source, *options):
    return ffmpeg("-i", source, *options, "-")


def with_data_length(source, length):
    head, _, rest = piped(source, "-f", "wav").partition(b"data")
    return head + b"data" + struct.pack("<I", length) + rest[4:]


def without_layout(source):
    samples = piped(source, "-ac", 6, "-ar", 48000, "-f", "s16le")
    return (struct.pack("<4sI8sIHHIIHH4sI", b"RIFF", 36 + len(samples), b"WAVEfmt ", 16, 1, 6,
                        48000, 576000, 12, 16, b"data", len(samples)) + samples)


def changing(container, first, second):
    return lambda source: (piped(source, "-t", 3, *first.split(), "-f", container)
                           + piped(source, "-ss", 3, *second.split(), "-f", container))


def with_repeated_headers(source):
    pages = piped(source, "-f", "ogg").split(b"OggS")[1:]
    first, second, *rest = (b"OggS" + page for page in pages)
    again = bytearray(first[:5] + b"\0" + first[6:22] + bytes(4) + first[26:])
    checksum = 0
    for byte in again:
        checksum ^= byte << 24
        for _ in range(8):
            checksum = checksum << 1 ^ (0x104C11DB7 if checksum >> 31 else 0)
    again[22:26] = struct.pack("<I", checksum)
    return b"".join([first, second, again, *rest])


BUILT = {
    "repeated-headers.ogg": with_repeated_headers,
    "piped.wav": lambda source: piped(source, "-f", "wav"),
    "length-zero.wav": lambda source: with_data_length(source, 0),
    "length-short.wav": lambda source: with_data_length(source, 40000),
    "length-long.wav": lambda source: with_data_length(source, 0x7FFFF000),
    "no-layout.wav": without_layout,
    "changing.mp3": changing("mp3", "-ar 22050 -ac 1", "-ar 48000"),
    "changing.aac": changing("adts", "-ar 48000", "-ar 32000 -ac 1"),
    "chained.ogg": changing("ogg", "-ar 32000 -ac 1", "-ar 44100"),
    "chained.opus": changing("opus", "-ac 1", "-ac 2"),
    "cut-off.mp3": lambda source: piped(source, "-f", "mp3")[:-7777],
    "cut-off.flac": lambda source: piped(source, "-f", "flac")[:-7777],
    "cut-off.ogg": lambda source: piped(source, "-f", "ogg")[:-7777],
}


@pytest.fixture(scope="module")
def source(tmp_path_factory):
    """From 0:20 to 0:34 of "two"."""
    return cut(tmp_path_factory.mktemp("source") / "source.wav", 2, 20, 14)


@pytest.fixture(scope="module")
def tail(tmp_path_factory):
    """From 8 s into the source on."""
    return cut(tmp_path_factory.mktemp("tail") / "tail.wav", 2, 28, 5)


@pytest.fixture(scope="module")
def scratch(tmp_path_factory):
    with Service(tmp_path_factory.mktemp("scratch")) as service:
        yield service


def offset_in(scratch, recording, query):
    """Where the query lies in the recording, and the warning of its ingest."""
    [line] = scratch.run("ingest", recording)
    try:
        return best(scratch.run("identify", query)[0])[1], line["warning"]
    finally:
        scratch.run("tracks", "delete", line["track"]["id"])


@pytest.mark.parametrize("name", [*ENCODED, *BUILT])
def test_as_a_query_a_recording_and_bytes(stocked, scratch, source, tail, tmp_path, name):
    path = tmp_path / name
    if name in BUILT:
        path.write_bytes(BUILT[name](source))
    else:
        ffmpeg("-i", source, *ENCODED[name].split(), path)
    # Some containers cannot say how much the encoder added, at the start or at a joint.
    tolerance = 0.15 if name.startswith(("changing", "chained")) else 0.08
    results = [*stocked.run("identify", path), *stocked.run("identify", path, "--send", "audio"),
               *stocked.run("identify", "-", stdin=path.read_bytes())]
    assert [best(result) for result in results] == [("two", approx(20, abs=tolerance))] * 3
    offset, warning = offset_in(scratch, path, tail)
    assert offset == approx(8, abs=tolerance)
    assert ("audio streams" in warning) if name == "second-stream.mkv" else warning is None


@pytest.mark.parametrize("name", ["a.mp3", "a.m4a", "a.opus", "a.ogg", "a.flac"])
def test_encoder_delay_is_removed_and_the_end_is_kept(scratch, tmp_path, name):
    [line] = scratch.run("fingerprint", cut(tmp_path / name, 2, 20, 5.5))
    assert line["duration_seconds"] == approx(5.5, abs=0.04)


@pytest.mark.parametrize("damage", ["zeros", "noise"])
@pytest.mark.parametrize("name", ["a.mp3", "vbr.mp3", "a.aac", "a.ac3", "a.ogg", "a.opus", "a.flac",
                                  "a.m4a", "a.mka", "a.ts"])
def test_damage_leaves_later_offsets_right(scratch, source, tail, tmp_path, name, damage):
    path = tmp_path / name
    ffmpeg("-i", source, *ENCODED[name].split(), path)
    data = bytearray(path.read_bytes())
    size = len(data) // 12
    junk = bytes(size) if damage == "zeros" else np.random.default_rng(1).bytes(size)
    data[3 * size:4 * size] = junk
    path.write_bytes(data)
    offset, warning = offset_in(scratch, path, tail)
    assert offset == approx(8, abs=0.15)
    assert "damaged" in warning


def test_any_name(service, clip, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    names = ["http:a.mp3", "concat:a|b.mp3", "two words.mp3", "-dash.mp3", "東京.mp3", "a\nb.mp3",
             os.fsdecode(b"Bj\xf6rk.mp3")]
    for name in names:
        (tmp_path / name).write_bytes(clip.read_bytes())
    lines = service.run("ingest", "--", *names)
    assert sorted(line["source"] for line in lines) == sorted([*names[:-1], "Björk.mp3"])
    assert sorted(line["status"] for line in lines) == ["added"] + ["duplicate"] * 6
    assert len(service.attempt("identify", ".").stdout.splitlines()) == 1 + len(names)


def id3(encoding, text):
    frame = b"TIT2" + struct.pack(">IHB", len(text) + 1, 0, encoding) + text
    return b"ID3\3\0\0" + struct.pack(">I", len(frame)) + frame


@pytest.mark.parametrize("kind", ["latin-1", "utf-16", "id3v1", "wav", "ogg"])
def test_tags_in_old_encodings(scratch, source, tmp_path, kind):
    title, path = "Björk à Paris", tmp_path / "tagged"
    old = title.encode("latin-1")
    audio = piped(source, "-id3v2_version", 0, "-f", "mp3")
    if kind in ("wav", "ogg"):
        ffmpeg("-i", source, "-metadata", "title=" + os.fsdecode(old), "-f", kind, path)
    else:
        path.write_bytes({"latin-1": id3(0, old) + audio,
                          "utf-16": id3(1, title.encode("utf-16")) + audio,
                          "id3v1": audio + (b"TAG" + old).ljust(128, b"\0")}[kind])
    [line] = scratch.run("ingest", path, "--dry-run")
    assert (line["track"]["title"], line["warning"]) == (title, None)


@pytest.mark.parametrize("tags, title", [(["title=Stereo"], "a"), (["title=T", "artist=A"], "T")])
def test_a_streams_tags_count_unless_they_only_name_the_stream(scratch, tmp_path, tags, title):
    options = [word for tag in tags for word in ("-metadata:s:a", tag)]
    [line] = scratch.run("ingest", cut(tmp_path / "a.mka", 2, 0, 3, *options), "--dry-run")
    assert line["track"]["title"] == title


def test_a_manifest(service, tmp_path):
    (tmp_path / "spots").mkdir()
    for number in (2, 3):
        cut(tmp_path / "spots" / f"{number}é.ogg", number, 0, 12, "-metadata", "title=Tagged",
            "-metadata", "artist=Tagged")
    manifest = tmp_path / "catalog.csv"
    rows = ("Spring campaign\r\n\r\nPath\tID\tType\tTitle\tClient\r\n"
            "spots\\2é.ogg\t007\tAdvert\tSale\t{}\r\n"
            "spots/3é.ogg\t008\tpodcast\t\t\r\n"
            "spots/gone.ogg\t009\t\t\t\r\n"
            "spots/3é.ogg\t007\t\t\t\r\n")
    manifest.write_bytes(rows.format("Acme").encode("utf-16"))
    for flags, status in ((["--dry-run"], "checked"), ([], "added")):
        assert service.run("tracks", "list") == []
        lines = service.run("ingest", "--manifest", manifest, *flags, code=1)
        assert sorted(line["status"] for line in lines) == [status] + ["failed"] * 3
        assert sorted(line["error"].split(", ")[1][:6] for line in lines if line["error"]) == [
            "line 5", "line 6", "line 7"]
    [track] = service.run("tracks", "list")
    assert {"id": "007", "type": "advert", "title": "Sale", "artist": "Tagged",
            "fields": {"Client": "Acme"}}.items() <= track.items()

    manifest.write_bytes(rows.format("Corrected").encode("utf-16"))
    lines = service.run("ingest", "--manifest", manifest, code=1)
    assert [line["status"] for line in lines if line["track"]] == ["duplicate"]
    (tmp_path / "spots" / "2é.ogg").unlink()
    assert service.run("tracks", "delete", "007")[0]["fields"] == {"Client": "Corrected"}


@pytest.mark.long
@pytest.mark.parametrize("form", ["RIFF", "RF64"])
def test_a_wav_over_4_gib(service, tail, tmp_path, form):
    frame, rate = 8 * 4, 192000
    silence = 750 * rate * frame
    sound = ffmpeg("-t", 34, "-i", song(2), "-ar", rate, "-ac", 8, "-f", "s32le", "-")
    size = silence + len(sound)
    sizes = struct.pack("<4sIQQQI", b"ds64", 28, size + 72, size, size // frame, 0)
    stated = size % 2 ** 32 if form == "RIFF" else 2 ** 32 - 1
    with (tmp_path / "huge.wav").open("wb") as file:
        file.write(struct.pack("<4sI4s", form.encode(), stated, b"WAVE")
                   + (sizes if form == "RF64" else b"")
                   + struct.pack("<4sIHHIIHH4sI", b"fmt ", 16, 1, 8, rate, rate * frame, frame, 32,
                                 b"data", stated))
        file.seek(silence, os.SEEK_CUR)
        file.write(sound)
    service.run("ingest", tmp_path / "huge.wav")
    assert best(service.run("identify", tail)[0])[1] == approx(750 + 28, abs=0.05)
