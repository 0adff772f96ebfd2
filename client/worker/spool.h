#pragma once

#include <functional>
#include <memory>

#include "core/audio/byte_source.h"

namespace barkprint::inline worker {

// Copies an answer that declares a length to a temporary file, to see whether it is a file or a
// live stream. Its own bytes are all of the answer's: first the copy, and then the rest.
class Spool final : public ByteSource {
 public:
  // `answer` must outlive the spool.
  Spool(ByteSource& answer, CancelCheck cancelled)
      : answer_(answer), copy_(FileSource::Temporary(std::move(cancelled))) {}

  // Reads for some seconds. Returns whether
  // the audio comes at the pace at which it plays. `on_bytes` is called as bytes arrive.
  bool ComesInRealTime(const std::function<void()>& on_bytes);

  // Reads the rest, and returns the copy at its start.
  ByteSource& Whole(const std::function<void()>& on_bytes);

 private:
  size_t ReadMore(std::span<char> out) override;
  bool CopySome();

  ByteSource& answer_;
  std::unique_ptr<FileSource> copy_;
  std::string buffer_ = std::string(1 << 16, '\0');
};

}  // namespace barkprint::inline worker
