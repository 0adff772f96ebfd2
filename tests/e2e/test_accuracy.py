"""Small, seeded runs of bench/accuracy/, and queries at the ends of the range of lengths."""

import subprocess

import numpy as np
import pytest
from pytest import approx

import distortions as fx
import recorded_sound
from clips import holds_audio, usual_conditions, wide_conditions
from distorted_clips import measure, print_results
from media import best, cut, song
from service import BIN, ROOT

SONGS = [song(number) for number in range(2, 18)]


def test_accuracy_has_not_fallen_and_no_answer_is_false():
    searches = ["--effort fast", "--effort thorough"]
    results = measure(SONGS, usual_conditions(np.random.default_rng(1)), searches, each=2, seed=1)
    print_results(results, searches)
    fast, thorough = map(results.total, searches)
    assert fast.false == thorough.false == 0
    assert fast.found / fast.known >= 0.93
    for name, least in (("clean, 2 s", 0.95), ("radio, 3 s", 0.95), ("room", 0.95),
                        ("noisy hall", 0.9), ("noisy hall, 5 s", 0.8), ("voice at -10 dB", 0.9),
                        ("voice at -20 dB", 0.2)):
        tally = results.tallies[name, "--effort fast"]
        assert tally.found / tally.known >= least, name
    assert thorough.found / thorough.known >= 0.93
    assert thorough.placed / thorough.known >= 0.93


@pytest.mark.long
def test_the_benchmark_on_recorded_sound_counts_right_and_false_answers(tmp_path):
    rng = np.random.default_rng(1)
    impulse = np.eye(1, fx.RATE, dtype=np.float32)[0]
    sounds = {"speech/a.wav": fx.speech(30, rng), "noise/a.wav": fx.noise(20 * fx.RATE, -3, rng),
              "rooms/a.wav": fx.in_room(impulse, 0.4, 1, rng),
              **{f"music/{path.stem}.wav": fx.decode(path) for path in SONGS[:8]},
              "heard/references/a.wav": fx.decode(SONGS[8]),
              "heard/queries/a.wav": fx.decode(SONGS[8])[9 * fx.RATE:19 * fx.RATE]}
    for name, samples in sounds.items():
        (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
        fx.write_wav(tmp_path / name, samples)
    (tmp_path / "heard/truth.csv").write_text("query,reference\na.wav,a.wav\n")
    wrong = tmp_path / "wrong.csv"
    wrong.write_text(f"{tmp_path}/clips/clean 10/00000.wav,{tmp_path}/heard/references/a.wav\n")
    flags = [word for name in ("music", "speech", "noise", "rooms")
             for word in (f"--{name}", tmp_path / name)]
    options = recorded_sound.parse([*flags, "--rerecorded", tmp_path / "heard", "--hours", 1,
                                    "--keep", tmp_path, "--peer", f"wrong={wrong}"])
    tables = recorded_sound.measure(options, tmp_path)
    ours = tables["Barkprint"]
    assert ours["radio", 3].found == ours["radio", 3].known > 0 and ours["microphone", 10].found
    assert not any(tally.false for tally in ours.values())
    assert [(tally.found, tally.false) for tally in tables["wrong"].values()] == [(0, 1)]


def test_only_shared_audio_excuses_another_name(tmp_path):
    """Dull sounds leave bands empty, in which the clicks at two cuts must not count as shared."""
    spectra = np.fft.rfft(np.random.default_rng(1).normal(size=(2, 30 * fx.RATE)))
    spectra[:, spectra.shape[1] // 8:] = 0
    one, other = (np.fft.irfft(spectra) * 0.5).astype(np.float32)
    path = tmp_path / "one.wav"
    fx.write_wav(path, one)
    for second in range(2, 12):
        assert holds_audio(path, second, (one + other)[second * fx.RATE:])
        assert not holds_audio(path, second, other[second * fx.RATE:])


def test_the_wide_range():
    ends = [condition for condition in wide_conditions()
            if condition.name.split()[1] in ("0.7", "1.4", "-5", "+5")]
    total = measure(SONGS[:8], ends, ["--wide"], each=1, seed=1).total("--wide")
    assert (total.found, total.false) == (total.known, 0)


def test_unrelated_speech_and_narrow_music_match_nothing(service, tmp_path):
    for role, seed, numbers in (("catalog", 1, (2, 3, 5)), ("queries", 2, (9, 11, 12))):
        folder = tmp_path / role
        folder.mkdir()
        # The same voices, reading other words.
        fx.write_wav(folder / "speech.wav", fx.speech(60, np.random.default_rng(seed))[:960000])
        for number in numbers:
            for name, graph in (("bass", "lowpass=120," * 4), ("thin", "bandpass=1000:w=8," * 4)):
                cut(folder / f"{name}{number}.wav", number, 0, 60, "-af", graph + "volume=4")
    service.run("ingest", tmp_path / "catalog")
    assert [line["matches"] for line in service.run("identify", tmp_path / "queries")] == [[]] * 7


def test_a_whole_file_in_several_encodings(service, tmp_path):
    for rate in ("32k", "128k"):
        cut(tmp_path / f"{rate}.mp3", 2, 0, 120, "-b:a", rate)
    service.run("ingest", tmp_path / "32k.mp3", tmp_path / "128k.mp3", song(3))
    [result] = service.run("identify", song(2))
    assert [(match["track"]["title"], match["offset_seconds"], match["rate"])
            for match in result["matches"]] == [("128k", approx(0, abs=0.05), approx(1, abs=1e-4)),
                                                ("32k", approx(0, abs=0.05), approx(1, abs=1e-4))]


@pytest.mark.long
def test_the_trainer_makes_maps_that_keep_a_distorted_frame_nearest(stocked, recordings, clip,
                                                                    tmp_path):
    subprocess.run([ROOT / "tools/train_embedding.py", recordings, "--output", tmp_path / "maps",
                    "--barkprint", BIN / "barkprint"], check=True)
    plain, _, _ = np.fromfile(tmp_path / "maps", "<f4").reshape(3, 153, 64)
    recorded, heard = (np.log(line["frames"]).reshape(-1, 152) @ plain[:-1] + plain[-1]
                       for line in stocked.run("fingerprint", recordings / "two.flac", clip))
    cosines = heard @ (recorded / np.linalg.norm(recorded, axis=1, keepdims=True)).T
    assert list(cosines.argmax(1)[1:-1]) == [21, 22, 23, 24, 25]


@pytest.mark.long
def test_the_far_end_of_ten_hours(service, clip, tmp_path):
    filler, ending = (fx.decode(song(number), 11025) for number in (3, 2))
    repeats = 36000 * 11025 // len(filler)
    header = fx.ffmpeg("-f", "lavfi", "-i", "anullsrc=r=11025:cl=mono", "-t", 0.01, "-c:a",
                       "pcm_f32le", "-f", "wav", "-").partition(b"data")[0] + b"data\0\0\0\0"
    with subprocess.Popen([BIN / "barkprint", "ingest", "-", "--title", "long"], env=service.env,
                          stdin=subprocess.PIPE) as ingest:
        ingest.stdin.writelines([header, *[filler.tobytes()] * repeats, ending.tobytes()])
    assert best(service.run("identify", clip, "--effort", "fast")[0]) == (
        "long", approx(repeats * len(filler) / 11025 + 20, abs=0.05))
