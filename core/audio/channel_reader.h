#pragma once

#include <optional>
#include <span>
#include <vector>

#include "core/audio/demuxer.h"
#include "core/audio/loss_meter.h"

namespace barkprint {

// Encoded bytes to interleaved samples, with every channel kept. Where the rate or the channels
// change midway, they are converted to the first ones.
class ChannelReader {
 public:
  // Decodes up to the first samples. `source` must outlive the reader. Methods throw kInvalidInput
  // if the audio is missing or damaged, since a copy of it would hide that.
  explicit ChannelReader(ByteSource& source);

  int sample_rate() const;
  int channels() const;
  uint32_t speakers() const;  // As the channel mask of a WAV file. 0 if that cannot say.

  // The next whole frames, valid until the next call. Empty at the end.
  std::span<const float> Next();

  const Demuxer& demuxer() const { return demuxer_; }
  const AVCodecContext& decoder() const { return *decoder_; }

 private:
  void DecodePacket();
  // Returns the seconds of its audio, or nothing if it failed.
  std::optional<double> Decode(const AVPacket* packet);
  void Convert(const AVFrame* frame);

  Demuxer demuxer_;
  LossMeter loss_meter_;
  Ffmpeg<AVCodecContext> decoder_;
  Ffmpeg<AVFrame> frame_;
  Ffmpeg<AVFrame> layout_;  // Without samples.
  Ffmpeg<SwrContext> converter_;
  std::vector<float> decoded_;
  std::vector<float> handed_out_;
  bool ended_ = false;
};

}  // namespace barkprint
