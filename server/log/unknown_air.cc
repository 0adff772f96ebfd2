#include "server/log/unknown_air.h"

#include <fmt/core.h>

#include <algorithm>

#include "core/base/sha256.h"
#include "core/base/text.h"
#include "proto/timestamps.h"

namespace barkprint::inline log {
namespace {

constexpr Micros kMicrosPerMilli = 1000;

// A shorter play may be a jingle over a song that goes on.
constexpr Micros kPlayThatBreaks = 9 * kMicrosPerSecond;

// An id is a hash of the station and the rest, the start in milliseconds, and the length in ticks.
constexpr size_t kHashDigits = 8;
constexpr size_t kStartDigits = 12;
constexpr size_t kLengthDigits = 4;
constexpr int64_t kMostTicksInAnId = 0xffff;

v1::Airing AiringOf(const std::string& station, int64_t start_millis, int64_t ticks) {
  const std::string place =
      fmt::format("{:0{}x}{:0{}x}", start_millis, kStartDigits, ticks, kLengthDigits);
  v1::Airing airing;
  airing.set_id(Sha256::Of(station + place).substr(0, kHashDigits) + place);
  airing.set_station(station);
  const Micros start = start_millis * kMicrosPerMilli;
  *airing.mutable_start_time() = TimestampOf(start);
  *airing.mutable_end_time() = TimestampOf(start + ticks * kMicrosPerTick);
  return airing;
}

}  // namespace

KeptUnknownAir::KeptUnknownAir(const LogContext& context, std::vector<StationAndTimes> stations,
                               Micros most, const CancelCheck& cancelled)
    : context_(context), stations_(std::move(stations)) {
  std::vector<Span> spans;
  for (size_t station = 0; station < stations_.size(); ++station) {
    ThrowIfCancelled(cancelled);
    AddSpans(station, stations_[station].times.Within({cut_time_.value_or(0)}), spans);
    KeepLatest(most, spans);
  }
  for (const Span& span : spans) {
    ThrowIfCancelled(cancelled);
    AddStretches(span);
  }
}

void KeptUnknownAir::AddSpans(size_t station, TimeRange bounds, std::vector<Span>& spans) const {
  const std::string& name = stations_[station].id;
  const std::optional<AirBlock> earliest = AirWalker(context_, name, bounds).Next();
  if (!earliest) return;
  bounds.first = std::max(bounds.first, TimesOfBlock(*earliest).first);
  const PlayStore& log = context_.log.store();
  const Micros longest = log.FindStation(name).value_or(StationLog()).longest_segment;
  bool after_break = true;
  const auto take = [&](const Outline& segment) {
    const TimeRange times = segment.times.Within(bounds);
    if (times.size() == 0 || segment.kind == v1::Segment::KIND_GAP) return true;
    if (segment.details != 0 || segment.kind == v1::Segment::KIND_SILENCE) {
      after_break = after_break || segment.details == 0 || times.size() >= kPlayThatBreaks;
    } else if (!after_break && times.first - spans.back().times.end < kMicrosPerTick) {
      spans.back().times.end = times.end;
    } else {
      spans.push_back({station, times, std::exchange(after_break, false)});
    }
    return true;
  };
  log.ScanOutlines(name, {bounds.first - longest, bounds.end}, take);
}

void KeptUnknownAir::KeepLatest(Micros most, std::vector<Span>& spans) {
  const auto too_much_from = [&](Micros time) {
    Micros total = 0;
    for (const Span& span : spans) total += span.times.Within({time, kEndOfTime}).size();
    return total > most;
  };
  if (!too_much_from(0)) return;
  TimeRange cut;
  while (cut.size() > kMicrosPerSecond) {
    const Micros middle = cut.first + cut.size() / 2;
    (too_much_from(middle) ? cut.first : cut.end) = middle;
  }
  cut_time_ = cut.end;
  for (Span& span : spans) span.times.first = std::max(span.times.first, cut.end);
  std::erase_if(spans, [](const Span& span) { return span.times.size() == 0; });
}

void KeptUnknownAir::AddStretches(const Span& span) {
  const size_t before = stretches_.size();
  AirWalker walker(context_, stations_[span.station].id, span.times);
  while (const std::optional<AirBlock> block = walker.Next()) {
    const TickRange wanted = TicksOfTimes(span.times, block->origin);
    for (const Piece& piece : block->pieces) {
      const TickRange ticks = wanted.Within({piece.first_tick(), piece.end_tick()});
      if (ticks.size() == 0) continue;
      const bool is_first = stretches_.size() == before;
      if (is_first || stretches_.back().origin != block->origin ||
          stretches_.back().ticks.end != ticks.first) {
        stretches_.push_back({span.station, block->origin, ticks, is_first && span.after_break});
      }
      stretches_.back().ticks.end = ticks.end;
    }
  }
}

Fingerprint KeptUnknownAir::Read(TrackKey key, int64_t first, int64_t end) const {
  const Stretch& stretch = stretches_[key];
  const TickRange ticks = stretch.ticks.Within({first * kTicksPerSecond, end * kTicksPerSecond});
  Fingerprint pieces;
  if (ticks.size() == 0) return pieces;
  const TimeRange times{stretch.TimeOf(ticks.first), stretch.TimeOf(ticks.end)};
  AirWalker walker(context_, stations_[stretch.station].id, times);
  while (pieces.empty() || pieces.back().end_tick() < ticks.end) {
    std::optional<AirBlock> block = walker.Next();
    if (!block) break;
    if (block->origin != stretch.origin) continue;
    for (Piece& piece : block->pieces) {
      if (pieces.empty() || piece.number > pieces.back().number) pieces.push_back(std::move(piece));
    }
  }
  return pieces;
}

int64_t KeptUnknownAir::total_ticks() const {
  int64_t ticks = 0;
  for (const Stretch& stretch : stretches_) ticks += stretch.ticks.size();
  return ticks;
}

v1::Airing KeptUnknownAir::AiringAt(const Place& place) const {
  const Stretch& stretch = stretches_[place.stretch];
  return AiringOf(stations_[stretch.station].id,
                  stretch.TimeOf(place.ticks.first) / kMicrosPerMilli,
                  std::min(place.ticks.size(), kMostTicksInAnId));
}

v1::Airing AiringOfId(const std::string& id, const std::vector<StationAndTimes>& stations) {
  if (id.size() == kHashDigits + kStartDigits + kLengthDigits &&
      id.find_first_not_of("0123456789abcdef") == std::string::npos) {
    const int64_t start = std::stoll(id.substr(kHashDigits, kStartDigits), nullptr, 16);
    const int64_t ticks = std::stoll(id.substr(kHashDigits + kStartDigits), nullptr, 16);
    for (const auto& [station, times] : stations) {
      if (v1::Airing airing = AiringOf(station, start, ticks); airing.id() == id) return airing;
    }
  }
  throw Error(ErrorCode::kNotFound, "no repeat or airing has the id " + Printable(id));
}

TickRange TicksOfTimes(const TimeRange& times, Micros origin) {
  return {std::llround(ToSeconds(times.first - origin) * kTicksPerSecond),
          std::llround(ToSeconds(times.end - origin) * kTicksPerSecond)};
}

}  // namespace barkprint::inline log
