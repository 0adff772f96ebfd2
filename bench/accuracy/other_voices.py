#!/usr/bin/python3
"""The share of audible seconds that `describe` calls speech, in collections left out of training.

  bench/accuracy/other_voices.py

Each collection is described as it is, as radio, at a low bit rate, and in a room with noise.
"""

import argparse
import sys
import tempfile
from pathlib import Path

import numpy as np

sys.path += [str(Path(__file__).resolve().parents[2] / part) for part in ("tools", "bench/support")]

import distortions as fx  # noqa: E402
import sound_sources as sources  # noqa: E402
from distortions import RATE, Samples  # noqa: E402
from service import Service  # noqa: E402
from sound_channels import at_level, on_air  # noqa: E402

# By package, the folder of its voices.
COLLECTIONS = {
    "asterisk-prompt-es-co": "", "asterisk-prompt-fr-armelle": "",
    "asterisk-prompt-it-menardi-wav": "", "codec2-examples": "usr/share/codec2/wav",
    "klettres-data": "", "pocketsphinx-testdata": "usr/share/pocketsphinx/test/data"}
LONGEST_S = 180


def conditions(voice: Samples, rng: np.random.Generator) -> dict[str, Samples]:
    return {"As it is": voice, "Radio": on_air(voice, "am", True, rng),
            "Opus, 6 kbit/s": fx.coded(voice, "opus", "-compression_level", 0, "-b:a", "6k"),
            "Room and noise": fx.mixed(fx.in_room(voice, 0.6, 0.8, rng),
                                       fx.noise(len(voice), -3, rng), 12)}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__,
                                     formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("--cache", type=Path, default=sources.DEFAULT_CACHE,
                        help="where packages are unpacked")
    args = parser.parse_args()
    rng = np.random.default_rng(1)
    with tempfile.TemporaryDirectory() as scratch:
        for package, folder in COLLECTIONS.items():
            voice = sources.reading(sources.unpacked(package, args.cache) / folder, rng)
            shares = []
            for name, samples in conditions(at_level(voice[:LONGEST_S * RATE], -22), rng).items():
                fx.write_wav(Path(scratch, "voice.wav"), samples)
                [result] = Service(Path(scratch)).run("describe", Path(scratch, "voice.wav"))
                audible = sum(result[f"{kind}_seconds"] for kind in ("music", "speech", "noise"))
                shares.append(f"{name}: {result['speech_seconds'] / audible:.1%}")
            print(f"{package}, {min(len(voice) // RATE, LONGEST_S)} s.", "; ".join(shares))


if __name__ == "__main__":
    main()
