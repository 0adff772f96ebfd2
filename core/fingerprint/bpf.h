#pragma once

#include <functional>
#include <map>
#include <string>
#include <string_view>

#include "core/fingerprint/piece.h"

// A fingerprint as a stream of bytes: a .bpf file, and what the API's `fingerprint` field carries.
// docs/formats.md gives the layout.

namespace barkprint {

// What is known of the audio besides its pieces: its tags, and its hash under kAudioHashKey.
using AudioDetails = std::map<std::string, std::string>;
inline constexpr const char* kAudioHashKey = "audio_sha256";

// Whether a file that starts with `head` (4 bytes or more) is a fingerprint.
bool IsBpf(std::string_view head);

class BpfWriter {
 public:
  BpfWriter();

  void Add(const Piece& piece);
  void AddEncoded(std::string_view piece);
  void Finish(const AudioDetails& details);

  // The bytes written since the last call.
  std::string Take();
  size_t waiting_bytes() const { return bytes_.size(); }

 private:
  std::string bytes_;
  uint32_t checksum_ = 0;  // Of the bytes that were taken.
};

// Parses a stream that arrives cut anywhere. Throws kInvalidInput with the cause.
class BpfReader {
 public:
  using Sink = std::function<void(Piece)>;

  explicit BpfReader(Sink sink) : sink_(std::move(sink)) {}

  void Push(std::string_view bytes);

  // Checks that the stream was whole.
  const AudioDetails& Finish() const;

 private:
  // Each returns the bytes that it used, or 0 if it needs more.
  size_t ReadHeader(std::string_view bytes);
  size_t ReadRecord(std::string_view bytes);

  Sink sink_;
  std::string pending_;
  bool started_ = false;
  bool ended_ = false;
  int64_t next_number_ = 0;
  uint32_t checksum_ = 0;
  AudioDetails details_;
};

}  // namespace barkprint
