#pragma once

#include <string>
#include <string_view>

#include "core/base/sha256.h"

namespace barkprint {

// The identity of a recording: SHA-256 of its encoded audio, without container or tags.
class AudioHash {
 public:
  // Raw samples do not say how they are played, so their hash starts with that.
  void StartRaw(int sample_rate, int channels) {
    hash_.Add(std::to_string(sample_rate) + " " + std::to_string(channels) + "\n");
  }

  void Add(std::string_view bytes) { hash_.Add(bytes); }
  std::string Hex() const { return hash_.Hex(); }

 private:
  Sha256 hash_;
};

}  // namespace barkprint
