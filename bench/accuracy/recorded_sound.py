#!/usr/bin/python3
"""Measures what the defaults find of recorded music in real rooms, noise and speech.

  bench/accuracy/recorded_sound.py --music FOLDER... --speech FOLDER --noise FOLDER --rooms FOLDER
      [--rerecorded FOLDER] [--hours 200] [--keep DIR [--peer NAME=ANSWERS.csv]]

Three in four recordings are ingested, among made-up tracks, and excerpts of all are identified.
--rooms holds impulse responses. --rerecorded holds references/, what a microphone made of them in
queries/, and truth.csv with the columns query and reference.

--keep leaves the server's data for the next run on the same music. It also leaves DIR/clips and
DIR/catalog.txt for another program to answer. --peer scores its answers too: a row for each clip
that it was asked, with the clip's path and that of the recording that it named, if any.
"""

import argparse
import csv
import subprocess
import sys
import tempfile
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any, Optional, Sequence

import numpy as np

sys.path += [str(Path(__file__).resolve().parents[2] / part) for part in ("tools", "bench/support")]

import distortions as fx  # noqa: E402
from catalogs import FASTER, RADIO, TOOLS, wait_for_index  # noqa: E402
from clips import (LEAD_S, SLOT_S, Condition, Effect, Excerpt, cut_excerpts,  # noqa: E402
                   holds_audio, voice_at, write_clips)
from distortions import RATE, Samples  # noqa: E402
from service import Service  # noqa: E402
from tally import Judge, Tally, source_of  # noqa: E402

LENGTHS = (2, 3, 5, 10)
MADE_UP_TRACKS_AN_HOUR = 15
MOST_VOICES = 120
MOST_LISTED = 3  # False answers of one condition.

Table = dict[tuple[str, int], Tally]  # By condition and length.


@dataclass(frozen=True)
class Surroundings:
    voices: Samples
    noises: list[Samples]
    rooms: list[Samples]

    def venue(self, least_db: float, most_db: float) -> Effect:
        """A room, and noise that the music stands so far above."""
        def effect(clip: Samples, rng: np.random.Generator) -> Samples:
            heard = fx.convolved(clip, self.rooms[rng.integers(len(self.rooms))])
            noise = fx.excerpt(self.noises[rng.integers(len(self.noises))], len(clip), rng)
            return fx.mixed(heard, noise, rng.uniform(least_db, most_db))
        return effect


def load_surroundings(options: argparse.Namespace, rng: np.random.Generator) -> Surroundings:
    def from_direct_sound(response: Samples) -> Samples:
        first = int(np.argmax(np.abs(response) > np.abs(response).max() / 2))
        return response[first:first + LEAD_S * RATE]

    readers = fx.recordings_in([options.speech])
    voices = [fx.decode(readers[number]) for number in rng.permutation(len(readers))[:MOST_VOICES]]
    noises = map(fx.decode, fx.recordings_in([options.noise]))
    return Surroundings(
        np.concatenate([voice / np.float32(10 * fx.rms(voice)) for voice in voices]),
        [noise for noise in noises if len(noise) > SLOT_S * RATE],
        [from_direct_sound(fx.decode(path)) for path in fx.recordings_in([options.rooms])])


def conditions_in(around: Surroundings) -> list[Condition]:
    at_every_length = [Condition("clean"), RADIO,
                       Condition("voice 10 dB louder", effect=voice_at(-10, around.voices)),
                       Condition("room and noise", effect=around.venue(0, 10), echoes=True)]
    return [*(replace(condition, seconds=seconds)
              for condition in at_every_length for seconds in LENGTHS),
            FASTER,
            Condition("voice as loud", effect=voice_at(0, around.voices)),
            Condition("voice 20 dB louder", effect=voice_at(-20, around.voices)),
            Condition("room and louder noise", effect=around.venue(-6, 0), echoes=True)]


def count_rerecorded(reference: Path, result: Any) -> Tally:
    """Its place in the reference is not known, unless the reference is among the matches."""
    offsets = {source_of(match): match["offset_seconds"] for match in result["matches"]}
    tally = Tally(queries=1, known=1)
    if not offsets:
        return tally
    named = next(iter(offsets))
    start = max(0, int(offsets.get(reference, offsets[named]) * RATE))
    if named == reference:
        tally.found = 1
    elif named.is_file() and holds_audio(named, offsets[named], fx.decode(reference)[start:]):
        tally.shared = tally.found_as_copy = 1
    else:
        tally.count_false(reference, result["matches"][0])
    return tally


def peer_result(recording: Optional[str], excerpt: Excerpt) -> Any:
    """In the form of our own. Without an offset, a copy is looked for at the excerpt's."""
    match = {"track": {"source": recording}, "score": 0, "offset_seconds": excerpt.start_s}
    return {"matches": [match] if recording else [], "closest_refused": None}


def stock(service: Service, catalog: Sequence[Path], hours: float) -> None:
    service.run("ingest", *catalog)
    if hours > 0:
        # The made-up tracks are cut from real ones. A small catalog has none to spare.
        material = catalog[::4] if len(catalog) > 100 else catalog
        subprocess.run([TOOLS / "pad_catalog", service.address, "0",
                        str(round(hours * MADE_UP_TRACKS_AN_HOUR)), *material], check=True)
    wait_for_index(service)


def measure(options: argparse.Namespace, folder: Path) -> dict[str, Table]:
    rng = np.random.default_rng(options.seed)
    music = fx.recordings_in(options.music)
    music = [music[number].resolve() for number in rng.permutation(len(music))]
    catalog = music[len(music) // 4:]
    if options.rerecorded:
        catalog += fx.recordings_in([options.rerecorded.resolve() / "references"])
    (folder / "catalog.txt").write_text("".join(f"{path}\n" for path in catalog))
    chosen = [music[number] for number in rng.permutation(len(music))[:options.excerpts]]
    excerpts, judge = cut_excerpts(chosen, 1, options.seed), Judge(catalog)
    peers = {name: {clip: recording for clip, recording in csv.reader(path.open(newline=""))}
             for name, path in options.peer}
    tables: dict[str, Table] = {name: {} for name in ("Barkprint", *peers)}

    with Service(folder / f"service {options.seed} {options.hours}") as service:
        if not (service.folder / "stocked").exists():
            stock(service, catalog, options.hours)
            (service.folder / "stocked").touch()
        print(f"{service.metrics()['barkprint_catalog_seconds'] / 3600:.0f} hours in the catalog")
        for condition in conditions_in(load_surroundings(options, rng)):
            key = condition.name, condition.seconds
            clips = write_clips(excerpts, condition, folder / "clips" / "{} {}".format(*key), rng)
            answers = service.run("identify", *clips)
            tables["Barkprint"][key] = sum(map(judge.count, excerpts, answers), Tally())
            for name, named in peers.items():
                if str(clips[0]) in named:
                    answers = [peer_result(named.get(str(clip)), excerpt)
                               for clip, excerpt in zip(clips, excerpts)]
                    tables[name][key] = sum(map(judge.count, excerpts, answers), Tally())
        if options.rerecorded:
            root = options.rerecorded.resolve()
            rows = list(csv.DictReader((root / "truth.csv").open(newline="")))
            answers = service.run("identify", *(root / "queries" / row["query"] for row in rows))
            references = (root / "references" / row["reference"] for row in rows)
            tables["Barkprint"]["microphone", LENGTHS[-1]] = sum(
                map(count_rerecorded, references, answers), Tally())
    return tables


def print_table(name: str, table: Table) -> None:
    def cell(tally: Optional[Tally]) -> str:
        return tally.percent(tally.found + tally.found_as_copy) if tally else ""

    total = sum(table.values(), Tally())
    print(f"\n{name}: {cell(total)}% found of {total.known}, and {total.false} false answers in "
          f"{total.queries} queries. {total.shared} answers name a recording with the same audio.")
    print("\n| Found, % | " + " | ".join(f"{seconds} s" for seconds in LENGTHS) + " |")
    print("|---" * (1 + len(LENGTHS)) + "|")
    for condition in dict.fromkeys(condition for condition, _ in table):
        cells = (cell(table.get((condition, seconds))) for seconds in LENGTHS)
        print(f"| {condition} | " + " | ".join(cells) + " |")
    for (condition, seconds), tally in table.items():
        for answer in tally.false_answers[:MOST_LISTED]:
            print(f"False, {condition}, {seconds} s: {answer}")


def peer(text: str) -> tuple[str, Path]:
    name, path = text.split("=", 1)
    return name, Path(path)


def parse(arguments: Optional[Sequence[object]] = None) -> argparse.Namespace:
    parser = argparse.ArgumentParser(description=__doc__,
                                     formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("--music", nargs="+", type=Path, required=True)
    for name in ("--speech", "--noise", "--rooms"):
        parser.add_argument(name, type=Path, required=True)
    parser.add_argument("--rerecorded", type=Path)
    parser.add_argument("--hours", type=float, default=200, help="of made-up tracks")
    parser.add_argument("--excerpts", type=int, default=200)
    parser.add_argument("--seed", type=int, default=1)
    parser.add_argument("--keep", type=Path, metavar="DIR")
    parser.add_argument("--peer", type=peer, action="append", default=[])
    options = parser.parse_args(None if arguments is None else list(map(str, arguments)))
    for name in ("music", "speech", "noise", "rooms"):
        if not fx.recordings_in(options.music if name == "music" else [getattr(options, name)]):
            parser.error(f"--{name} holds no audio")
    if options.peer and not options.keep:
        parser.error("--peer needs the --keep of the run whose clips it answered")
    return options


def main() -> None:
    options = parse()
    with tempfile.TemporaryDirectory() as scratch:
        folder = (options.keep or Path(scratch)).resolve()
        folder.mkdir(parents=True, exist_ok=True)
        for name, table in measure(options, folder).items():
            print_table(name, table)


if __name__ == "__main__":
    main()
