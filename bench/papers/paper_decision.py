"""The papers' decision: cross-entropy similarity against a threshold."""

from dataclasses import dataclass
from typing import Iterable, Iterator

import numpy as np
from numpy.typing import NDArray

from paper_baselines import BANDS, FRAME_SECONDS, Floats
from paper_corpus import NORMALIZATION_DISTORTIONS, Corpus

FALSE_ALARM_RATE = 1e-6  # Per pair, in the 2004 paper.
UNKNOWN_ACCEPTED = 0.023  # Per query, in the 2002 paper.
KEPT_SCORES = 2000


def frames_in(seconds: int) -> int:
    return seconds - FRAME_SECONDS + 1


def flat(values: Floats) -> Floats:
    return values.reshape(len(values), -1)


def centroid(frames: Floats, axes: tuple[int, ...] = (3,)) -> Floats:
    """The geometric mean over frames, made to sum to 1 along `axes`."""
    mean = np.exp(np.log(frames.astype(np.float64) + 1e-30).mean(axis=1, keepdims=True))
    return np.asarray(mean / mean.sum(axis=axes, keepdims=True) + 1e-20, np.float32)


def cross_entropies(queries: Floats, log_references: Floats) -> Floats:
    """[query, reference], summed over all other axes."""
    own = flat(queries * np.log(queries)).sum(axis=1, keepdims=True)
    return np.asarray(own - flat(queries) @ flat(log_references).T)


class Trial:
    """Every passage against the clean audio that starts at every second of every recording."""

    def __init__(self, corpus: Corpus, feature: str, seconds: int,
                 by_centroid: bool = False) -> None:
        self.corpus, self.feature, self.by_centroid = corpus, feature, by_centroid
        self.frames = frames_in(seconds)
        firsts = np.arange(len(corpus.recording) - self.frames + 1)
        firsts = firsts[corpus.recording[firsts] == corpus.recording[firsts + self.frames - 1]]
        self.logs = np.log(self.pooled(
            corpus.references[feature][firsts[:, None] + np.arange(self.frames)]))
        self.own = np.searchsorted(firsts, corpus.starts)
        self.recording = corpus.recording[firsts]
        # Recordings of one folder may share audio, so they are not counted as impostors.
        self.impostors = corpus.folder[corpus.starts, None] != corpus.folder[firsts]
        self.neighbors = ~self.impostors & (self.recording[self.own, None] != self.recording)

    def pooled(self, frames: Floats) -> Floats:
        return centroid(frames) if self.by_centroid else frames

    def queries(self, name: str, shift: int = 0) -> Floats:
        return self.pooled(self.corpus.queries[self.feature, name][:, shift:shift + self.frames])

    def similarity(self, distortion: Floats) -> Floats:
        return np.asarray(np.exp(-distortion / (BANDS * self.logs.shape[1])))

    def genuine(self, names: Iterable[str], shift: int = 0) -> Floats:
        """Each passage's similarity to its source. A shifted query is not realigned."""
        return np.concatenate([
            self.similarity(flat(queries * (np.log(queries) - self.logs[self.own])).sum(axis=1))
            for queries in (self.queries(name, shift) for name in names)])

    def similarities(self, names: Iterable[str]) -> Iterator[Floats]:
        """For each distortion: [passage, place]."""
        for name in names:
            yield self.similarity(cross_entropies(self.queries(name), self.logs))

    def rejecting_bands(self, names: Iterable[str], threshold: float) -> NDArray[np.int64]:
        """How many impostors partial distance leaves at each band. The last entry: never."""
        bound = -np.log(threshold) * BANDS * self.logs.shape[1]
        remaining = np.zeros(BANDS + 1, np.int64)
        for name in names:
            queries = self.queries(name)
            total = np.where(self.impostors, np.float32(0), np.float32(np.inf))
            remaining[0] += np.count_nonzero(self.impostors)
            for band in range(BANDS):
                total += cross_entropies(queries[:, :, band], self.logs[:, :, band])
                remaining[band + 1] += np.count_nonzero(total < bound)
        return -np.diff(remaining, append=0)


@dataclass
class Tail:
    """The highest similarities of impostors."""

    scores: Floats  # Highest first.
    pairs: int

    @staticmethod
    def of(trial: Trial, names: Iterable[str]) -> "Tail":
        kept, pairs = [], 0
        for similarities in trial.similarities(names):
            scores = similarities[trial.impostors]
            pairs += len(scores)
            kept.append(np.partition(scores, max(0, len(scores) - KEPT_SCORES))[-KEPT_SCORES:])
        return Tail(np.sort(np.concatenate(kept))[::-1][:KEPT_SCORES], pairs)

    def allowed(self) -> int:
        return int(self.pairs * FALSE_ALARM_RATE)

    def threshold(self) -> float:
        """A match is a similarity above this."""
        return float(self.scores[self.allowed()])


def false_alarms(trial: Trial, names: Iterable[str], threshold: float) -> NDArray[np.int64]:
    """Accepted pairs and all pairs: a row for impostors, and one for recordings of one folder."""
    counts = np.zeros((2, 2), np.int64)
    for similarities in trial.similarities(names):
        accepted = similarities > threshold
        counts += [(np.count_nonzero(accepted & mask), np.count_nonzero(mask))
                   for mask in (trial.impostors, trial.neighbors)]
    return counts


def confused_recordings(trial: Trial, names: Iterable[str], threshold: float) -> int:
    """How many pairs of recordings the false alarms come from."""
    pairs: set[frozenset[int]] = set()
    for similarities in trial.similarities(names):
        passages, places = np.nonzero((similarities > threshold) & trial.impostors)
        pairs.update(map(frozenset, zip(trial.recording[trial.own[passages]],
                                        trial.recording[places])))
    return len(pairs)


def nearest_passage(corpus: Corpus, feature: str) -> dict[str, NDArray[np.bool_]]:
    """The 2002 paper's test on 15 s, shifted by 1 s. By distortion: which passages were found."""
    frames = frames_in(15)
    # Cross-entropy needs shares. Features without a share per band get one of the whole.
    axes = (3,) if feature == "frames" else (2, 3)
    logs = np.log(centroid(corpus.queries[feature, "clean"][:, :frames], axes))
    folders = corpus.folder[corpus.starts]
    own, nearest_other = {}, {}
    for name in NORMALIZATION_DISTORTIONS:
        queries = centroid(corpus.queries[feature, name][:, 1:1 + frames], axes)
        distortion = cross_entropies(queries, logs)
        own[name] = distortion.diagonal()
        nearest_other[name] = np.where(folders[:, None] != folders, distortion, np.inf).min(axis=1)
    bound = np.quantile(list(nearest_other.values()), UNKNOWN_ACCEPTED)
    return {name: own[name] < np.minimum(nearest_other[name], bound) for name in own}
