#pragma once

#include <string>

#include "server/log/play_log.h"

namespace barkprint::inline log {

// Takes out of the log, for good and without telling watchers, what is too old or belongs to an
// account that is gone. Both work in steps, and a call that was cut off can be made again. Any
// thread may call any method.
class LogTrimmer {
 public:
  // The references must outlive the trimmer.
  LogTrimmer(const Database& database, PlayLog& log);

  // Deletes the station's segments that ended by `time`, and adds them to `pruned`.
  void Prune(const std::string& station, Micros time, v1::PrunePlaysResponse& pruned,
             const CancelCheck& cancelled);
  // A play that then counts for no track becomes unidentified air.
  void Disown(const std::string& account, const CancelCheck& cancelled);

 private:
  // The journal's rules.
  Journal::Effect ApplyPrune(const internal::Change& change, Batch& batch);
  Journal::Effect ApplyDisown(const internal::Change& change, Batch& batch);

  const Database& database_;
  PlayLog& log_;
};

}  // namespace barkprint::inline log
