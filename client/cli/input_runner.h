#pragma once

#include <functional>

#include "client/input/inputs.h"

namespace barkprint::inline cli {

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

// Prints what there is to say of an input, if anything.
void TellOf(const Input& input, const std::string& warning, const std::string& error);

// Works through the inputs on all cores, past failures, with a progress bar. Returns whether all
// were handled. Once the server is lost or refuses the token, the rest fail without being read.
bool RunInputs(const InputList& list, const InputJob& job);

}  // namespace barkprint::inline cli
