#include "core/store/log_mover.h"

#include "core/store/air_store.h"
#include "core/store/correction_store.h"
#include "core/store/play_store.h"

namespace barkprint::inline store {
namespace {

constexpr int kMostAtOnce = 1000;

bool MoveSegments(const Database& database, const std::string& from, const std::string& to,
                  Micros now, Batch& batch) {
  const PlayStore plays(database);
  std::vector<v1::SegmentChange> changes;
  plays.Scan({.station = from}, [&](std::string_view /*position*/, v1::Segment segment) {
    if (!to.empty()) segment.set_station(to);
    changes.emplace_back().set_type(to.empty() ? v1::SegmentChange::TYPE_RETRACTED
                                               : v1::SegmentChange::TYPE_REPLACED);
    *changes.back().mutable_segment() = std::move(segment);
    return changes.size() < kMostAtOnce;
  });
  to.empty() ? plays.Apply(changes, now, batch) : plays.Store(changes, batch);
  return !changes.empty();
}

}  // namespace

bool MoveSomeOfLog(const Database& database, const std::string& from, const std::string& to,
                   Micros now, Batch& batch) {
  if (MoveSegments(database, from, to, now, batch) ||
      AirStore::MoveSome(database, from, to, kMostAtOnce, batch)) {
    return true;
  }
  CorrectionStore(database).Move(from, to, batch);
  PlayStore(database).MoveRest(from, to, batch);
  return false;
}

}  // namespace barkprint::inline store
