#pragma once

#include <string>
#include <vector>

#include "core/fingerprint/piece.h"

namespace barkprint {

struct Recording {
  std::string path;
  size_t folder = 0;  // Which of the folders it came from.
  Fingerprint pieces;
};

// Fingerprints the audio and .bpf files below each folder, on all cores. Leaves out, with a
// message, what cannot be read.
std::vector<Recording> LoadMusic(const std::vector<std::string>& folders);

// A benchmark's main function: checks the number of arguments, and prints what `run` throws.
int RunBenchmark(int argc, char** argv, int fewest_arguments, const char* usage,
                 void (*run)(const std::vector<std::string>&));

}  // namespace barkprint
