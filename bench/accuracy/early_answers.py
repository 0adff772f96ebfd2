#!/usr/bin/python3
"""How soon `identify --first` answers, and whether it ever answers falsely.

  bench/accuracy/early_answers.py MUSIC_FOLDER... --unknown OTHER_MUSIC [--tracks 3000]

Every recording gives one clip of 10 s. The other music is not in the catalog.
"""

import shutil
import sys
from pathlib import Path

import numpy as np

sys.path += [str(Path(__file__).resolve().parents[2] / part) for part in ("tools", "bench/support")]

import distortions as fx  # noqa: E402
from catalogs import RADIO, ROOM, Workshop, parser_for, workshop_of  # noqa: E402
from clips import Condition, Excerpt, holds_audio  # noqa: E402
from service import Service  # noqa: E402

SECONDS = (1, 1.5, 2, 3, 5, 10)


def measure(service: Service, excerpts: list[Excerpt], clips: list[Path],
            sources: dict[str, Path]) -> str:
    answers = {row["query"]: row for row in service.run("identify", "--first", *clips)}
    heard, false = [], 0
    for excerpt, clip in zip(excerpts, clips):
        answer = answers[str(clip)]
        for match in answer["matches"][:1]:
            found = sources.get(match["track"]["source"])
            if found == excerpt.recording or (
                    found and holds_audio(found, match["offset_seconds"], fx.decode(clip))):
                heard.append(answer["duration_seconds"])
            else:
                false += 1
    shares = (100 * np.sum(np.array(heard) <= most) / len(clips) for most in SECONDS)
    return " | ".join(f"{share:.1f}" for share in shares) + f" | {false}"


def main() -> None:
    parser = parser_for(__doc__)
    parser.add_argument("--tracks", type=int, default=3000)
    parser.add_argument("--unknown", type=Path, required=True)
    options = parser.parse_args()
    with workshop_of(options) as (workshop, scratch):
        excerpts = workshop.excerpts(1)
        sources = {str(path): path for path in workshop.wavs}
        shutil.copytree(workshop.catalog(options.tracks), scratch / "service")
        print(f"| Of {len(excerpts)} clips, % | " + " | ".join(f"{most} s" for most in SECONDS)
              + " | False |")
        with Service(scratch / "service") as service:
            for condition in (Condition("clean"), RADIO, ROOM):
                row = measure(service, excerpts, workshop.clips(excerpts, condition), sources)
                print(f"| {condition.name} | {row} |", flush=True)
            others = Workshop([options.unknown], workshop.folder / "unknown")
            clips = others.clips(others.excerpts(3), Condition("clean"))
            named = sum(bool(row["matches"]) for row in service.run("identify", "--first", *clips))
            print(f"Of {len(clips)} clips of the other music, {named} were answered.")


if __name__ == "__main__":
    main()
