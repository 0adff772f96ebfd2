#include "client/airchecks/mp3_encoder.h"

extern "C" {
#include <libavcodec/avcodec.h>
#include <libavutil/channel_layout.h>
}

#include <cstring>

#include "core/audio/ffmpeg.h"
#include "core/base/error.h"

namespace barkprint::inline airchecks {
namespace {

constexpr int kBitsPerSecond = 48000;

void Check(int result) {
  if (result < 0)
    throw Error(ErrorCode::kInternal, "cannot encode an MP3 file: " + FfmpegMessage(result));
}

// Of 16-bit mono at the rate of an AircheckCut.
class Mp3Encoder {
 public:
  Mp3Encoder() {
    SilenceFfmpeg();
    const AVCodec* codec = avcodec_find_encoder(AV_CODEC_ID_MP3);
    Check(codec == nullptr ? AVERROR_ENCODER_NOT_FOUND : 0);
    context_.reset(avcodec_alloc_context3(codec));
    context_->bit_rate = kBitsPerSecond;
    context_->sample_rate = AircheckCut::kRate;
    context_->sample_fmt = AV_SAMPLE_FMT_S16P;
    av_channel_layout_default(&context_->ch_layout, 1);
    Check(avcodec_open2(context_.get(), codec, nullptr));
    frame_->nb_samples = context_->frame_size;
    frame_->format = context_->sample_fmt;
    av_channel_layout_default(&frame_->ch_layout, 1);
    Check(av_frame_get_buffer(frame_.get(), 0));
  }

  void Add(std::string_view bytes) {
    std::string_view rest = waiting_.append(bytes);
    for (; rest.size() >= FrameBytes(); rest.remove_prefix(FrameBytes())) {
      Check(av_frame_make_writable(frame_.get()));
      std::memcpy(frame_->data[0], rest.data(), FrameBytes());
      Encode(frame_.get());
    }
    waiting_.erase(0, waiting_.size() - rest.size());
  }

  std::string Finish() {
    Add(std::string(FrameBytes() - waiting_.size(), '\0'));
    Encode(nullptr);
    return file_;
  }

 private:
  size_t FrameBytes() const { return sizeof(int16_t) * context_->frame_size; }

  void Encode(const AVFrame* frame) {
    Check(avcodec_send_frame(context_.get(), frame));
    while (avcodec_receive_packet(context_.get(), packet_.get()) == 0)
      file_.append(reinterpret_cast<const char*>(packet_->data), packet_->size);
  }

  Ffmpeg<AVCodecContext> context_;
  Ffmpeg<AVFrame> frame_{av_frame_alloc()};
  Ffmpeg<AVPacket> packet_{av_packet_alloc()};
  std::string waiting_;
  std::string file_;
};

}  // namespace

std::optional<std::string> Mp3Of(const AircheckCut& cut) {
  if (cut.has_no_files()) return std::nullopt;
  Mp3Encoder encoder;
  const double recorded =
      cut.Write(std::bind_front(&Mp3Encoder::Add, &encoder), AircheckCut::kHeaderBytes);
  return recorded > 0 ? std::optional(encoder.Finish()) : std::nullopt;
}

}  // namespace barkprint::inline airchecks
