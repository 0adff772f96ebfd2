#include "server/log/peak_evidence.h"

#include "proto/timestamps.h"

namespace barkprint {

void AddPeakEvidence(const PeakSample& sample, Micros origin, v1::Evidence& evidence) {
  if (sample.peaks.empty()) return;
  v1::PeakEvidence& message = *evidence.mutable_peaks();
  *message.mutable_start_time() =
      TimestampOf(origin + ToMicros(TicksToSeconds(sample.ticks.first)));
  message.set_seconds(TicksToSeconds(sample.ticks.size()));
  for (const SoughtPeak& sought : sample.peaks) {
    message.add_ticks(sought.peak.tick - sample.ticks.first);
    message.add_hertz(sought.peak.hz);
    message.add_found(sought.found());
  }
}

}  // namespace barkprint
