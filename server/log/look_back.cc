#include "server/log/look_back.h"

#include "proto/timestamps.h"

namespace barkprint::inline log {
namespace {

constexpr int kBlocksPerStep = 20;

// Half a play may fit a rival recording as well as its own, so no play is searched in part. Air
// after the log's end is still being decided by its own monitor.
TimeRange TimesToSearch(const PlayStore& log, const std::string& station, const TimeRange& bounds) {
  const TimeRange logged{0, log.FindStation(station).value_or(StationLog()).logged_until};
  TimeRange times =
      logged.Within({bounds.first - LookBack::kMargin, bounds.end + LookBack::kMargin});
  if (times.size() == 0) return times;
  for (const Micros edge : {times.first, times.end}) {
    for (const v1::Segment& segment : log.Overlapping(station, {edge, edge + 1})) {
      if (!segment.has_track()) continue;
      times = {std::min(times.first, TimesOf(segment).first),
               std::max(times.end, TimesOf(segment).end)};
    }
  }
  return times;
}

}  // namespace

bool IsSeam(const LogContext& context, const std::string& station, Micros origin, Micros time) {
  if (context.air == nullptr) return false;
  AirWalker air(context, station, {time - LookBack::kWidestSeam, time + LookBack::kWidestSeam});
  while (const std::optional<AirBlock> block = air.Next()) {
    if (block->origin != origin) return true;
  }
  return false;
}

LookBack::LookBack(const LogContext& context, const std::string& station, const TimeRange& bounds,
                   SearchOptions options)
    : context_(context),
      station_(station),
      options_(std::move(options)),
      air_(context, station, TimesToSearch(context.log.store(), station, bounds)) {}

bool LookBack::Step(Changes& changes) {
  for (int i = 0; i < kBlocksPerStep; ++i) {
    const std::optional<AirBlock> block = air_.Next();
    if (!block) {
      EndSource(changes);
      return false;
    }
    Search(*block, changes);
  }
  Collect(changes);
  return true;
}

void LookBack::Search(const AirBlock& block, Changes& changes) {
  const TimeRange times = TimesOfBlock(block);
  const bool goes_on = block.origin == source_origin_
                           ? times.first >= searched_until_
                           : std::abs(times.first - searched_until_) <= kWidestSeam;
  if (logger_ && !goes_on) EndSource(changes);
  if (!logger_) {
    logger_.emplace(context_.catalog, context_.log, station_, block.origin, options_);
    logger_->MarkAsLookBack();
    splicer_.emplace([this](const Piece& piece) { logger_->Push(piece); });
  }
  source_origin_ = block.origin;
  const int64_t shift = std::llround(ToSeconds(block.origin - logger_->origin()) * kTicksPerSecond);
  for (const Piece& piece : block.pieces) splicer_->Push(piece, piece.first_tick() + shift);
  searched_until_ = times.end;
  searched_seconds_ += std::ssize(block.pieces);
}

void LookBack::EndSource(Changes& changes) {
  if (!logger_) return;
  splicer_->Finish();
  logger_->Finish();
  Collect(changes);
  logger_.reset();
}

void LookBack::Collect(Changes& changes) {
  if (!logger_) return;
  for (v1::SegmentChange& change : logger_->TakeNews().changes) changes.Add(std::move(change));
}

}  // namespace barkprint::inline log
