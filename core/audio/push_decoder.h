#pragma once

#include <functional>
#include <memory>
#include <span>
#include <string_view>

namespace barkprint {

// Decodes a stream whose bytes are pushed. FFmpeg can only pull, so it runs as a coroutine, which
// holds no thread while it waits for more. One thread at a time.
class PushDecoder {
 public:
  using Sink = std::function<void(int sample_rate, std::span<const float>)>;

  explicit PushDecoder(Sink sink);
  ~PushDecoder();

  // Both call the sink, and throw as AudioReader does.
  void Push(std::string_view bytes);
  void Finish();

 private:
  class Decoding;

  void Run();

  Sink sink_;
  std::unique_ptr<Decoding> decoding_;
};

}  // namespace barkprint
