#pragma once

#include <memory>
#include <span>
#include <string>

#include "core/audio/channel_reader.h"

namespace barkprint {

// Encodes interleaved samples into a file. Methods throw Error with the cause.
class AudioWriter {
 public:
  struct Options {
    std::string name;  // Its extension chooses the format.
    std::string path;  // That is written. Without one, Finish returns the bytes.
    int sample_rate = 0;
    int channels = 0;
    uint32_t speakers = 0;  // As ChannelReader gives them.
    // Whose precision, bit rate, tags and pictures are kept. Without one, 16 bits.
    const ChannelReader* model = nullptr;
    int bits_per_second = 0;  // Of a lossy format. 0 takes one that is hard to hear.
  };

  explicit AudioWriter(const Options& options);
  ~AudioWriter();

  void Push(std::span<const float> frames);
  std::string Finish();

 private:
  struct State;
  std::unique_ptr<State> state_;
};

}  // namespace barkprint
