#pragma once

#include "client/options.h"

// Each returns whether every input was handled, and throws Error if it cannot start.

namespace barkprint {

struct RepeatListOptions {
  LogSpan span;
  bool airings = false;
  int min_airings = 2;
  double min_seconds = 0;
};

struct RepeatNameOptions {
  std::string id;
  Details details;
  double trim_start = 0;
  double trim_end = 0;
  LogSpan span;
};

bool RunRepeatsList(const CommonOptions& common, const RepeatListOptions& options);
bool RunRepeatsHear(const CommonOptions& common, const AircheckOptions& options);
bool RunRepeatsName(const CommonOptions& common, const RepeatNameOptions& options);

}  // namespace barkprint
