#pragma once

#include <stdexcept>

#include "client/options.h"

// Each returns whether every input was handled, and throws Error if it cannot start.

namespace barkprint {

// The command line makes no sense.
class WrongUsage : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

bool RunIngest(const CommonOptions& common, const IngestOptions& options);
bool RunIdentify(const CommonOptions& common, const IdentifyOptions& options);
bool RunFingerprint(const CommonOptions& common, const FingerprintFileOptions& options);

bool RunTracksList(const CommonOptions& common, const TrackOptions& options);
bool RunTracksShow(const CommonOptions& common, const TrackOptions& options);
bool RunTracksEdit(const CommonOptions& common, const TrackOptions& options);
bool RunTracksDelete(const CommonOptions& common, const TrackOptions& options);

bool RunMonitor(const CommonOptions& common, const MonitorOptions& options);
bool RunReport(const CommonOptions& common, const ReportOptions& options);
bool RunStations(const CommonOptions& common, const LogSpan& options);
bool RunLookBack(const CommonOptions& common, const LookBackOptions& options);
bool RunAircheck(const CommonOptions& common, const AircheckOptions& options);

}  // namespace barkprint
