#include "client/cli/live_upload.h"

#include "barkprint/v1/stubs.h"
#include "core/audio/following_reader.h"
#include "core/fingerprint/bpf.h"
#include "core/fingerprint/glimpses.h"
#include "core/sound/sound_file.h"

namespace barkprint::inline cli {
namespace {

class LiveUpload {
 public:
  LiveUpload(const Connection& connection, const v1::SearchOptions& options)
      : cancelled_(connection.cancelled()),
        rpc_(connection.Open(v1::kIdentifyLive)),
        wide_(options.wide()) {
    *request_.mutable_options() = options;
  }

  v1::IdentifyResponse Run(const std::string& path, bool as_audio) {
    try {
      // A pipe may fall silent while the answer is on its way.
      const auto source = FileSource::Open(path, [this] { return cancelled_() || HasEnded(); });
      if (IsBpf(source->Peek(4))) {
        SendFingerprint(*source);
      } else {
        SendSound(*source, as_audio);
      }
      if (!HasEnded()) rpc_.FinishWriting();
    } catch (const Error&) {
      if (!answer_ && !failure_) throw;
    }
    if (failure_) std::rethrow_exception(failure_);
    return answer_ ? *answer_ : rpc_.Result();
  }

 private:
  // It is also called from within the decoder, which takes no exception of ours.
  bool HasEnded(std::chrono::milliseconds patience = {}) {
    try {
      v1::IdentifyResponse response;
      if (!answer_ && !failure_ && rpc_.Receive(response, patience) == Received::kResponse)
        answer_ = response;
    } catch (const Error&) {
      failure_ = std::current_exception();
    }
    return answer_ || failure_;
  }

  bool Send() {
    const bool written = rpc_.Write(std::exchange(request_, {}));
    return !HasEnded(std::chrono::milliseconds(written ? 0 : 1000)) && written;
  }

  void SendFingerprint(ByteSource& source) {
    std::string bytes(4096, '\0');
    for (size_t size = 0; (size = source.Read(bytes)) > 0;) {
      request_.mutable_audio()->set_fingerprint(bytes.data(), size);
      if (!Send()) return;
    }
  }

  bool SendGlimpse(const Glimpse& glimpse) {
    BpfWriter writer;
    for (const Piece& piece : glimpse.pieces) writer.Add(piece);
    writer.Finish({});
    request_.set_glimpse_start_seconds(glimpse.start_seconds);
    request_.mutable_audio()->set_fingerprint(writer.Take());
    return Send();
  }

  bool SendSamples(std::span<const float> samples, int sample_rate) {
    v1::Pcm& pcm = *request_.mutable_audio()->mutable_pcm();
    pcm.set_sample_rate(sample_rate);
    pcm.set_channels(1);
    pcm.set_encoding(v1::Pcm::ENCODING_F32LE);
    pcm.set_data(samples.data(), samples.size_bytes());
    return Send();
  }

  void SendSound(ByteSource& source, bool as_audio) {
    std::optional<FollowingReader> reader;
    try {
      reader.emplace(source, ReadOptions());
    } catch (const Error& error) {
      if (error.code() != ErrorCode::kInvalidInput) throw;
      throw NotAudio(error);
    }
    Glimpser glimpser(reader->sample_rate(), {.pitch_variants = wide_},
                      std::bind_front(&LiveUpload::SendGlimpse, this));
    for (std::span<const float> samples; !HasEnded() && !(samples = reader->Next()).empty();) {
      if (!as_audio) glimpser.Push(samples);
      if (as_audio && !SendSamples(samples, reader->sample_rate())) return;
    }
    if (!HasEnded()) glimpser.Finish();
  }

  CancelCheck cancelled_;
  Stream<v1::IdentifyRequest, v1::IdentifyResponse> rpc_;
  bool wide_;
  v1::IdentifyRequest request_;
  std::optional<v1::IdentifyResponse> answer_;
  std::exception_ptr failure_;
};

}  // namespace

v1::IdentifyResponse IdentifyFirst(const Connection& connection, const std::string& path,
                                   const v1::SearchOptions& options, bool as_audio) {
  return LiveUpload(connection, options).Run(path, as_audio);
}

}  // namespace barkprint::inline cli
