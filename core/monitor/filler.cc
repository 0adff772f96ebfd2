#include "core/monitor/filler.h"

#include <algorithm>

namespace barkprint {
namespace {

constexpr int64_t kShortestSilence = 3 * kTicksPerSecond;  // Less is a pause.
constexpr int64_t kLongestFill = 600 * kTicksPerSecond;
constexpr int64_t kLongestGap = 3600 * kTicksPerSecond;

}  // namespace

void Filler::Hear(const Piece& piece) {
  Extend(piece.level_db < kSilenceDb ? AirKind::kSilence : AirKind::kUnidentified,
         piece.end_tick());
}

void Filler::Miss(int64_t end_tick) { Extend(AirKind::kGap, end_tick); }

void Filler::Extend(AirKind kind, int64_t end_tick) {
  if (end_tick <= end_) return;
  if (runs_.empty() || runs_.back().kind != kind) runs_.push_back({kind, {end_, end_}});
  end_ = runs_.back().ticks.end = end_tick;
}

std::vector<Filler::Run> Filler::RunsTo(int64_t end_tick) const {
  std::vector<Run> cut;
  for (const Run& run : runs_) {
    if (run.ticks.first >= end_tick) break;
    const bool pause = run.kind == AirKind::kSilence && run.ticks.size() < kShortestSilence;
    cut.push_back(
        {pause ? AirKind::kUnidentified : run.kind, run.ticks.Within({cursor_, end_tick})});
  }
  // Levels are known by the second, so the edge of a play makes the silence next to it seem loud.
  const auto absorb = [](Run& edge, const Run& next) {
    if (edge.kind == AirKind::kUnidentified && edge.ticks.size() < kTicksPerSecond &&
        next.kind == AirKind::kSilence) {
      edge.kind = AirKind::kSilence;
    }
  };
  if (cut.size() > 1) {
    absorb(cut.front(), cut[1]);
    absorb(cut.back(), cut[cut.size() - 2]);
  }
  std::vector<Run> joined;
  for (const Run& run : cut) {
    if (joined.empty() || joined.back().kind != run.kind) joined.push_back(run);
    joined.back().ticks.end = run.ticks.end;
  }
  return joined;
}

void Filler::FillTo(int64_t end_tick, bool whole_only, std::vector<AirSegment>& out) {
  if (end_tick <= cursor_) return;
  std::vector<Run> runs = RunsTo(end_tick);
  if (whole_only && !runs.empty()) {
    const Run& last = runs.back();
    if (last.ticks.size() < (last.kind == AirKind::kGap ? kLongestGap : kLongestFill))
      runs.pop_back();
  }
  for (const Run& run : runs) out.push_back({run.kind, run.ticks});
  if (!runs.empty()) MoveTo(runs.back().ticks.end);
}

void Filler::Pass(AirSegment& play, std::vector<AirSegment>& out) {
  for (const Run& run : runs_) {
    const TickRange within = run.ticks.Within({cursor_, play.ticks.end});
    if (run.kind != AirKind::kGap || within.size() == 0) continue;
    out.push_back({AirKind::kGap, within});
    play.unheard.push_back(within);
  }
  MoveTo(play.ticks.end);
}

void Filler::MoveTo(int64_t tick) {
  cursor_ = std::max(cursor_, tick);
  while (!runs_.empty() && runs_.front().ticks.end <= cursor_) runs_.pop_front();
}

}  // namespace barkprint
