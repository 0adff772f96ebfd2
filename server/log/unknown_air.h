#pragma once

#include "barkprint/v1/describing.pb.h"
#include "core/repeats/repeat_air.h"
#include "server/log/kept_air.h"

namespace barkprint::inline log {

// The kept air that the log has no play, silence or gap for. It stays on disk. One thread at a
// time.
class KeptUnknownAir final : public FingerprintSource {
 public:
  // Takes the latest `most` of it . The context's parts must outlive it.
  KeptUnknownAir(const LogContext& context, std::vector<StationAndTimes> stations, Micros most,
                 const CancelCheck& cancelled);

  bool IsSpot(TrackKey /*track*/) const override { return false; }
  Fingerprint Read(TrackKey key, int64_t first, int64_t end) const override;

  UnknownAir view() const { return {*this, stretches_}; }
  int64_t total_ticks() const;

  // Set if earlier air was left out.
  std::optional<Micros> cut_time() const { return cut_time_; }

  v1::Airing AiringAt(const Place& place) const;

 private:
  struct Span {
    size_t station = 0;
    TimeRange times;
    bool after_break = false;
  };

  void AddSpans(size_t station, TimeRange bounds, std::vector<Span>& spans) const;
  void KeepLatest(Micros most, std::vector<Span>& spans);
  void AddStretches(const Span& span);

  LogContext context_;
  std::vector<StationAndTimes> stations_;
  std::vector<Stretch> stretches_;
  std::optional<Micros> cut_time_;
};

// Throws kNotFound unless `id` is that of an airing on one of the stations.
v1::Airing AiringOfId(const std::string& id, const std::vector<StationAndTimes>& stations);

// The ticks, counted from `origin`, that are nearest to `times`.
TickRange TicksOfTimes(const TimeRange& times, Micros origin);

}  // namespace barkprint::inline log
