#pragma once

#include <functional>
#include <optional>
#include <span>
#include <string>
#include <vector>

#include "core/audio/demuxer.h"
#include "core/audio/loss_meter.h"
#include "core/audio/mono_converter.h"

namespace barkprint {

struct ReadOptions {
  DemuxOptions demux;
  int sample_rate = 0;        // To resample to. 0 keeps the rate that the audio starts with.
  int least_sample_rate = 0;  // A lower one is not kept, but raised to this.
  bool live = false;          // Timestamps may jump though no audio is missing.
  // Sees each packet that decoded, with the seconds of audio before it.
  std::function<void(const AVCodecContext&, const AVPacket&, double)> on_packet;
  std::function<void(const std::string&)> on_title;  // Of each link of an Ogg stream.
  // Sees by how many seconds a live stream's timestamps jump ahead.
  std::function<void(double)> on_jump;
};

// Encoded bytes to mono samples at one rate. Silence stands in for damaged stretches.
class AudioReader {
 public:
  // Decodes up to the first samples. `source` must outlive the reader. Throws kInvalidInput if
  // there are none, and whatever the source throws.
  AudioReader(ByteSource& source, ReadOptions options);
  // Of an input that FFmpeg reads by itself.
  AudioReader(Ffmpeg<AVFormatContext> opened, ReadOptions options);

  int sample_rate() const { return converter_.sample_rate(); }
  // Of the audio before it was mixed.
  int channels() const;

  // The next samples, valid until the next call. Empty at the end.
  std::span<const float> Next();

  const Demuxer& demuxer() const { return demuxer_; }

  // What the user should know about the audio so far, or nothing.
  std::string warning() const;

 private:
  void Start();

  std::optional<double> DecodeFlac(const AVPacket& packet);
  void Watch(const AVPacket& packet, double seconds);
  void DecodePacket();
  // Returns the seconds that the packet decoded to, or nothing if it is damaged.
  std::optional<double> Decode(const AVPacket* packet);

  ReadOptions options_;
  Demuxer demuxer_;
  LossMeter loss_meter_;
  MonoConverter converter_;
  int stream_index_ = -1;  // That the decoder is for.
  Ffmpeg<AVCodecContext> decoder_;
  Ffmpeg<AVFrame> frame_;
  std::vector<float> decoded_;
  bool is_handed_out_ = false;
  int64_t silence_owed_ = 0;  // Samples to hand out before decoded_.
  double seconds_ = 0;
  double lost_seconds_ = 0;
  double first_loss_at_ = 0;
  std::optional<double> next_timestamp_;
  std::string title_;
  bool ended_ = false;
};

}  // namespace barkprint
