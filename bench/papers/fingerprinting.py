#!/usr/bin/python3
"""Repeats the experiments of Sukittanon and Atlas's two fingerprinting papers: docs/papers.md."""

import argparse
import functools
import pickle
import sys
from pathlib import Path
from typing import Iterable, Sequence

import numpy as np
from numpy.typing import NDArray

sys.path += [str(Path(__file__).resolve().parents[2] / part) for part in ("tools", "bench/support")]

from paper_clips import DESIGN_DISTORTIONS, TEST_DISTORTIONS  # noqa: E402
from paper_corpus import NORMALIZATION_GROUPS, Corpus, design_and_test  # noqa: E402
from paper_decision import (Tail, Trial, confused_recordings, false_alarms,  # noqa: E402
                            frames_in, nearest_passage)
from paper_plots import plot_rejections, plot_roc  # noqa: E402

FEATURES = {"mfcc": "MFCC", "frames": "Frames"}
LENGTHS = (5, 10, 15)
THRESHOLD_LENGTHS = (4, 5, 10, 12, 15)
TEST_LENGTH = 10
SHIFTS = (0, 1)
DESIGN_GROUPS = {"Clean": ("clean",), "Clean and time scale": ("clean", "shorter", "longer"),
                 "Clean and equalizers": ("clean", "pop", "rock"), "All": DESIGN_DISTORTIONS}


def print_table(title: str, header: Sequence[str], rows: Iterable[Sequence[object]]) -> None:
    print(f"\n## {title}\n")
    for row in (header, ["---"] * len(header), *rows):
        print("| " + " | ".join(map(str, row)) + " |", flush=True)


def singly(names: Iterable[str]) -> dict[str, tuple[str, ...]]:
    return {name: (name,) for name in names}


def percent(flags: NDArray[np.bool_]) -> str:
    return f"{100 * flags.mean():.1f}"


def rate(count: int, pairs: int) -> str:
    return f"{count:,} of {pairs:,} ({100 * count / max(pairs, 1):.6f}%)"


class Report:
    """The 2004 paper's tables and figures, for one way of comparing frames."""

    def __init__(self, design: Corpus, test: Corpus, by_centroid: bool) -> None:
        self.by_centroid = by_centroid
        self.suffix = ", by centroid" if by_centroid else ", frame by frame"
        self.trial = functools.cache(lambda feature, seconds: Trial(
            design, feature, seconds, by_centroid))
        self.test_trial = functools.cache(lambda feature, seconds: Trial(
            test, feature, seconds, by_centroid))
        self.tail = functools.cache(lambda feature, seconds: Tail.of(
            self.trial(feature, seconds), DESIGN_DISTORTIONS))

    def threshold(self, feature: str, seconds: int) -> float:
        return self.tail(feature, seconds).threshold()

    def detected(self, feature: str, seconds: int, names: Iterable[str], shift: int,
                 on_test: bool = False) -> str:
        trial = (self.test_trial if on_test else self.trial)(feature, seconds)
        return percent(trial.genuine(names, shift) > self.threshold(feature, seconds))

    def design_tables(self) -> None:
        columns = [(feature, seconds) for feature in FEATURES for seconds in LENGTHS]
        for shift, title in zip(SHIFTS, ("Table II: aligned", "Table III: 1 s shift")):
            print_table(
                title + self.suffix,
                ["Detected, %", *(f"{FEATURES[f]} {seconds} s" for f, seconds in columns)],
                ([group, *(self.detected(*column, names, shift) for column in columns)]
                 for group, names in DESIGN_GROUPS.items()))

    def test_table(self) -> None:
        columns = [(feature, shift) for feature in FEATURES for shift in SHIFTS]
        groups = {**singly(TEST_DISTORTIONS), "All": TEST_DISTORTIONS}
        print_table(
            "Table IV: test set" + self.suffix,
            ["Detected, %", *(f"{FEATURES[f]}, shift {shift} s" for f, shift in columns)],
            ([group, *(self.detected(f, TEST_LENGTH, names, shift, True) for f, shift in columns)]
             for group, names in groups.items()))

    def thresholds(self) -> None:
        rows = []
        for feature, seconds in [*(("frames", s) for s in THRESHOLD_LENGTHS),
                                 ("mfcc", TEST_LENGTH)]:
            tail = self.tail(feature, seconds)
            test = self.test_trial(feature, seconds)
            across, within = false_alarms(test, TEST_DISTORTIONS, tail.threshold())
            confused = confused_recordings(self.trial(feature, seconds), DESIGN_DISTORTIONS,
                                           tail.threshold())
            detected = [self.detected(feature, seconds, names, shift, on_test)
                        for names, on_test in ((DESIGN_DISTORTIONS, False),
                                               (TEST_DISTORTIONS, True)) for shift in SHIFTS]
            rows.append([FEATURES[feature], seconds, frames_in(seconds), f"{tail.threshold():.4f}",
                         *detected, rate(tail.allowed(), tail.pairs), confused, rate(*across),
                         rate(*within), f"{Tail.of(test, TEST_DISTORTIONS).threshold():.4f}"])
        print_table("Thresholds" + self.suffix,
                    ["Feature", "Seconds", "Frames", "Threshold", "Design", "Design, shifted",
                     "Test", "Test, shifted", "False alarms, design", "From pairs of recordings",
                     "False alarms, test", "Accepted within a folder, test",
                     "Threshold, if set on test"], rows)

    def partial_distance(self, plots: Path | None) -> None:
        counts = self.test_trial("frames", TEST_LENGTH).rejecting_bands(
            TEST_DISTORTIONS, self.threshold("frames", TEST_LENGTH))
        shares = counts / counts.sum()
        print_table(f"Figure 9: partial distance, {counts.sum():,} pairs" + self.suffix,
                    ["Band", "Rejected here, %", "So far, %"],
                    ([band + 1, f"{100 * share:.3f}", f"{100 * shares[:band + 1].sum():.4f}"]
                     for band, share in enumerate(shares[:-1])))
        bands = np.minimum(np.arange(len(shares)) + 1, len(shares) - 1)
        print(f"\nBands summed for an impostor, on average: {shares @ bands:.2f}")
        if plots:
            plot_rejections(plots / f"papers-partial-distance{self.file_suffix()}", counts)

    def roc(self, plots: Path) -> None:
        plot_roc(plots / f"papers-roc{self.file_suffix()}", {
            label + self.suffix: (self.tail(feature, TEST_LENGTH),
                                  self.trial(feature, TEST_LENGTH).genuine(DESIGN_DISTORTIONS, 0),
                                  self.trial(feature, TEST_LENGTH).genuine(DESIGN_DISTORTIONS, 1))
            for feature, label in FEATURES.items()})

    def file_suffix(self) -> str:
        return "-centroid.png" if self.by_centroid else ".png"


def print_sizes(design: Corpus, test: Corpus) -> None:
    print_table("Music", ["Set", "Recordings", "Hours", "Passages"],
                ([name, one.recording[-1] + 1, f"{len(one.recording) / 3600:.2f}", len(one.starts)]
                 for name, one in (("Design", design), ("Test", test))))


def print_normalization(test: Corpus) -> None:
    groups = {**singly(["clean"]), **NORMALIZATION_GROUPS,
              **singly(NORMALIZATION_GROUPS["Equalization"])}
    rows = []
    for feature in ("spectral", "unnormalized", "frames"):
        found = nearest_passage(test, feature)
        rows.append([feature, *(percent(np.concatenate([found[name] for name in names]))
                                for names in groups.values())])
    print_table("Normalization (2002, table 1)", ["Found, %", *groups], rows)


def parse_arguments() -> argparse.Namespace:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folders", nargs="+", type=Path, metavar="FOLDER",
                        help="music; no audio may be shared between two folders")
    parser.add_argument("--barkprint", type=Path, default=Path("build/release/bin/barkprint"))
    parser.add_argument("--passages", type=int, default=10, help="at most, per recording")
    parser.add_argument("--seed", type=int, default=1)
    parser.add_argument("--plots", type=Path, metavar="FOLDER", help="where to draw the plots")
    parser.add_argument("--cache", type=Path, metavar="FILE",
                        help="keeps the features, for another run with the same music and seed")
    arguments = parser.parse_args()
    if len(arguments.folders) < 2 or not all(folder.is_dir() for folder in arguments.folders):
        parser.error("give two folders of music or more")
    if not arguments.barkprint.is_file():
        parser.error(f"no program at {arguments.barkprint}: build it, or give --barkprint")
    if arguments.passages < 1:
        parser.error("--passages must be 1 or more")
    return arguments


def load(arguments: argparse.Namespace) -> tuple[Corpus, Corpus]:
    key = (arguments.folders, arguments.barkprint, arguments.passages, arguments.seed)
    sets: tuple[Corpus, Corpus]
    if arguments.cache and arguments.cache.exists():
        cached_key, sets = pickle.loads(arguments.cache.read_bytes())
        if cached_key == key:
            return sets
    sets = design_and_test(*key)
    if arguments.cache:
        arguments.cache.write_bytes(pickle.dumps((key, sets)))
    return sets


def main() -> None:
    arguments = parse_arguments()
    if arguments.plots:
        arguments.plots.mkdir(parents=True, exist_ok=True)
    design, test = load(arguments)
    print_sizes(design, test)
    for by_centroid in (False, True):
        report = Report(design, test, by_centroid)
        report.design_tables()
        report.test_table()
        report.thresholds()
        report.partial_distance(arguments.plots)
        if arguments.plots:
            report.roc(arguments.plots)
    print_normalization(test)


if __name__ == "__main__":
    main()
