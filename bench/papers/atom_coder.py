#!/usr/bin/python3
"""The atoms' coder beside MP3, AAC and Opus at the same size, for each folder of music.

  bench/papers/atom_coder.py GENRE_FOLDER... [--files 6]

It codes 10 s of each file as mono at 44.1 kHz. A lower noise-to-mask ratio is better.
"""

import argparse
import sys
import tempfile
from pathlib import Path

import numpy as np
import scipy.signal

sys.path += [str(Path(__file__).resolve().parents[2] / part) for part in ("tools", "bench/support")]

import distortions as fx  # noqa: E402
from masking import noise_to_mask  # noqa: E402
from service import Service  # noqa: E402

RATE = 44100
SECONDS = 10


def noise_of(host: Path, coded: Path) -> float:
    before, after = fx.decode(host, RATE), fx.decode(coded, RATE)
    delay = int(np.argmax(scipy.signal.correlate(after[:RATE + 4096], before[:RATE], "valid")))
    length = min(len(before), len(after) - delay)
    return noise_to_mask(before[:length], after[delay:delay + length], RATE)[0]


def at_same_size(host: Path, suffix: str, encoder: str, size: int) -> Path:
    """The encoders miss their bit rates, so each gets a few tries."""
    path, rate = host.with_suffix(suffix), 8 * size / SECONDS
    for _ in range(3):
        low = ["-ar", "22050"] if rate < 40000 and suffix != ".opus" else []
        fx.ffmpeg("-i", host, *encoder.split(), *low, "-b:a", max(8000, round(rate)), path)
        rate *= size / path.stat().st_size
    return path


def measure(service: Service, path: Path) -> list[float]:
    host, coded, back = (service.folder / name for name in ("a.wav", "a.bpa", "b.wav"))
    fx.ffmpeg("-ss", 15, "-t", SECONDS, "-i", f"file:{path}", "-af", "volume=-3dB", "-ac", 1,
              "-ar", RATE, host)
    [result] = service.run("atoms", "encode", host, "--output", coded)
    service.run("atoms", "decode", coded, "--output", back)
    peers = [at_same_size(host, suffix, encoder, result["bytes"]) for suffix, encoder in
             ((".mp3", "-abr 1"), (".m4a", ""), (".opus", ""))]
    return [result["ratio"], *(noise_of(host, one) for one in (back, *peers)),
            *(one.stat().st_size / result["bytes"] for one in peers)]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__,
                                     formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("folders", type=Path, nargs="+")
    parser.add_argument("--files", type=int, default=6)
    args = parser.parse_args()
    print("| Medians | Ratio | Atoms, dB | MP3 | AAC | Opus | Size of MP3 | of AAC | of Opus |")
    with tempfile.TemporaryDirectory() as scratch:
        for folder in args.folders:
            rows = [measure(Service(Path(scratch)), path)
                    for path in sorted(folder.iterdir())[:args.files]]
            print("|", folder.name, *(f"| {value:.1f}" for value in np.median(rows, axis=0)), "|")


if __name__ == "__main__":
    main()
