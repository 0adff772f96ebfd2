#pragma once

#include <optional>
#include <string>
#include <vector>

#include "client/input/name_pattern.h"
#include "core/audio/byte_source.h"
#include "core/base/logger.h"

// Recordings of air, as a station's logger writes them: one file after another.

namespace barkprint::inline worker {

// By its packets or pieces, without decoding. 0 if that cannot be told. Leaves `source` at its
// start, and reads nothing of one that cannot seek.
double SecondsOf(ByteSource& source);

struct LoggerFile {
  std::string path;
  std::optional<Micros> start_time;
};

struct LoggerFiles {
  std::vector<LoggerFile> files;  // By their times, or else as they were given.
  bool complete = true;           // None was left out for a fault.
};

// Times come from `pattern`. Or else the first file starts at `start_time`, and each other where
// the one before it ends. Prints why a file is left out.
LoggerFiles ListLoggerFiles(const std::vector<std::string>& paths,
                            const std::optional<NamePattern>& pattern, const TimeZone& zone,
                            std::optional<Micros> start_time, const Logger& tell);

}  // namespace barkprint::inline worker
