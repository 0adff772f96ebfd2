#!/usr/bin/python3
"""The share of audible seconds that `describe` gets right in recordings, and its tempos.

  bench/accuracy/recorded_kinds.py --music FOLDER... --speech FOLDER... --noise FOLDER...

Of speech and noise it takes only what tools/train_sounds.py leaves out. --tempos names a folder
with a file such as gtzan_rock_00001.bpm for each piece of music such as rock.00001.wav.
"""

import argparse
import sys
import tempfile
from pathlib import Path
from typing import Any

import numpy as np

sys.path += [str(Path(__file__).resolve().parents[2] / part) for part in ("tools", "bench/support")]

import sound_sources as sources  # noqa: E402
from service import Service  # noqa: E402

KINDS = ("music", "speech", "noise")


def print_tempos(results: list[Any], folder: Path) -> None:
    ratios = []
    for result in results:
        path = folder / f"gtzan_{Path(result['source']).stem.replace('.', '_')}.bpm"
        if path.exists():
            ratios.append((result["tempo_bpm"] or 0) / float(path.read_text()))
    if ratios:
        near = np.abs(np.outer(ratios, (1, 2, 3, 1 / 2, 1 / 3)) - 1) <= 0.04
        print(f"  tempo: {near[:, 0].mean():.0%} right, {near.any(1).mean():.0%} with multiples")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__,
                                     formatter_class=argparse.RawTextHelpFormatter)
    for kind in KINDS:
        parser.add_argument(f"--{kind}", type=Path, nargs="+", default=[])
    parser.add_argument("--tempos", type=Path)
    args = parser.parse_args()
    with tempfile.TemporaryDirectory() as scratch:
        for kind in KINDS:
            for folder in getattr(args, kind):
                paths = [folder] if kind == "music" else sources.recorded([folder], held_out=True)
                results = Service(Path(scratch)).run("describe", *paths)
                seconds = np.array([sum(result[f"{one}_seconds"] for result in results)
                                    for one in KINDS])
                print(f"{folder.name}, {len(results)} files of {kind}:", ", ".join(
                    f"{share:.1%} {one}" for one, share in zip(KINDS, seconds / seconds.sum())))
                if args.tempos:
                    print_tempos(results, args.tempos)


if __name__ == "__main__":
    main()
