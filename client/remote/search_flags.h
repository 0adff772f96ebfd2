#pragma once

#include <string>

#include "barkprint/v1/resources.pb.h"

namespace barkprint::inline remote {

struct SearchFlags {
  std::string effort = "auto";
  bool wide = false;
  bool strict = false;
};

inline v1::SearchOptions SearchOptionsOf(const SearchFlags& flags) {
  v1::SearchOptions options;
  if (flags.effort == "fast") options.set_effort(v1::SearchOptions::EFFORT_FAST);
  if (flags.effort == "thorough") options.set_effort(v1::SearchOptions::EFFORT_THOROUGH);
  options.set_wide(flags.wide);
  options.set_strict(flags.strict);
  return options;
}

}  // namespace barkprint::inline remote
