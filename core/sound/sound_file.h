#pragma once

#include <functional>
#include <memory>
#include <optional>
#include <string>

#include "core/audio/demuxer.h"
#include "core/fingerprint/bpf.h"
#include "core/fingerprint/fingerprinter.h"

namespace barkprint {
class AudioReader;
class FollowingReader;
}  // namespace barkprint

namespace barkprint::inline sound {

// The input could be read, but it is neither audio nor a fingerprint.
class NotAudio : public Error {
 public:
  explicit NotAudio(const Error& cause) : Error(cause) {}
};

// An audio file, a .bpf file, or standard input.
class SoundFile {
 public:
  // Gets the next bytes and whether they are the last. Returns whether it wants more.
  using ByteSink = std::function<bool(std::string, bool last)>;

  // Gets each run of mono samples as it is decoded.
  using SampleSink = std::function<void(std::span<const float>, int sample_rate)>;

  SoundFile(const std::string& path, const CancelCheck& cancelled);

  bool is_fingerprint() const { return is_fingerprint_; }

  // From now on, `listener` hears whatever is decoded.
  void Listen(SampleSink listener) { listener_ = std::move(listener); }

  // Decodes an audio file for the listener alone.
  void ReadSamples();

  // Reads the whole file without decoding it. A .bpf file may have no hash.
  std::optional<std::string> AudioHash();

  // Those of its tags that look misread, read again in this code page.
  Tags TagsInCodePage(const std::string& code_page);

  // The samples of a file that is no fingerprint. The reader must not outlive it.
  AudioReader Decode();
  // The same across changes of the format. A rate of 0 is the file's own.
  FollowingReader Follow(int sample_rate = 0);

  // From now on, pieces that are made from audio say what they sound like.
  void DescribePieces() { describe_ = true; }

  // Emits the pieces, and returns the tags with, if asked for, the hash.
  AudioDetails ReadPieces(const FingerprintOptions& options, bool hash,
                          const Fingerprinter::Sink& sink);

  // The same as the bytes of a .bpf file, with the hash if it is asked for or known.
  void ReadAsBpf(const FingerprintOptions& options, bool hash, const ByteSink& sink);

  // The file's own bytes.
  void ReadBytes(const ByteSink& sink);

  // How much of the file has been read, and its size, in bytes.
  std::pair<int64_t, int64_t> progress() const { return {source_->position(), *source_->size()}; }

  // What the user should know, once the pieces are read.
  const std::string& warning() const { return warning_; }

 private:
  std::unique_ptr<FileSource> source_;
  bool is_fingerprint_;
  bool recoded_ = false;
  bool describe_ = false;
  std::optional<std::string> hash_;
  std::string warning_;
  SampleSink listener_;
};

}  // namespace barkprint::inline sound
