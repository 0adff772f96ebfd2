#include "core/audio/audio_reader.h"

extern "C" {
#include <libavcodec/avcodec.h>
#include <libavformat/avformat.h>
}

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <utility>

#include "core/audio/stream_title.h"
#include "core/base/error.h"

namespace barkprint {
namespace {

constexpr int64_t kSilenceChunk = 1 << 15;
constexpr int kLeastFlacFrameBytes = 11;
constexpr double kLeastJump = 0.15;
constexpr double kLongestJump = 30;  // More is a new start of the timestamps.
constexpr double kTailWorthAWarning = 1;
constexpr double kLossWorthAWarning = 0.02;

SampleType TypeOf(AVSampleFormat format) {
  switch (av_get_packed_sample_fmt(format)) {
    case AV_SAMPLE_FMT_U8:
      return SampleType::kUint8;
    case AV_SAMPLE_FMT_S16:
      return SampleType::kInt16;
    case AV_SAMPLE_FMT_S32:
      return SampleType::kInt32;
    case AV_SAMPLE_FMT_S64:
      return SampleType::kInt64;
    case AV_SAMPLE_FMT_DBL:
      return SampleType::kDouble;
    default:
      return SampleType::kFloat;
  }
}

SampleLayout LayoutOf(const AVFrame& frame) {
  const auto format = static_cast<AVSampleFormat>(frame.format);
  return {.sample_rate = frame.sample_rate,
          .channels = frame.ch_layout.nb_channels,
          .type = TypeOf(format),
          .planar = av_sample_fmt_is_planar(format) != 0};
}

}  // namespace

AudioReader::AudioReader(ByteSource& source, ReadOptions options)
    : options_(std::move(options)),
      demuxer_(source, options_.demux),
      loss_meter_(demuxer_.format(), demuxer_.stream(), options_.live),
      converter_(options_.sample_rate),
      frame_(av_frame_alloc()) {
  Start();
}

AudioReader::AudioReader(Ffmpeg<AVFormatContext> opened, ReadOptions options)
    : options_(std::move(options)),
      demuxer_(std::move(opened), options_.demux),
      loss_meter_(demuxer_.format(), demuxer_.stream(), options_.live),
      converter_(options_.sample_rate),
      frame_(av_frame_alloc()) {
  Start();
}

void AudioReader::Start() {
  while (decoded_.empty() && !ended_) DecodePacket();
  if (decoded_.empty()) throw InvalidInput("the file holds no audio that can be decoded");
}

std::optional<double> AudioReader::Decode(const AVPacket* packet) {
  return DecodeFrames(*decoder_, packet, *frame_, [this](const AVFrame& frame) {
    if (sample_rate() == 0 && frame.sample_rate < options_.least_sample_rate)
      converter_ = MonoConverter(options_.least_sample_rate);
    converter_.Push(LayoutOf(frame), frame.extended_data, frame.nb_samples, decoded_);
  });
}

// FFmpeg drops a frame of the least size, and refuses one whose depth differs from the header's.
std::optional<double> AudioReader::DecodeFlac(const AVPacket& packet) {
  AVPacket padded = packet;
  padded.size = std::max(packet.size, kLeastFlacFrameBytes);  // Every packet has room after it.
  if (const std::optional<double> seconds = Decode(&padded)) return seconds;
  Ffmpeg<AVCodecContext> other(avcodec_alloc_context3(decoder_->codec));
  if (avcodec_open2(other.get(), decoder_->codec, nullptr) < 0) return std::nullopt;
  decoder_.swap(other);
  if (const std::optional<double> seconds = Decode(&padded); seconds > 0) return seconds;
  decoder_.swap(other);
  return std::nullopt;
}

// A later link's comments come as a packet, or in newer FFmpeg as the stream's own.
void AudioReader::Watch(const AVPacket& packet, double seconds) {
  const AVStream& stream = demuxer_.stream();
  if (options_.on_title && std::string_view(demuxer_.format().iformat->name) == "ogg") {
    const auto tag = [&](const char* name) {
      const AVDictionaryEntry* entry = av_dict_get(stream.metadata, name, nullptr, 0);
      return entry == nullptr ? "" : entry->value;
    };
    std::string title = TitleOfComments(
        {reinterpret_cast<const char*>(packet.data), static_cast<size_t>(packet.size)});
    const std::string own = StreamTitleOf(tag("artist"), tag("title"));
    if (std::exchange(title_, own) != own && title.empty()) title = own;
    // FFmpeg would append the next Opus stream's comments to these.
    if (stream.codecpar->codec_id == AV_CODEC_ID_OPUS)
      av_dict_free(&demuxer_.format().streams[stream.index]->metadata);
    if (!title.empty()) options_.on_title(title);
  }
  if (packet.pts == AV_NOPTS_VALUE && next_timestamp_) *next_timestamp_ += seconds;
  if (!options_.live || !options_.on_jump || packet.pts == AV_NOPTS_VALUE) return;
  const double time = static_cast<double>(packet.pts) * av_q2d(stream.time_base);
  const double jump = time - next_timestamp_.value_or(time);
  next_timestamp_ =
      time + std::max(seconds, static_cast<double>(packet.duration) * av_q2d(stream.time_base));
  if (jump > kLeastJump && jump < kLongestJump && silence_owed_ == 0) options_.on_jump(jump);
}

void AudioReader::DecodePacket() {
  const AVPacket* packet = demuxer_.Next();
  if (packet == nullptr) {
    if (decoder_) Decode(nullptr);
    converter_.Flush(decoded_);
    ended_ = true;
    return;
  }
  // Only with the first packet has FFmpeg settled what the codec is.
  if (std::exchange(stream_index_, packet->stream_index) != packet->stream_index)
    decoder_ = OpenDecoder(demuxer_.stream());
  const std::optional<double> seconds =
      decoder_->codec_id == AV_CODEC_ID_FLAC ? DecodeFlac(*packet) : Decode(packet);
  if (const double lost = loss_meter_.Count(*packet, seconds); lost > 0) {
    if (lost_seconds_ == 0) first_loss_at_ = seconds_;
    lost_seconds_ += lost;
    seconds_ += lost;
    silence_owed_ += std::llround(lost * sample_rate());
  }
  Watch(*packet, seconds.value_or(0));
  if (!seconds) return;
  if (options_.on_packet) options_.on_packet(*decoder_, *packet, seconds_);
  seconds_ += *seconds;
}

std::span<const float> AudioReader::Next() {
  if (std::exchange(is_handed_out_, false)) decoded_.clear();
  while (decoded_.empty() && !ended_) DecodePacket();
  if (silence_owed_ == 0) {
    is_handed_out_ = true;
    return decoded_;
  }
  static const std::vector<float> kSilence(kSilenceChunk);
  const int64_t count = std::min(silence_owed_, kSilenceChunk);
  silence_owed_ -= count;
  return std::span(kSilence).first(count);
}

int AudioReader::channels() const { return decoder_->ch_layout.nb_channels; }

std::string AudioReader::warning() const {
  std::vector<std::string> notes;
  if (lost_seconds_ > kLossWorthAWarning) {
    notes.push_back(fmt::format("{:.1f} s of the audio is damaged or missing, first at {:.1f} s",
                                lost_seconds_, first_loss_at_));
  }
  if (demuxer_.ended_early() || (ended_ && loss_meter_.pending_seconds() > kTailWorthAWarning)) {
    notes.push_back(fmt::format("the file is damaged and cannot be read past {:.1f} s", seconds_));
  }
  if (demuxer_.audio_streams() > 1) {
    notes.push_back(fmt::format("of the file's {} audio streams, only the default one was read",
                                demuxer_.audio_streams()));
  }
  return fmt::format("{}", fmt::join(notes, "; "));
}

}  // namespace barkprint
