#!/usr/bin/python3
"""How well the play log tells music, speech, noise and silence, on audio that the model never saw.

  bench/accuracy/kinds.py

It makes a programme for each bandwidth, plain and as radio, and monitors it with an empty catalog.
"""

import argparse
import sys
import tempfile
from collections import Counter
from pathlib import Path

import numpy as np

sys.path += [str(Path(__file__).resolve().parents[2] / part) for part in ("tools", "bench/support")]

import distortions as fx  # noqa: E402
import sound_sources as sources  # noqa: E402
from distortions import RATE, Samples  # noqa: E402
from service import Service  # noqa: E402
from sound_channels import BANDS, in_studio, on_air  # noqa: E402

MUSIC_PACKAGES = ("drascula-music",)
SPEECH_PACKAGES = ("asterisk-core-sounds-en-g722", "asterisk-prompt-es-co",
                   "asterisk-prompt-fr-armelle", "asterisk-prompt-it-menardi-wav")
KINDS = ("unknown_music", "speech", "noise", "silence")
ROUND = ("unknown_music", "speech", "unknown_music", "speech", "noise", "unknown_music", "silence",
         "speech")

Part = tuple[str, Samples]


def song_excerpt(path: Path, length: int, rng: np.random.Generator) -> Samples:
    raw = fx.ffmpeg("-ss", rng.uniform(5, 40), "-i", f"file:{path}", "-t", length / RATE, "-vn",
                    "-ac", 1, "-ar", RATE, "-f", "f32le", "-")
    return np.frombuffer(raw, np.float32)


def part(kind: str, songs: list[Path], voices: list[Samples], rng: np.random.Generator) -> Samples:
    """From 8 to 30 s, so that changes fall anywhere within a second."""
    length = int(rng.uniform(8, 30) * RATE)
    if kind == "silence":
        return fx.noise(length, 0, rng) * np.float32(1e-5)
    if kind == "noise":
        return in_studio(sources.interference(length, rng), rng)
    if kind == "speech":
        return in_studio(fx.excerpt(voices[rng.integers(len(voices))], length, rng), rng)
    while True:
        music = song_excerpt(songs[rng.integers(len(songs))], length, rng)
        if len(music) > 8 * RATE and fx.rms(music) > 0.003:
            return in_studio(music, rng)


def logged_seconds(service: Service, path: Path, parts: list[Part]) -> Counter[tuple[str, str]]:
    """By true kind and logged kind."""
    seconds: Counter[tuple[str, str]] = Counter()
    edges = np.cumsum([0, *(len(samples) for _, samples in parts)]) / RATE
    for segment in service.run("monitor", path):
        for (kind, _), start, end in zip(parts, edges, edges[1:]):
            shared = min(end, segment["end_seconds"]) - max(start, segment["start_seconds"])
            seconds[kind, segment["kind"]] += max(0, shared)
    return seconds


def share(seconds: Counter[tuple[str, str]], true: str, logged: str) -> str:
    return f"{seconds[true, logged] / sum(seconds[true, other] for other in KINDS):.1%}"


def print_row(*cells: str) -> None:
    print("|", " | ".join(cells), "|", flush=True)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__,
                                     formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("--cache", type=Path, default=sources.DEFAULT_CACHE,
                        help="where packages are unpacked")
    parser.add_argument("--music", type=Path, nargs="+", help="folders of your own songs")
    parser.add_argument("--speech", type=Path, nargs="+", help="folders of your own speech")
    parser.add_argument("--rounds", type=int, default=4, help="of 8 parts, in each programme")
    args = parser.parse_args()

    rng = np.random.default_rng(1)
    music = args.music or [sources.unpacked(package, args.cache) for package in MUSIC_PACKAGES]
    speech = args.speech or [sources.unpacked(package, args.cache) for package in SPEECH_PACKAGES]
    songs = [path for folder in music for path in sources.songs_in(folder)]
    voices = [sources.reading(folder, rng) for folder in speech]
    if not args.speech:
        voices.append(sources.flite("rms", 12, rng))

    total: Counter[tuple[str, str]] = Counter()
    print_row("Right", *KINDS)
    with tempfile.TemporaryDirectory() as scratch, Service(Path(scratch)) as service:
        for band in BANDS:
            for processed in (False, True):
                name = band + (", as radio" if processed else "")
                parts = [(kind, part(kind, songs, voices, rng)) for kind in ROUND * args.rounds]
                air = np.concatenate([samples for _, samples in parts])
                fx.write_wav(Path(scratch, f"{name}.wav"), on_air(air, band, processed, rng))
                seconds = logged_seconds(service, Path(scratch, f"{name}.wav"), parts)
                print_row(name, *(share(seconds, kind, kind) for kind in KINDS))
                total.update(seconds)
    print()
    print_row("Logged as", *KINDS)
    for kind in KINDS:
        print_row(kind, *(share(total, kind, logged) for logged in KINDS))
    length = sum(total.values())
    print(f"\n{sum(total[kind, kind] for kind in KINDS) / length:.1%} of {length / 60:.0f} minutes "
          f"are right, from {len(songs)} recordings of music and {len(voices)} voices.")


if __name__ == "__main__":
    main()
