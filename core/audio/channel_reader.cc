#include "core/audio/channel_reader.h"

extern "C" {
#include <libavcodec/avcodec.h>
#include <libavformat/avformat.h>
#include <libswresample/swresample.h>
}

#include <algorithm>
#include <cmath>
#include <utility>

#include "core/base/error.h"

namespace barkprint {
namespace {

constexpr float kLargestSample = 1000;
constexpr double kMostLostSeconds = 0.02;
// Tags and padding may follow the last frame of an MP3 file, and FFmpeg takes them for audio.
constexpr double kMostSecondsAfterMp3 = 1;

void Check(int result) {
  if (result < 0) throw InvalidInput("its audio is damaged: " + FfmpegMessage(result));
}

}  // namespace

ChannelReader::ChannelReader(ByteSource& source)
    : demuxer_(source, {}),
      loss_meter_(demuxer_.format(), demuxer_.stream(), /*live=*/false),
      decoder_(OpenDecoder(demuxer_.stream())),
      frame_(av_frame_alloc()),
      layout_(av_frame_alloc()),
      converter_(swr_alloc()) {
  while (decoded_.empty() && !ended_) DecodePacket();
  if (decoded_.empty()) throw InvalidInput("it holds no audio");
}

int ChannelReader::sample_rate() const { return layout_->sample_rate; }
int ChannelReader::channels() const { return layout_->ch_layout.nb_channels; }

uint32_t ChannelReader::speakers() const {
  return static_cast<uint32_t>(av_channel_layout_subset(&layout_->ch_layout, UINT32_MAX));
}

std::span<const float> ChannelReader::Next() {
  while (decoded_.empty() && !ended_) DecodePacket();
  handed_out_ = std::exchange(decoded_, {});
  if (!std::ranges::all_of(handed_out_,
                           [](float sample) { return std::abs(sample) < kLargestSample; }))
    throw InvalidInput("it holds samples that are no numbers, or far beyond full scale");
  return handed_out_;
}

void ChannelReader::DecodePacket() {
  const AVPacket* packet = demuxer_.Next();
  const std::optional<double> seconds = Decode(packet);
  if (packet != nullptr) {
    if (loss_meter_.Count(*packet, seconds) > kMostLostSeconds)
      throw InvalidInput("a part of its audio is damaged or missing");
    return;
  }
  const double most_after = decoder_->codec_id == AV_CODEC_ID_MP3 ? kMostSecondsAfterMp3 : 0;
  if (demuxer_.ended_early() || loss_meter_.pending_seconds() > most_after)
    throw InvalidInput("it is cut off or damaged");
  ended_ = true;
  if (swr_is_initialized(converter_.get()) != 0) Convert(nullptr);
}

std::optional<double> ChannelReader::Decode(const AVPacket* packet) {
  return DecodeFrames(*decoder_, packet, *frame_, [this](AVFrame& frame) {
    if (frame.ch_layout.order == AV_CHANNEL_ORDER_UNSPEC)
      av_channel_layout_default(&frame.ch_layout, frame.ch_layout.nb_channels);
    if (layout_->sample_rate == 0) {
      layout_->sample_rate = frame.sample_rate;
      Check(av_channel_layout_copy(&layout_->ch_layout, &frame.ch_layout));
    }
    Convert(&frame);
  });
}

void ChannelReader::Convert(const AVFrame* frame) {
  const Ffmpeg<AVFrame> out(av_frame_alloc());
  out->format = AV_SAMPLE_FMT_FLT;
  out->sample_rate = sample_rate();
  Check(av_channel_layout_copy(&out->ch_layout, &layout_->ch_layout));
  int result = swr_convert_frame(converter_.get(), out.get(), frame);
  if (result == AVERROR_INPUT_CHANGED) {
    swr_close(converter_.get());
    result = swr_convert_frame(converter_.get(), out.get(), frame);
  }
  Check(result);
  const auto* samples = reinterpret_cast<const float*>(out->data[0]);
  decoded_.insert(decoded_.end(), samples,
                  samples + static_cast<ptrdiff_t>(out->nb_samples) * channels());
}

}  // namespace barkprint
