"""From folders of music to the features of a design set and a test set."""

import json
import subprocess
import sys
import tempfile
from collections import defaultdict
from dataclasses import dataclass
from pathlib import Path
from typing import Sequence

import numpy as np
from numpy.typing import NDArray

import distortions
import paper_baselines as baselines
import paper_clips as clips
from distortions import Samples
from paper_baselines import Floats

Integers = NDArray[np.int64]

SLOTS_PER_REEL = 64
# The distortions of the comparison with and without normalization, by the paper's columns.
NORMALIZATION_GROUPS = {"Compression": ("mp3", "wma"),
                        "Equalization": ("pop", "rock", "classical", "extreme"),
                        "Gain control": ("gain",)}
NORMALIZATION_DISTORTIONS = ("clean", *sum(NORMALIZATION_GROUPS.values(), ()))


@dataclass
class Recording:
    folder: int
    frames: Floats
    cepstra: Floats
    starts: list[int]
    slots: list[Samples]


@dataclass
class Corpus:
    """Clean recordings end to end, a frame a second, and distorted passages of them."""

    folder: Integers  # Of each frame.
    recording: Integers  # Of each frame.
    starts: Integers  # Each passage's first frame.
    references: dict[str, Floats]  # By feature: [frame, 19, 8].
    queries: dict[tuple[str, str], Floats]  # By feature and distortion: [passage, frame, 19, 8].


def product_frames(barkprint: Path, samples: Samples) -> Floats:
    with tempfile.TemporaryDirectory() as scratch:
        path = Path(scratch, "reel.wav")
        distortions.write_wav(path, samples, clips.RATE)
        output = subprocess.run([barkprint.resolve(), "fingerprint", "--format", "json", path],
                                stdout=subprocess.PIPE, check=True).stdout
    return np.array(json.loads(output)["frames"], np.float32)


def split(folders: Sequence[Path], rng: np.random.Generator) -> list[list[tuple[int, Path]]]:
    """Deals each folder's recordings into two sets."""
    sets: list[list[tuple[int, Path]]] = [[], []]
    for number, folder in enumerate(folders):
        paths = distortions.recordings_in([folder])
        for turn, index in enumerate(rng.permutation(len(paths))):
            sets[turn % 2].append((number, paths[index]))
    return sets


def read(paths: list[tuple[int, Path]], barkprint: Path, most: int,
         rng: np.random.Generator) -> list[Recording]:
    recordings = []
    for folder, path in paths:
        source = distortions.decode(path, clips.SOURCE_RATE)
        if len(source) < clips.SLOT_SECONDS * clips.SOURCE_RATE:
            continue
        samples = clips.halved(source)
        samples = samples[:len(samples) // clips.RATE * clips.RATE]
        if starts := clips.passage_starts(samples, most, rng):
            slots = [clips.slot_at(source, start, clips.SOURCE_RATE).copy() for start in starts]
            recordings.append(Recording(folder, product_frames(barkprint, samples),
                                        baselines.cepstra(samples), starts, slots))
    if len({recording.folder for recording in recordings}) < 2:
        sys.exit("papers.py: needs two folders or more, each with several recordings over 20 s")
    return recordings


def slot_features(slots: Samples, barkprint: Path, edges: Floats,
                  with_energies: bool) -> dict[str, Floats]:
    """By feature: [passage, frame, 19, 8]."""
    wanted = clips.LEAD_SECONDS + np.arange(clips.QUERY_FRAMES)
    in_reel = np.arange(len(slots))[:, None] * clips.SLOT_SECONDS + wanted
    features = {"frames": product_frames(barkprint, slots.ravel())[in_reel],
                "mfcc": np.stack([baselines.histograms(baselines.cepstra(slot), edges)[wanted]
                                  for slot in slots])}
    if with_energies:
        spectral, modulation = zip(*map(baselines.band_energies, slots))
        features["spectral"] = np.stack(spectral)[:, wanted]
        features["unnormalized"] = np.stack(modulation)[:, wanted]
    return features


def corpus(recordings: list[Recording], names: Sequence[str], with_energies: Sequence[str],
           barkprint: Path, edges: Floats) -> Corpus:
    slots = [slot for recording in recordings for slot in recording.slots]
    parts = defaultdict(list)
    for first in range(0, len(slots), SLOTS_PER_REEL):
        print(f"distorting passage {first + 1} of {len(slots)}", file=sys.stderr)
        distorted = clips.distorter(np.stack(slots[first:first + SLOTS_PER_REEL]))
        for name in dict.fromkeys((*names, *with_energies)):
            features = slot_features(distorted(name), barkprint, edges, name in with_energies)
            for feature, values in features.items():
                parts[feature, name].append(values)
    lengths = [len(recording.frames) for recording in recordings]
    firsts = np.cumsum([0, *lengths])
    return Corpus(
        folder=np.repeat([recording.folder for recording in recordings], lengths),
        recording=np.repeat(np.arange(len(recordings)), lengths),
        starts=np.concatenate([first + one.starts for first, one in zip(firsts, recordings)]),
        references={"frames": np.concatenate([one.frames for one in recordings]),
                    "mfcc": np.concatenate([baselines.histograms(one.cepstra, edges)
                                            for one in recordings])},
        queries={key: np.concatenate(values) for key, values in parts.items()})


def design_and_test(folders: Sequence[Path], barkprint: Path, most: int,
                    seed: int) -> tuple[Corpus, Corpus]:
    rng = np.random.default_rng(seed)
    design_paths, test_paths = split(folders, rng)
    recordings = read(design_paths, barkprint, most, rng)
    edges = baselines.histogram_edges([recording.cepstra for recording in recordings])
    design = corpus(recordings, clips.DESIGN_DISTORTIONS, (), barkprint, edges)
    recordings = read(test_paths, barkprint, most, rng)
    return design, corpus(recordings, clips.TEST_DISTORTIONS, NORMALIZATION_DISTORTIONS,
                          barkprint, edges)
