#pragma once

#include <functional>
#include <memory>
#include <optional>
#include <string>

#include "barkprint/v1/resources.pb.h"
#include "client/connection.h"
#include "core/audio/byte_source.h"
#include "core/fingerprint/bpf.h"
#include "core/fingerprint/fingerprinter.h"

namespace barkprint {

class AudioReader;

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

  explicit SoundFile(const std::string& path);

  bool is_fingerprint() const { return is_fingerprint_; }

  // From now on, `listener` hears whatever is decoded.
  void Listen(SampleSink listener) { listener_ = std::move(listener); }

  // Decodes an audio file for the listener alone.
  void ReadSamples();

  // Reads the whole file without decoding it. A .bpf file may have no hash.
  std::optional<std::string> AudioHash();

  // The samples of a file that is no fingerprint. The reader must not outlive it.
  AudioReader Decode();

  // From now on, pieces that are made from audio say what they sound like.
  void DescribePieces() { describe_ = true; }

  // Emits the pieces, and returns the tags with, if asked for, the hash.
  AudioDetails ReadPieces(const FingerprintOptions& options, bool hash,
                          const Fingerprinter::Sink& sink);

  // The same as the bytes of a .bpf file, with the hash if it is asked for or known.
  void ReadAsBpf(const FingerprintOptions& options, bool hash, const ByteSink& sink);

  // The file's own bytes.
  void ReadBytes(const ByteSink& sink);

  // What the user should know, once the pieces are read.
  const std::string& warning() const { return warning_; }

 private:
  std::unique_ptr<FileSource> source_;
  bool is_fingerprint_;
  bool describe_ = false;
  std::optional<std::string> hash_;
  std::string warning_;
  SampleSink listener_;
};

struct UploadOptions {
  bool as_audio = false;  // Rather than as a fingerprint.
  bool hash = false;      // Whether a fingerprint that is made carries the audio's hash.
  FingerprintOptions fingerprint;
};

// Streams the file in copies of `request`, whose other fields go only with the first.
template <typename Response, typename Request>
Response Upload(const Connection& connection, const std::string& method, Request request,
                SoundFile& file, const UploadOptions& options) {
  const bool as_audio = options.as_audio && !file.is_fingerprint();
  std::unique_ptr<Rpc> rpc;
  const auto send = [&](std::string bytes, bool last) {
    v1::Audio& audio = *request.mutable_audio();
    *(as_audio ? audio.mutable_encoded() : audio.mutable_fingerprint()) = std::move(bytes);
    if (!rpc) rpc = connection.Start(method);
    const bool written = rpc->Write(request, last);
    request.Clear();
    return written;
  };
  as_audio ? file.ReadBytes(send) : file.ReadAsBpf(options.fingerprint, options.hash, send);
  return rpc->Result<Response>();
}

// Both, where there are two.
std::string JoinWarnings(const std::string& first, const std::string& second);

}  // namespace barkprint
