#!/usr/bin/python3
"""Whether other masters of a song are grouped with it, and its other versions are not.

  bench/accuracy/recordings.py MUSIC_FOLDER... [--songs 40]
"""

import sys
from collections import Counter
from pathlib import Path


import numpy as np

sys.path += [str(Path(__file__).resolve().parents[2] / part) for part in ("tools", "bench/support")]

import distortions as fx  # noqa: E402
from catalogs import parser_for, workshop_of  # noqa: E402
from distortions import RATE, Samples  # noqa: E402
from service import Service  # noqa: E402

SECONDS = 58
LOUDER = ("equalizer=f=1000:g=-4,acompressor=threshold=0.05:ratio=4:attack=5:release=150:makeup=3,"
          "alimiter=limit=0.9:level=0")


def variants_of(song: Samples, voice: Samples) -> dict[str, Samples]:
    middle = len(song) // 2
    word, second = song[middle:middle + RATE * 3 // 10], song[middle:middle + RATE]
    silence = np.zeros(RATE + 123, np.float32)

    def replaced(part: Samples) -> Samples:
        return np.concatenate([song[:middle], part, song[middle + len(part):]])

    return {
        "Master: other tone, and silence around it": fx.filtered(
            np.concatenate([silence, song, silence]), "bass=g=3,treble=g=2"),
        "Master: compressed and limited": fx.filtered(song, LOUDER),
        "Master: MP3 at 32 kbit/s": fx.coded(song, "mp3", "-b:a", "32k"),
        "Master: 0.2% faster": fx.filtered(song, fx.speed_graph(1.002)),
        "Version: 0.3 s muted": replaced(0 * word),
        "Version: 0.3 s reversed": replaced(word[::-1]),
        "Version: a second of voice": replaced(fx.mixed(second, voice[:RATE], 0)),
        "Version: 2 s shorter": song[:-2 * RATE]}


def ingest(service: Service, name: str, samples: Samples) -> str:
    """Returns the track's recording."""
    fx.write_wav(service.folder / "track.wav", samples)
    service.run("ingest", service.folder / "track.wav", "--id", name)
    return str(service.run("tracks", "show", name)[0]["recording"])


def main() -> None:
    parser = parser_for(__doc__)
    parser.add_argument("--songs", type=int, default=40)
    options = parser.parse_args()
    rng = np.random.default_rng(1)
    voice = fx.speech(5, rng)[RATE:]
    grouped: Counter[str] = Counter()
    with workshop_of(options) as (workshop, scratch), Service(scratch / "service") as service:
        for number in rng.permutation(len(workshop.wavs))[:options.songs]:
            song = fx.decode(workshop.wavs[number])[:SECONDS * RATE]
            recording = ingest(service, "song", song / 2)
            for name, samples in variants_of(song, voice).items():
                grouped[name] += ingest(service, "other", samples / 2) == recording
                service.run("tracks", "delete", "other")
            service.run("tracks", "delete", "song")
    print(f"| Beside each of {options.songs} songs | Grouped with it |")
    for name, count in grouped.items():
        print(f"| {name} | {count} |")


if __name__ == "__main__":
    main()
