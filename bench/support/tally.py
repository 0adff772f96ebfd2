"""Counts right and false answers."""

from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, Sequence

from clips import LEAD_S, Excerpt, holds_audio
from distortions import RATE

PLACED_WITHIN_S = 0.25


@dataclass
class Tally:
    queries: int = 0
    known: int = 0
    found: int = 0
    placed: int = 0
    shared: int = 0  # Answers that name another recording with the same audio.
    found_as_copy: int = 0  # Those of them that are to queries from the catalog.
    false: int = 0
    # Of the best place, accepted or not.
    right_scores: list[float] = field(default_factory=list)
    wrong_scores: list[float] = field(default_factory=list)
    false_answers: list[str] = field(default_factory=list)  # Each in words.

    def __add__(self, other: "Tally") -> "Tally":
        return Tally(*(own + theirs for own, theirs
                       in zip(vars(self).values(), vars(other).values())))

    def count_false(self, truth: Path, match: Any) -> None:
        self.false += 1
        self.false_answers.append(f"{truth} as {source_of(match)} at {match['offset_seconds']} s, "
                                  f"with a score of {match['score']}")

    def percent(self, count: int) -> str:
        return f"{100 * count / max(self.known, 1):.1f}"


def source_of(match: Any) -> Path:
    """A made-up track has none."""
    return Path(match["track"]["source"] or "")


class Judge:
    """Knows the truth, and where a recording holds another's audio."""

    def __init__(self, catalog: Sequence[Path]) -> None:
        self.catalog = set(catalog)
        self.shares: dict[tuple[Path, float, Path, int], bool] = {}

    def is_shared(self, excerpt: Excerpt, other: Path, offset_s: float) -> bool:
        key = (excerpt.recording, excerpt.start_s, other, round(offset_s))
        if key not in self.shares:
            self.shares[key] = holds_audio(other, offset_s, excerpt.slot[LEAD_S * RATE:])
        return self.shares[key]

    def count(self, excerpt: Excerpt, result: Any) -> Tally:
        tally = Tally(queries=1, known=int(excerpt.recording in self.catalog))
        accepted = bool(result["matches"])
        best = result["matches"][0] if accepted else result["closest_refused"]
        if best is None:
            return tally
        named = source_of(best)
        if named == excerpt.recording:
            tally.right_scores.append(best["score"])
            tally.found = int(accepted)
            off_s = abs(best["offset_seconds"] - excerpt.start_s)
            tally.placed = int(accepted and off_s <= PLACED_WITHIN_S)
        elif named in self.catalog and self.is_shared(excerpt, named, best["offset_seconds"]):
            tally.shared = int(accepted)
            tally.found_as_copy = tally.shared * tally.known
        else:
            tally.wrong_scores.append(best["score"])
            if accepted:
                tally.count_false(excerpt.recording, best)
        return tally
