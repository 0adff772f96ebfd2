"""Speech, music and noise for the built-in models: recorded, and synthesized."""

import subprocess
import tempfile
import zlib
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from typing import Iterable, Sequence

import numpy as np
import scipy.signal

import distortions as fx
from distortions import RATE, Samples

DEFAULT_CACHE = Path.home() / ".cache" / "barkprint" / "packages"
NOT_SPOKEN = ("silence", "beep", "tone", "monkeys")
FLITE_TEXT_WORDS = 12
LONGEST_S = 150  # That is taken of a file.

# Debian's packages that the models are trained on. The benchmarks test on others.
MUSIC = ("hyperrogue-music", "asc-music", "fretsonfire-songs-sectoid",
         "fretsonfire-songs-muldjord", "wesnoth-1.16-music", "warzone2100-music")
SPEECH = ("fillets-ng-data-cs", "fillets-ng-data-nl", "asterisk-core-sounds-fr-g722",
          "asterisk-core-sounds-it-g722", "asterisk-core-sounds-ru-g722", "festvox-ru")


def unpacked(package: str, cache: Path) -> Path:
    """The files of a Debian package, which is downloaded once and not installed."""
    folder = cache / package
    if not folder.exists():
        cache.mkdir(parents=True, exist_ok=True)
        with tempfile.TemporaryDirectory(dir=cache) as scratch:
            subprocess.run(["apt-get", "-qq", "download", package], cwd=scratch, check=True)
            files = Path(scratch, "files")
            subprocess.run(["dpkg", "-x", next(Path(scratch).glob("*.deb")), files], check=True)
            files.rename(folder)
    return folder


def long_files(folder: Path, suffixes: Sequence[str], least_bytes: int) -> list[Path]:
    return sorted(path for path in folder.rglob("*") if path.suffix in suffixes
                  and not path.is_symlink() and path.stat().st_size >= least_bytes)


def songs_in(folder: Path) -> list[Path]:
    """Some of hyperrogue's have a header that FFmpeg refuses."""
    return [path for path in long_files(folder, (".ogg", ".opus", ".mp3"), 500_000)
            if subprocess.run(["ffprobe", "-v", "quiet", f"file:{path}"]).returncode == 0]


def decoded(paths: Sequence[Path], channels: int = 1) -> list[Samples]:
    """The starts of the files that are not silent. More than one channel adds an axis."""
    def start_of(path: Path) -> Samples:
        raw = fx.ffmpeg("-t", LONGEST_S, "-i", f"file:{path}", "-vn", "-ac", channels, "-ar", RATE,
                        "-f", "f32le", "-")
        return np.frombuffer(raw, np.float32).reshape(-1, channels).squeeze()

    with ThreadPoolExecutor(2) as pool:
        return [samples for samples in pool.map(start_of, paths) if fx.rms(samples) > 1e-4]


def reading(folder: Path, rng: np.random.Generator, files: int = 80) -> Samples:
    """Some of the longer spoken files below a folder, one after another."""
    paths = [path for path in long_files(folder, (".g722", ".gsm", ".ogg", ".wav"), 1)
             if not any(word in str(path.relative_to(folder)) for word in NOT_SPOKEN)]
    paths.sort(key=lambda path: -path.stat().st_size)
    paths = paths[:max(files, len(paths) // 3)]
    chosen = [paths[index] for index in rng.permutation(len(paths))[:files]]
    raw = fx.ffmpeg(*(word for path in chosen for word in ("-i", f"file:{path}")),
                    "-filter_complex", f"concat=n={len(chosen)}:v=0:a=1", "-ac", 1, "-ar", RATE,
                    "-f", "f32le", "-")
    return np.frombuffer(raw, np.float32)


def flite(voice: str, sentences: int, rng: np.random.Generator) -> Samples:
    """One of the synthetic voices in FFmpeg, reading random words."""
    text = ". ".join(" ".join(rng.choice(fx.WORDS, FLITE_TEXT_WORDS)) for _ in range(sentences))
    raw = fx.ffmpeg("-f", "lavfi", "-i", f"flite=text={text}:voice={voice}", "-ar", RATE,
                    "-f", "f32le", "-")
    return np.frombuffer(raw, np.float32)


def debian_voices(cache: Path, rng: np.random.Generator) -> list[Samples]:
    """Actors, announcers and synthetic voices."""
    return [*(reading(unpacked(package, cache), rng) for package in SPEECH), fx.speech(200, rng),
            np.concatenate([flite(voice, 8, rng) for voice in ("awb", "slt")])]


def note(hertz: float, length: int, style: str, rng: np.random.Generator) -> Samples:
    """Plucked, held, sung on a vowel, or a drum."""
    time = np.arange(length) / RATE
    edges = np.minimum(1, np.minimum(time * (20 if style in ("held", "sung") else 400),
                                     time[::-1] * 40))
    if style == "drum":
        hit = rng.uniform(0.1, 1) * rng.standard_normal(length) + np.sin(time * hertz * np.pi)
        return np.asarray(hit * edges * np.exp(-time * rng.uniform(12, 40)), np.float32)
    partials = hertz * np.arange(1, min(24, int(4500 / hertz)) + 1)[:, None]
    gains = hertz / partials
    if style == "sung":
        formants = rng.uniform((300, 900, 2300), (800, 2200, 3000))
        gains = gains * (1 / (1 + ((partials - formants) / 100) ** 2)).sum(axis=1, keepdims=True)
        time = time + rng.uniform(0, 6e-4) * np.sin(2 * np.pi * rng.uniform(5, 7) * time)
    elif style == "plucked":
        edges = edges * np.exp(-time * rng.uniform(2, 9))
    waves = np.sin((2 * np.pi * partials * time).astype(np.float32))
    return np.asarray((gains / np.linalg.norm(gains) * waves).sum(axis=0) * edges, np.float32)


def composed(length: int, rng: np.random.Generator) -> Samples:
    """One to three parts of random notes. Sparse music is the easiest to take for speech."""
    music = np.zeros(length + 4 * RATE, np.float32)
    pulse = int(RATE * rng.uniform(0.13, 0.35))
    for style in rng.choice(["plucked", "held", "sung", "drum"], rng.integers(1, 4), False):
        lowest, start = rng.uniform(90, 330), 0
        while start < length:
            beats = int(rng.choice([2, 3, 4, 6] if style == "sung" else [1, 1, 2, 4]))
            sound = note(lowest * 2 ** (rng.integers(15) / 12), beats * pulse, style, rng)
            music[start:start + len(sound)] += sound * np.float32(rng.uniform(0.4, 1))
            start += len(sound)
    return fx.in_room(music[:length], rng.uniform(0.3, 1.5), rng.uniform(0.1, 0.7), rng)


def sequenced(length: int, rng: np.random.Generator) -> Samples:
    """A loop of drums and short bass notes, which pulses at the rate of syllables."""
    step = int(RATE * rng.uniform(0.09, 0.2))
    bar = np.zeros(20 * step, np.float32)
    for style in rng.choice(["drum", "drum", "drum", "plucked", "held"], rng.integers(2, 6), False):
        sound = note(rng.uniform(45, 200), int(rng.choice([1, 2, 3])) * step, style, rng)
        sound = fx.shaped(sound, (100, 400, 1500, 5000), list(rng.uniform(-20, 0, 4)))
        for start in step * np.flatnonzero(rng.random(16) < rng.uniform(0.15, 0.6)):
            bar[start:start + len(sound)] += sound * np.float32(rng.uniform(0.5, 1))
    bar[:4 * step] += bar[16 * step:]
    loop = np.resize(bar[:16 * step], length)
    return fx.in_room(loop, rng.uniform(0.2, 1.2), rng.uniform(0.05, 0.6), rng)


def drone(length: int, rng: np.random.Generator) -> Samples:
    """A held chord of detuned notes in a hall, over some wind. It is easy to take for noise."""
    root = rng.uniform(45, 180)
    chord = sum(note(root * 2 ** (semitones / 12) * rng.uniform(0.99, 1.01), length, "held", rng)
                for semitones in rng.choice([0, 0, 3, 7, 7, 12, 12, 16, 19], rng.integers(3, 7)))
    chord = fx.shaped(np.asarray(chord), (200, 3200), (0, rng.uniform(-25, 5)))
    wind = fx.noise(length, rng.uniform(-6, -2), rng)
    return fx.mixed(fx.in_room(chord, 2, 1, rng), wind, rng.uniform(6, 25))


def interference(length: int, rng: np.random.Generator) -> Samples:
    """Hiss or rumble: steady, in gusts, with mains hum, or with crackle."""
    sound = fx.noise(length, rng.uniform(-7, 2), rng)
    sound = sound / fx.rms(sound)
    time = np.arange(length) / RATE
    style = rng.integers(4)
    if style == 1:
        knots = np.arange(0, time[-1] + 2, rng.uniform(0.7, 2))
        sound = sound * 10 ** (np.interp(time, knots, rng.uniform(-6, 6, len(knots))) / 20)
    elif style == 2:
        mains = rng.choice([50, 60])
        hum = sum(np.sin(2 * np.pi * mains * k * time) * rng.random() / k for k in range(1, 12))
        sound = sound + hum * rng.uniform(1, 10)
    elif style == 3:
        clicks = rng.random(length) < rng.uniform(60, 600) / RATE
        sound = sound + clicks * rng.normal(0, 15, length)
    return sound.astype(np.float32)


def is_held_out(path: Path) -> bool:
    """One in three of LibriSpeech's readers, of ESC-10's source recordings, or of other files."""
    fields = path.stem.split("-")
    source = fields[1] if len(fields[0]) == 1 and len(fields) > 1 else fields[0]
    return zlib.crc32(source.encode()) % 3 == 0


def recorded(folders: Sequence[Path], held_out: bool) -> list[Path]:
    return [path for folder in folders
            for path in long_files(folder, (".flac", ".mp3", ".ogg", ".wav"), 1)
            if is_held_out(path) == held_out]


def without_pauses(samples: Samples, below_db: float) -> Samples:
    blocks = samples[:len(samples) // 320 * 320].reshape(-1, 320)
    levels = np.convolve(np.sqrt(np.mean(blocks ** 2, axis=1)), np.ones(5) / 5, "same")
    return np.asarray(blocks[levels > fx.rms(samples) * 10 ** (-below_db / 20)].ravel())


def at_speed(samples: Samples, length: int, speed: float, rng: np.random.Generator) -> Samples:
    """An excerpt, faster and higher. A short recording goes round."""
    needed = int(length * speed) // 256 * 256
    start = rng.integers(max(1, len(samples) - needed))
    taken = np.resize(samples[start:start + needed], needed)
    return np.asarray(scipy.signal.resample(taken, length), np.float32)


def beat(length: int, rng: np.random.Generator) -> Samples:
    """A loop as in hip-hop: a deep kick, a snare on two and four, hi-hats and a bass line."""
    step = int(RATE * 15 / rng.uniform(78, 112))
    bar = np.zeros(20 * step, np.float32)
    time = np.arange(4 * step) / RATE

    def hiss(decay: float, gains_db: list[float]) -> Samples:
        white = rng.standard_normal(len(time)) * np.exp(-decay * time)
        return fx.shaped(white.astype(np.float32), (100, 300, 2000, 6000), gains_db)

    sweep = rng.uniform(45, 70) * time + rng.uniform(0.5, 3) * (1 - np.exp(-40 * time))
    kick = np.sin(2 * np.pi * sweep) * np.exp(-rng.uniform(5, 20) * time)
    on_step = rng.random((2, 16))
    parts: list[tuple[Samples, Iterable[int], float]] = [
        (kick, [0, *np.flatnonzero(on_step[0] < 0.2)], 1),
        (hiss(rng.uniform(15, 40), [-10, 3, -3, -9]), [4, 12], rng.uniform(0.2, 0.9)),
        (hiss(rng.uniform(50, 150), [-40, -30, -12, 0]), range(0, 16, rng.choice([1, 2, 2])),
         rng.uniform(0.03, 0.3)),
        (note(rng.uniform(40, 90), 3 * step, "held", rng), np.flatnonzero(on_step[1] < 0.25),
         rng.uniform(0, 0.4))]
    for sound, steps, gain in parts:
        for start in steps:
            bar[start * step:start * step + len(sound)] += gain * sound
    bar[:4 * step] += bar[16 * step:]
    return np.resize(bar[:16 * step], length)
