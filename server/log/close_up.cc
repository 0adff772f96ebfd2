#include "server/log/close_up.h"

#include "proto/timestamps.h"

namespace barkprint::inline log {

void AddCloseUp(const CloseUp& close_up, Micros origin, v1::Evidence& evidence) {
  const auto timed = [&](auto* message) {
    *message->mutable_start_time() =
        TimestampOf(origin + ToMicros(TicksToSeconds(close_up.ticks.first)));
    message->set_seconds(TicksToSeconds(close_up.ticks.size()));
    return message;
  };
  if (!close_up.peaks.empty()) {
    v1::PeakEvidence* peaks = timed(evidence.mutable_peaks());
    for (const SoughtPeak& sought : close_up.peaks) {
      peaks->add_ticks(sought.peak.tick - close_up.ticks.first);
      peaks->add_hertz(sought.peak.hz);
      peaks->add_found(sought.found());
    }
  }
  if (!close_up.cells.empty()) {
    v1::CellEvidence* cells = timed(evidence.mutable_cells());
    for (const ShownCell& cell : close_up.cells) {
      cells->add_quarters(cell.quarter);
      cells->add_channels(cell.channel);
      cells->add_states(static_cast<v1::CellEvidence::State>(cell.state));
    }
  }
}

}  // namespace barkprint::inline log
