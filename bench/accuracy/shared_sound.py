#!/usr/bin/python3
"""How often `identify` takes a clip for a recording with which it shares only one layer.

  bench/accuracy/shared_sound.py --music FOLDER... --speech FOLDER [--count 100]

It makes up pieces on a loop of 4 s and adverts on a bed, and asks about 10 s of each variant, plain
and as radio in turn. The first two rows of each table hold the whole recording.
"""

import argparse
import sys
import tempfile
from pathlib import Path
from typing import Iterator

import numpy as np

sys.path += [str(Path(__file__).resolve().parents[2] / part) for part in ("tools", "bench/support")]

import distortions as fx  # noqa: E402
from distortions import RATE, Samples  # noqa: E402
from service import Service  # noqa: E402
from sound_channels import at_level, on_air  # noqa: E402

LENGTH = 14 * RATE
CLIP = slice(2 * RATE, 12 * RATE)
LEVEL_DB = -23

Variants = dict[str, Samples]  # The first is the recording.


def excerpts(paths: list[Path], start_s: int, rng: np.random.Generator) -> Iterator[Samples]:
    """Each file once, and then again from later on."""
    while True:
        for number in rng.permutation(len(paths)):
            raw = fx.ffmpeg("-ss", start_s, "-t", LENGTH / RATE, "-i", f"file:{paths[number]}",
                            "-vn", "-ac", 1, "-ar", RATE, "-f", "f32le", "-")
            if len(raw) >= 4 * LENGTH * 0.9:
                yield at_level(np.resize(np.frombuffer(raw, np.float32), LENGTH), LEVEL_DB)
        start_s += 20 if start_s else 0


def piece(own: Samples, other: Samples, source: Samples, voice: Samples) -> Variants:
    loop = at_level(np.resize(source[:4 * RATE], LENGTH), LEVEL_DB - 4)
    return {"The piece": own + loop, "The piece, talked over": own + loop + voice,
            "Another piece on its loop, which is 4 dB down": other + loop}


def advert(bed: Samples, music: Samples, voice: Samples, other: Samples) -> Variants:
    low = np.float32(10 ** (-10 / 20))
    whole = voice + low * bed
    return {"The advert": whole, "The advert, talked over": whole + other / 2,
            "Its voice on another bed": voice + low * music,
            "Its voice over loud music": voice + music, "Its voice alone": voice,
            "Another voice on its bed": other + low * bed,
            "Its bed alone": bed}


def measure(kind: str, families: list[Variants], rng: np.random.Generator) -> None:
    with tempfile.TemporaryDirectory() as scratch, Service(Path(scratch)) as service:
        def written(folder: str, sounds: list[Samples]) -> Path:
            Path(scratch, folder).mkdir()
            for number, samples in enumerate(sounds):
                fx.write_wav(Path(scratch, folder, f"{number}.wav"), samples)
            return Path(scratch, folder)

        service.run("ingest", written("catalog", [next(iter(one.values())) for one in families]),
                    "--type", kind)
        for name in families[0]:
            sounds = [one[name] for one in families]
            sounds[1::2] = np.split(on_air(np.concatenate(sounds[1::2]), "wide", True, rng),
                                    len(sounds) // 2)
            results = service.run("identify", written(name, [one[CLIP] for one in sounds]))
            named = sum(any(match["track"]["title"] == Path(result["query"]).stem
                            for match in result["matches"]) for result in results)
            print(f"| {name} | {named} of {len(results)} |", flush=True)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__,
                                     formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("--music", type=Path, nargs="+", required=True, help="of 40 s or more")
    parser.add_argument("--speech", type=Path, nargs="+", required=True, help="of 14 s or more")
    parser.add_argument("--count", type=int, default=100)
    parser.add_argument("--seed", type=int, default=1)
    args = parser.parse_args()
    rng = np.random.default_rng(args.seed)
    songs = excerpts(fx.recordings_in(args.music), 5, rng)
    voices = excerpts(fx.recordings_in(args.speech), 0, rng)
    drawn = [(next(songs), next(songs), next(songs), next(voices), next(voices))
             for _ in range(args.count)]
    measure("music", [piece(*sounds[:4]) for sounds in drawn], rng)
    measure("advert", [advert(*sounds[1:]) for sounds in drawn], rng)


if __name__ == "__main__":
    main()
