"""Distorted excerpts of recordings, with the truth about each."""

from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from pathlib import Path
from typing import Callable, Sequence

import numpy as np

import distortions as fx
from distortions import RATE, Samples

SLOT_S = 16
SHARED_PEAK = 10  # In standard deviations of the whitened correlation of two waveforms.
FADE_S = 0.1
LEAD_S = 2  # Lets filters and codecs settle before a clip starts.
QUIETEST_RMS = 10 ** (-50 / 20)

Effect = Callable[[Samples, np.random.Generator], Samples]


def untouched(samples: Samples, _: np.random.Generator) -> Samples:
    return samples


@dataclass(frozen=True)
class Condition:
    name: str
    graph: str = "anull"  # FFmpeg filters.
    bit_rate: str = ""  # Of an MP3 encoding after them.
    effect: Effect = untouched  # On each clip, last.
    rate: float = 1  # Recording seconds per clip second.
    seconds: int = 10
    echoes: bool = False  # The effect gets the second before the clip too.


@dataclass(frozen=True)
class Excerpt:
    recording: Path
    start_s: float
    slot: Samples


def noise_at(music_above_db: float) -> Effect:
    return lambda clip, rng: fx.mixed(clip, fx.noise(len(clip), -3, rng), music_above_db)


def voice_at(music_above_db: float, voices: Samples) -> Effect:
    return lambda clip, rng: fx.mixed(clip, fx.excerpt(voices, len(clip), rng), music_above_db)


def room(clip: Samples, rng: np.random.Generator) -> Samples:
    return noise_at(15)(fx.in_room(clip, 0.6, 1, rng), rng)


def hall(clip: Samples, rng: np.random.Generator) -> Samples:
    """The echo is louder than the direct sound, and the noise nearly as loud as both."""
    return noise_at(5)(fx.in_room(clip, 1.2, 2, rng), rng)


def pitch_graph(semitones: float) -> str:
    factor = 2 ** (semitones / 12)
    return f"{fx.speed_graph(factor)},atempo={1 / factor}"


def usual_conditions(rng: np.random.Generator) -> list[Condition]:
    voices = fx.speech(120, rng)
    radio = fx.radio_graph()
    return [
        Condition("clean"),
        Condition("MP3 at 24 kbit/s", bit_rate="24k"),
        Condition("radio", radio, "32k"),
        Condition("radio, 5 s", radio, "32k", seconds=5),
        Condition("radio, 3 s", radio, "32k", seconds=3),
        Condition("radio, 3% faster", f"{fx.speed_graph(1.03)},{radio}", "32k", rate=1.03),
        Condition("tempo 0.92", "atempo=0.92", rate=0.92),
        Condition("a semitone down", pitch_graph(-1)),
        Condition("telephone", "highpass=300,lowpass=3400,aresample=8000", "16k"),
        Condition("room", effect=room),
        Condition("noise at 10 dB", effect=noise_at(10)),
        Condition("noise at 0 dB", effect=noise_at(0)),
        Condition("voice at 0 dB", effect=voice_at(0, voices)),
        Condition("voice at -10 dB", effect=voice_at(-10, voices)),
        Condition("voice at -20 dB", effect=voice_at(-20, voices)),
        Condition("clean, 2 s", seconds=2),
        Condition("noisy hall", effect=hall, echoes=True),
        Condition("noisy hall, 5 s", effect=hall, echoes=True, seconds=5),
    ]


def wide_conditions() -> list[Condition]:
    rates = (0.7, 0.8, 0.85, 0.9, 0.95, 1.05, 1.1, 1.15, 1.2, 1.25, 1.4)
    return [*(Condition(f"speed {rate}", fx.speed_graph(rate), rate=rate) for rate in rates),
            *(Condition(f"tempo {rate}", f"atempo={rate}", rate=rate) for rate in rates),
            *(Condition(f"pitch {step:+}", pitch_graph(step)) for step in (-5, -2, -1, 1, 2, 5))]


def cut_excerpts(recordings: Sequence[Path], each: int, seed: int) -> list[Excerpt]:
    def cut(number: int) -> list[Excerpt]:
        samples = fx.decode(recordings[number])
        if len(samples) <= SLOT_S * RATE:
            return []
        starts = np.random.default_rng([seed, number]).integers(len(samples) - SLOT_S * RATE,
                                                                size=10 * each)
        excerpts = [Excerpt(recordings[number], start / RATE + LEAD_S,
                            samples[start:start + SLOT_S * RATE].copy()) for start in starts]
        heard = slice(LEAD_S * RATE, (LEAD_S + 3) * RATE)
        return [one for one in excerpts if fx.rms(one.slot[heard]) > QUIETEST_RMS][:each]

    with ThreadPoolExecutor(2) as pool:
        return [excerpt for cuts in pool.map(cut, range(len(recordings))) for excerpt in cuts]


def write_clips(excerpts: Sequence[Excerpt], condition: Condition, folder: Path,
                rng: np.random.Generator) -> list[Path]:
    """One WAV file for each excerpt. They pass the filters as one reel, which is quicker."""
    reel = fx.filtered(np.concatenate([excerpt.slot for excerpt in excerpts]), condition.graph)
    if condition.bit_rate:
        reel = fx.coded(reel, "mp3", "-b:a", condition.bit_rate, "-compression_level", 7)
    folder.mkdir(parents=True, exist_ok=True)
    paths = [folder / f"{number:05}.wav" for number in range(len(excerpts))]
    for number, path in enumerate(paths):
        start = round((number * SLOT_S + LEAD_S) / condition.rate * RATE)
        lead = RATE if condition.echoes else 0
        heard = condition.effect(reel[start - lead:start + condition.seconds * RATE], rng)
        fx.write_wav(path, heard[lead:])
    return paths


def faded(samples: Samples) -> Samples:
    from_edge = np.minimum(np.arange(len(samples)), np.arange(len(samples))[::-1])
    gain = np.sin(np.pi / 2 * np.minimum(from_edge / (FADE_S * RATE), 1)) ** 2
    return np.asarray(samples * gain, np.float32)


def holds_audio(recording: Path, offset_s: float, samples: Samples) -> bool:
    """Whether the waveforms prove that the recording has the samples' first 10 s near there."""
    raw = fx.ffmpeg("-ss", max(0, offset_s - 1), "-t", 12, "-i", f"file:{recording}", "-ac", 1,
                    "-ar", RATE, "-f", "f32le", "-")
    size = 1 << 19
    # Unfaded, the clicks at two cuts would correlate in every band that the music leaves empty.
    cross = (np.fft.rfft(faded(np.frombuffer(raw, np.float32)), size)
             * np.fft.rfft(faded(samples[:10 * RATE]), size).conj())
    lags = np.roll(np.fft.irfft(cross / (np.abs(cross) + 1e-9)), 4 * RATE)[:8 * RATE]
    peak = int(np.abs(lags).argmax())
    # Against the lags around it, where the two overlap as much.
    around = lags[max(0, peak - RATE // 2):peak + RATE // 2]
    return bool(abs(lags[peak]) > SHARED_PEAK * around.std())
