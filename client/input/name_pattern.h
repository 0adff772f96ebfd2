#pragma once

#include <regex>
#include <string>

#include "core/calendar/time_zone.h"

namespace barkprint::inline input {

// Reads a time from a file's name, by a pattern such as "%Y%m%d-%H%M". The pattern may match any
// part of the name, or with slashes the folders above it too.
class NamePattern {
 public:
  // Throws kInvalidInput, saying why.
  explicit NamePattern(const std::string& pattern);

  // Throws kInvalidInput if the path does not fit, or names no single time.
  Micros TimeOf(const std::string& path, const TimeZone& zone) const;

 private:
  std::string pattern_;
  std::string fields_;  // The letter of each of the expression's groups.
  std::regex expression_;
};

}  // namespace barkprint::inline input
