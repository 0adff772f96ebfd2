#pragma once

#include <functional>
#include <string>
#include <vector>

#include "core/base/details.h"
#include "core/base/error.h"

namespace barkprint::inline input {

struct Input {
  std::string path;  // As typed, joined with the path below a folder.
  // Found in a folder, and not named as audio is: if it holds none, it is skipped and no failure.
  bool incidental = false;
  std::string error;  // Why it is known to fail before it is opened.
  Details details;
  std::string origin;  // The manifest and line that it is from, for messages.
};

struct InputList {
  std::vector<Input> inputs;
  size_t skipped = 0;
};

// Replaces each folder with the files below it, sorted. Links are followed, each folder once.
InputList ExpandPaths(const std::vector<std::string>& paths);

// What became of one input.
struct Outcome {
  std::function<void()> print;  // Called on one thread at a time. Empty for a skipped input.
  bool failed = false;
};

struct InputJob {
  std::function<Outcome(const Input&)> work;  // Called on many threads at once. May throw.
  std::function<void(const Input&, const std::string& error)> print_failure;
  bool in_order = true;  // Print in the inputs' order, rather than as each finishes.
};

// Works through the inputs on all cores, past failures, with a progress bar. Returns whether all
// were handled. Once the server is lost or refuses the token, the rest fail without being read.
bool RunInputs(const InputList& list, const InputJob& job);

}  // namespace barkprint::inline input
