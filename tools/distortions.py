"""Seeded distortions of music, for training and for benchmarks. Needs ffmpeg and espeak-ng."""

import subprocess
import tempfile
import wave
from pathlib import Path
from typing import Sequence

import numpy as np
import scipy.fft
from numpy.typing import NDArray

Samples = NDArray[np.float32]

RATE = 16000
AUDIO_SUFFIXES = {".ogg", ".opus", ".mp3", ".flac", ".wav", ".m4a", ".aac", ".wma", ".aiff"}

VOICES = ("en-us", "en-gb+f3", "de+m3", "fr+f2", "es+m1", "it+f4", "pl+m7", "sv+f1")
WORDS = ("traffic weather morning station listener tomorrow bridge closed concert tickets offer "
         "today only visit our store seventeen ninety north river news council announced after the "
         "and with from this evening coming up next stay tuned thousand people winter").split()


def recordings_in(folders: Sequence[Path]) -> list[Path]:
    return sorted(path for folder in folders for path in folder.rglob("*")
                  if path.suffix.lower() in AUDIO_SUFFIXES and not path.is_symlink())


def ffmpeg(*arguments: object, stdin: bytes = b"") -> bytes:
    command = ["ffmpeg", "-v", "error", "-y", *map(str, arguments)]
    return subprocess.run(command, input=stdin, stdout=subprocess.PIPE, check=True).stdout


def decode(path: Path, rate: int = RATE) -> Samples:
    raw = ffmpeg("-i", f"file:{path}", "-vn", "-ac", 1, "-ar", rate, "-f", "f32le", "-")
    return np.frombuffer(raw, np.float32)


def write_wav(path: Path, samples: Samples, rate: int = RATE) -> None:
    """Writes 16 bits, turned down if the samples would clip."""
    scale = 32767 / max(1.0, float(np.abs(samples).max()))
    with wave.open(str(path), "wb") as file:
        file.setparams((1, 2, rate, 0, "NONE", ""))
        file.writeframes(np.rint(samples * scale).astype("<i2").tobytes())


def rms(samples: Samples) -> float:
    return float(np.sqrt(np.mean(np.square(samples)))) + 1e-9


def filtered(samples: Samples, graph: str, rate: int = RATE) -> Samples:
    """Through an FFmpeg filter graph."""
    raw = ffmpeg("-f", "f32le", "-ar", rate, "-i", "-", "-filter_complex", graph, "-ar", rate,
                 "-f", "f32le", "-", stdin=samples.astype(np.float32).tobytes())
    return np.frombuffer(raw, np.float32)


def coded(samples: Samples, suffix: str, *encoder: object, rate: int = RATE) -> Samples:
    """Through a lossy codec."""
    with tempfile.TemporaryDirectory() as scratch:
        path = Path(scratch, f"coded.{suffix}")
        ffmpeg("-f", "f32le", "-ar", rate, "-i", "-", *encoder, path,
               stdin=samples.astype(np.float32).tobytes())
        return decode(path, rate)


def speed_graph(factor: float, rate: int = RATE) -> str:
    """Faster and higher together, as on a turntable."""
    return f"asetrate={round(rate * factor)},aresample={rate}"


def radio_graph(ratio: float = 5, release_ms: float = 200) -> str:
    """Compression in three bands and a limiter: how a station makes itself loud."""
    bands = [f"[{band}]acompressor=threshold={threshold}:ratio={ratio}:attack={attack}:"
             f"release={release_ms}:makeup={makeup}[{band}2];"
             for band, threshold, attack, makeup in
             (("low", 0.025, 25, 5), ("middle", 0.02, 8, 7), ("high", 0.01, 3, 9))]
    return ("acrossover=split=200 2000[low][middle][high];" + "".join(bands)
            + "[low2][middle2][high2]amix=inputs=3:normalize=0,alimiter=limit=0.95:level=0")


def shaped(samples: Samples, hertz: Sequence[float], gains_db: Sequence[float],
           rate: int = RATE) -> Samples:
    """Equalized along a line through the given points, without delay."""
    size = 1 << len(samples).bit_length()
    bins = np.log(np.maximum(np.fft.rfftfreq(size, 1 / rate), 1))
    gain = 10 ** (np.interp(bins, np.log(hertz), gains_db).astype(np.float32) / 20)
    spectrum = scipy.fft.rfft(samples.astype(np.float32), size) * gain
    return np.asarray(scipy.fft.irfft(spectrum)[:len(samples)], np.float32)


def noise(length: int, db_per_octave: float, rng: np.random.Generator) -> Samples:
    """White at 0, pink at -3 and brown at -6."""
    white = rng.standard_normal(length).astype(np.float32)
    return shaped(white, (32, 8192), (0, 8 * db_per_octave))


def convolved(samples: Samples, response: Samples) -> Samples:
    size = 1 << (len(samples) + len(response)).bit_length()
    heard = np.fft.irfft(np.fft.rfft(samples, size) * np.fft.rfft(response, size))
    return heard[:len(samples)].astype(np.float32)


def in_room(samples: Samples, decay_s: float, echo_gain: float,
            rng: np.random.Generator) -> Samples:
    time = np.arange(int(decay_s * RATE)) / RATE
    echoes = rng.standard_normal(len(time)) * 10 ** (-3 * time / decay_s)
    response = echoes * echo_gain / np.linalg.norm(echoes)
    response[0] = 1
    return convolved(samples, response)


def speech(seconds: int, rng: np.random.Generator) -> Samples:
    """Synthetic voices that take turns reading random words."""
    turns: list[Samples] = []
    with tempfile.TemporaryDirectory() as scratch:
        path = Path(scratch, "turn.wav")
        while sum(map(len, turns)) < seconds * RATE:
            text = ". ".join(" ".join(rng.choice(WORDS, rng.integers(4, 14))) for _ in range(8))
            subprocess.run(["espeak-ng", "-v", VOICES[len(turns) % len(VOICES)],
                            "-s", str(rng.integers(140, 200)), "-p", str(rng.integers(25, 75)),
                            "-w", str(path), text], check=True)
            turn = decode(path)
            turns.append(turn * np.float32(0.1 / rms(turn)))
    return np.concatenate(turns)


def excerpt(samples: Samples, length: int, rng: np.random.Generator) -> Samples:
    start = rng.integers(len(samples) - length + 1)
    return samples[start:start + length]


def mixed(music: Samples, other: Samples, music_above_db: float) -> Samples:
    return music + other * np.float32(rms(music) / rms(other) * 10 ** (-music_above_db / 20))
