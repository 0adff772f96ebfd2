"""Real music, and files made from it."""

import os
from pathlib import Path

from distortions import ffmpeg

MUSIC = Path(os.environ.get("BARKPRINT_DEMO_MUSIC", "/usr/share/scummvm/drascula/audio"))


def song(number):
    return MUSIC / f"track{number}.ogg"


def cut(path, number, start, seconds, *options):
    ffmpeg("-ss", start, "-t", seconds, "-i", song(number), "-map_metadata", -1, *options,
           f"file:{path}")
    return path


def best(result):
    """The title and offset of a query's best match."""
    assert result["matches"], result
    match = result["matches"][0]
    return match["track"]["title"], match["offset_seconds"]
