#include "core/monitor/unmatched_segmenter.h"

#include <algorithm>

namespace barkprint::inline monitor {
namespace {

constexpr int64_t kShortestSilence = 3 * kTicksPerSecond;  // Less is a pause.
constexpr int64_t kShortestSound = 4 * kTicksPerSecond;    // Beside another sound.
constexpr int64_t kLongestFill = 600 * kTicksPerSecond;
constexpr int64_t kLongestGap = 3600 * kTicksPerSecond;

AirKind KindOf(const Piece& piece) {
  if (piece.level_db < kSilenceDb) return AirKind::kSilence;
  if (!piece.sound) return AirKind::kUnidentified;
  switch (*piece.sound) {
    case Sound::kMusic:
      return AirKind::kUnknownMusic;
    case Sound::kSpeech:
      return AirKind::kSpeech;
    case Sound::kNoise:
      return AirKind::kNoise;
    case Sound::kSilence:
      break;
  }
  return AirKind::kSilence;
}

bool IsAudible(AirKind kind) { return kind != AirKind::kSilence && kind != AirKind::kGap; }

}  // namespace

void UnmatchedSegmenter::Hear(const Piece& piece) {
  Extend(KindOf(piece), piece.sound.has_value(), piece.end_tick());
}

void UnmatchedSegmenter::Miss(int64_t end_tick) {
  Extend(AirKind::kGap, /*described=*/false, end_tick);
}

void UnmatchedSegmenter::Extend(AirKind kind, bool described, int64_t end_tick) {
  if (end_tick <= end_) return;
  if (runs_.empty() || runs_.back().kind != kind) runs_.push_back({kind, {end_, end_}, described});
  end_ = runs_.back().ticks.end = end_tick;
}

void UnmatchedSegmenter::Join(std::vector<Run>& runs) {
  std::vector<Run> joined;
  for (const Run& run : runs) {
    if (joined.empty() || joined.back().kind != run.kind) joined.push_back(run);
    joined.back().ticks.end = run.ticks.end;
  }
  runs = std::move(joined);
}

// The shortest first, each into the longer of its audible neighbors.
void UnmatchedSegmenter::AbsorbMoments(std::vector<Run>& runs) {
  const auto audible_ticks = [&](size_t i) {
    return i < runs.size() && IsAudible(runs[i].kind) ? runs[i].ticks.size() : 0;
  };
  while (true) {
    int64_t shortest = kShortestSound;
    std::optional<std::pair<size_t, size_t>> moment_and_neighbor;
    for (size_t i = 0; i < runs.size(); ++i) {
      const size_t neighbor = i > 0 && audible_ticks(i - 1) >= audible_ticks(i + 1) ? i - 1 : i + 1;
      if (audible_ticks(i) == 0 || audible_ticks(i) >= shortest || audible_ticks(neighbor) == 0)
        continue;
      shortest = audible_ticks(i);
      moment_and_neighbor = {i, neighbor};
    }
    if (!moment_and_neighbor) return;
    runs[moment_and_neighbor->first].kind = runs[moment_and_neighbor->second].kind;
    Join(runs);
  }
}

std::vector<UnmatchedSegmenter::Run> UnmatchedSegmenter::RunsTo(int64_t end_tick) const {
  std::vector<Run> runs;
  std::vector<size_t> pauses;
  for (const Run& run : runs_) {
    if (run.ticks.first >= end_tick) break;
    if (run.kind == AirKind::kSilence && run.ticks.size() < kShortestSilence)
      pauses.push_back(runs.size());
    runs.push_back({run.kind, run.ticks.Within({cursor_, end_tick}), run.described});
  }
  // A pause belongs to the sound before it, or else to the one after it.
  for (const size_t i : pauses) {
    if (i > 0 && IsAudible(runs[i - 1].kind)) {
      runs[i].kind = runs[i - 1].kind;
    } else if (i + 1 < runs.size() && IsAudible(runs[i + 1].kind)) {
      runs[i].kind = runs[i + 1].kind;
    } else if (!runs[i].described) {
      runs[i].kind = AirKind::kUnidentified;
    }
  }
  // Levels are known by the second, so the edge of a play makes the silence next to it seem loud.
  const auto absorb = [](Run& edge, const Run& next) {
    if (IsAudible(edge.kind) && edge.ticks.size() < kTicksPerSecond &&
        next.kind == AirKind::kSilence) {
      edge.kind = AirKind::kSilence;
    }
  };
  if (runs.size() > 1) {
    absorb(runs.front(), runs[1]);
    absorb(runs.back(), runs[runs.size() - 2]);
  }
  Join(runs);
  AbsorbMoments(runs);
  return runs;
}

void UnmatchedSegmenter::FillTo(int64_t end_tick, bool whole_only, std::vector<AirSegment>& out) {
  if (end_tick <= cursor_) return;
  std::vector<Run> runs = RunsTo(end_tick);
  if (whole_only && !runs.empty()) {
    const Run& last = runs.back();
    if (last.ticks.size() < (last.kind == AirKind::kGap ? kLongestGap : kLongestFill))
      KeepBack(runs);
  }
  for (const Run& run : runs) out.push_back({run.kind, run.ticks});
  if (!runs.empty()) MoveTo(runs.back().ticks.end);
}

// Takes off the runs that may yet change.
void UnmatchedSegmenter::KeepBack(std::vector<Run>& runs) {
  const auto follows_sound = [&] {
    return runs.size() > 1 && IsAudible(runs.back().kind) && IsAudible(runs[runs.size() - 2].kind);
  };
  // It may be a moment that has only swallowed the start of what follows.
  if (follows_sound() && runs.back().ticks.size() < 2 * kShortestSound) runs.pop_back();
  // Its start is fixed, so that nothing can still give it the kind of the segment before it.
  if (follows_sound()) {
    Run start = runs.back();
    start.ticks.end = start.ticks.first + kShortestSound;
    while (runs_.front().ticks.end <= start.ticks.end) runs_.pop_front();
    runs_.front().ticks.first = start.ticks.end;
    runs_.push_front(start);
  }
  runs.pop_back();
}

void UnmatchedSegmenter::Pass(AirSegment& play, std::vector<AirSegment>& out) {
  for (const Run& run : runs_) {
    const TickRange within = run.ticks.Within({cursor_, play.ticks.end});
    if (run.kind != AirKind::kGap || within.size() == 0) continue;
    out.push_back({AirKind::kGap, within});
    play.unheard.push_back(within);
  }
  MoveTo(play.ticks.end);
}

void UnmatchedSegmenter::MoveTo(int64_t tick) {
  cursor_ = std::max(cursor_, tick);
  while (!runs_.empty() && runs_.front().ticks.end <= cursor_) runs_.pop_front();
}

}  // namespace barkprint::inline monitor
