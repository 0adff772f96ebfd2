#!/usr/bin/python3
"""Measures how often distorted clips are found, and how often an answer is false.

  bench/accuracy/distorted_clips.py MUSIC_FOLDER... [--wide] [--roc FILE.png]

Three in four recordings are ingested, and clips of all are identified by the real programs.
Recordings may share audio. A clip's other name is no error if the waveforms prove that it does.
"""

import argparse
import os
import sys
import tempfile
from collections import Counter
from dataclasses import dataclass
from pathlib import Path
from typing import Optional, Sequence

import numpy as np

sys.path += [str(Path(__file__).resolve().parents[2] / part) for part in ("tools", "bench/support")]

import distortions as fx  # noqa: E402
from clips import (Condition, cut_excerpts, usual_conditions, wide_conditions,  # noqa: E402
                   write_clips)
from service import Service  # noqa: E402
from tally import Judge, Tally  # noqa: E402

STEPS = ("votes", "cross_entropy", "other_candidates", "peaks", "second_pass", "scan")


@dataclass
class Results:
    tallies: dict[tuple[str, str], Tally]  # By condition and by the flags of the search.
    steps: dict[str, Counter[str]]  # By the flags: which step found a clip.
    hours: float

    def total(self, flags: str) -> Tally:
        return sum((tally for key, tally in self.tallies.items() if key[1] == flags), Tally())


def found_by(service: Service) -> Counter[str]:
    metrics = service.metrics()
    return Counter({step: int(metrics.get(f'barkprint_windows_found_total{{step="{step}"}}', 0))
                    for step in STEPS})


def measure(recordings: Sequence[Path], conditions: Sequence[Condition], searches: Sequence[str],
            each: int, seed: int) -> Results:
    rng = np.random.default_rng(seed)
    catalog = [recordings[number] for number in rng.permutation(len(recordings))
               ][len(recordings) // 4:]
    excerpts = cut_excerpts(recordings, each, seed)
    judge = Judge(catalog)
    with tempfile.TemporaryDirectory() as scratch, Service(Path(scratch)) as service:
        service.run("ingest", *catalog)
        results = Results({}, {flags: Counter() for flags in searches},
                          service.metrics()["barkprint_catalog_seconds"] / 3600)
        for condition in conditions:
            clips = write_clips(excerpts, condition, Path(scratch, "clips"), rng)
            for flags in searches:
                before = found_by(service)
                answers = service.run("identify", *flags.split(), *clips)
                results.steps[flags] += found_by(service) - before
                results.tallies[condition.name, flags] = sum(map(judge.count, excerpts, answers),
                                                             Tally())
    return results


def print_results(results: Results, searches: Sequence[str]) -> None:
    def row(*cells: object) -> None:
        print("| " + " | ".join(map(str, cells)) + " |")

    totals = [results.total(flags) for flags in searches]
    print(f"{results.hours:.1f} hours in the catalog; {totals[0].queries} queries, "
          f"{totals[0].known} of them from it\n")
    row("Found, %", *(f"`{flags}`" for flags in searches))
    row(*["---"] * (1 + len(searches)))
    for name in dict.fromkeys(name for name, _ in results.tallies):
        tallies = [results.tallies[name, flags] for flags in searches]
        row(name, *(tally.percent(tally.found) for tally in tallies))
    row("**All**", *(tally.percent(tally.found) for tally in totals))
    row("Placed within 0.25 s", *(tally.percent(tally.placed) for tally in totals))
    row("Named a recording with the same audio", *(tally.shared for tally in totals))
    row("**False answers**", *(tally.false for tally in totals))
    for step in STEPS:
        row(f"Answers from `{step}`", *(results.steps[flags][step] for flags in searches))


def plot_roc(results: Results, searches: Sequence[str], path: Path) -> None:
    from matplotlib.figure import Figure
    figure = Figure(figsize=(7, 4), layout="constrained")
    axes = figure.subplots()
    thresholds = np.arange(4, 9, 0.02)
    for flags in searches:
        tally = results.total(flags)
        right, wrong = ((np.array(scores)[:, None] >= thresholds).sum(0)
                        for scores in (tally.right_scores, tally.wrong_scores))
        [line] = axes.plot(100 * wrong / tally.queries, 100 * right / tally.known, label=flags)
        axes.plot(100 * tally.false / tally.queries, 100 * tally.found / tally.known, "o",
                  color=line.get_color())
    axes.set(xlabel="False answers, % of queries", ylabel="Found, % of catalog queries",
             title="Thresholds of 4 to 9 on the score alone. Dots: the product's decision")
    axes.grid(alpha=0.3)
    axes.legend()
    figure.savefig(path, dpi=100)


def main(arguments: Optional[Sequence[str]] = None) -> None:
    parser = argparse.ArgumentParser(description=__doc__,
                                     formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("folders", nargs="+", type=Path)
    parser.add_argument("--wide", action="store_true", help="far rates and pitches instead")
    parser.add_argument("--roc", type=Path, help="where to draw the ROC curve")
    parser.add_argument("--clips", type=int, default=2, help="of each recording and condition")
    parser.add_argument("--seed", type=int, default=1)
    options = parser.parse_args(arguments)

    # A few seconds cannot hold a clip.
    recordings = [path for path in fx.recordings_in(options.folders)
                  if os.path.getsize(path) > 200_000]
    if len(recordings) < 4:
        parser.error("the folders must hold at least four recordings")
    conditions = (wide_conditions() if options.wide
                  else usual_conditions(np.random.default_rng(options.seed)))
    searches = (["--effort fast", "--effort fast --wide", "--effort thorough --wide"]
                if options.wide else
                ["--effort fast", "--effort thorough", "--effort thorough --strict"])
    results = measure(recordings, conditions, searches, options.clips, options.seed)
    print_results(results, searches)
    if options.roc:
        plot_roc(results, searches[:2], options.roc)


if __name__ == "__main__":
    main()
