// For tools/train_sounds.py: reads clips of CLIP_SAMPLES floats from standard input, and writes a
// line for each of their seconds: its power, its change, and its features.

#include "core/describe/sound_features.h"

#include <fmt/format.h>

#include <cstdio>
#include <string>

int main(int count, char** arguments) {
  if (count != 3) {
    fmt::print(stderr, "usage: sound_features SAMPLE_RATE CLIP_SAMPLES\n");
    return 2;
  }
  std::vector<float> clip(std::strtoul(arguments[2], nullptr, 10));
  try {
    while (std::fread(clip.data(), sizeof(float) * clip.size(), 1, stdin) == 1) {
      barkprint::SoundFeatures features(std::stoi(arguments[1]), [](const auto& second, auto) {
        fmt::print("{} {} {}\n", second.power, second.change, fmt::join(second.features, " "));
      });
      features.Push(clip);
      features.Finish();
    }
  } catch (const std::exception& error) {
    std::fprintf(stderr, "sound_features: %s\n", error.what());
    return 1;
  }
}
