#include "core/audio/push_decoder.h"

#include <utility>

#include "core/audio/following_reader.h"
#include "core/base/coroutine.h"

namespace barkprint {

// The coroutine only decodes. The sink runs outside it, since it may resume on another thread.
class PushDecoder::Decoding final : public ByteSource {
 public:
  // Unwinding it by force would throw through FFmpeg's frames.
  ~Decoding() override {
    input = {};
    input_ended = true;
    while (running()) Resume();
  }

  bool running() const { return !coroutine_.done(); }
  void Resume() { coroutine_.Resume(); }

  std::string_view input;
  bool input_ended = false;
  int sample_rate = 0;
  std::span<const float> output;
  std::exception_ptr error;

 private:
  void Decode() {
    try {
      FollowingReader reader(*this, {.live = true});
      sample_rate = reader.sample_rate();
      while (!(output = reader.Next()).empty()) coroutine_.Suspend();
    } catch (const std::exception&) {
      error = std::current_exception();
    }
  }

  size_t ReadMore(std::span<char> out) override {
    while (input.empty() && !input_ended) coroutine_.Suspend();
    const size_t count = input.copy(out.data(), out.size());
    input.remove_prefix(count);
    return count;
  }

  Coroutine coroutine_{[this] { Decode(); }};
};

PushDecoder::PushDecoder(Sink sink)
    : sink_(std::move(sink)), decoding_(std::make_unique<Decoding>()) {}

PushDecoder::~PushDecoder() = default;

void PushDecoder::Push(std::string_view bytes) {
  decoding_->input = bytes;
  Run();
}

void PushDecoder::Finish() {
  decoding_->input = {};
  decoding_->input_ended = true;
  Run();
}

void PushDecoder::Run() {
  while (decoding_->running()) {
    decoding_->Resume();
    if (decoding_->error) std::rethrow_exception(std::exchange(decoding_->error, nullptr));
    if (decoding_->output.empty()) return;
    sink_(decoding_->sample_rate, std::exchange(decoding_->output, {}));
  }
}

}  // namespace barkprint
