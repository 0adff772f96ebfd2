#include "core/audio/audio_writer.h"

extern "C" {
#include <libavcodec/avcodec.h>
#include <libavformat/avformat.h>
#include <libswresample/swresample.h>
}

#include <algorithm>
#include <array>
#include <bit>
#include <filesystem>
#include <utility>

#include "core/base/error.h"
#include "core/base/text.h"

namespace barkprint {
namespace {

constexpr int kFramesOfPlainPacket = 4096;
constexpr int64_t kLeastBitsPerChannel = 96000;
constexpr int64_t kMostBitsPerChannel = 160000;

struct Container {
  std::string_view extension;
  const char* muxer;
  const char* encoder;
  const char* deep_encoder;  // For more than 16 bits.
  const char* float_encoder;
  bool is_lossy = false;
};

constexpr std::array<Container, 9> kContainers = {{
    {".wav", "wav", "pcm_s16le", "pcm_s24le", "pcm_f32le"},
    {".aiff", "aiff", "pcm_s16be", "pcm_s24be", "pcm_s24be"},
    {".aif", "aiff", "pcm_s16be", "pcm_s24be", "pcm_s24be"},
    {".flac", "flac", "flac", "flac", "flac"},
    {.extension = ".mp3", .muxer = "mp3", .encoder = "libmp3lame", .is_lossy = true},
    {.extension = ".mp2", .muxer = "mp2", .encoder = "mp2", .is_lossy = true},
    {.extension = ".m4a", .muxer = "ipod", .encoder = "aac", .is_lossy = true},
    {.extension = ".ogg", .muxer = "ogg", .encoder = "libvorbis", .is_lossy = true},
    {.extension = ".opus", .muxer = "opus", .encoder = "libopus", .is_lossy = true},
}};

const Container& ContainerOf(const std::string& name) {
  const auto* found =
      std::ranges::find(kContainers, FoldCase(std::filesystem::path(name).extension().string()),
                        &Container::extension);
  if (found == kContainers.end())
    throw InvalidInput(name + " must end in .wav, .aiff, .flac, .mp3, .mp2, .m4a, .ogg or .opus");
  return *found;
}

void FreeOutput(AVFormatContext* output) {
  uint8_t* bytes = nullptr;
  (output->flags & AVFMT_FLAG_CUSTOM_IO) != 0 ? avio_close_dyn_buf(output->pb, &bytes)
                                              : avio_closep(&output->pb);
  av_free(bytes);
  avformat_free_context(output);
}

#if LIBAVCODEC_VERSION_INT >= AV_VERSION_INT(61, 13, 100)
template <typename Value>
const Value* Supported(const AVCodec& codec, AVCodecConfig config) {
  const void* values = nullptr;
  avcodec_get_supported_config(nullptr, &codec, config, 0, &values, nullptr);
  return static_cast<const Value*>(values);
}
const AVSampleFormat* FormatsOf(const AVCodec& codec) {
  return Supported<AVSampleFormat>(codec, AV_CODEC_CONFIG_SAMPLE_FORMAT);
}
const int* RatesOf(const AVCodec& codec) {
  return Supported<int>(codec, AV_CODEC_CONFIG_SAMPLE_RATE);
}
#else
const AVSampleFormat* FormatsOf(const AVCodec& codec) { return codec.sample_fmts; }
const int* RatesOf(const AVCodec& codec) { return codec.supported_samplerates; }
#endif

AVSampleFormat SampleFormatOf(const AVCodec& codec, bool deep) {
  const AVSampleFormat wanted = deep ? AV_SAMPLE_FMT_S32 : AV_SAMPLE_FMT_S16;
  return codec.id == AV_CODEC_ID_FLAC ? wanted : FormatsOf(codec)[0];
}

bool TakesRate(const AVCodec& codec, int sample_rate) {
  const int* rate = RatesOf(codec);
  while (rate != nullptr && *rate != 0 && *rate != sample_rate) ++rate;
  return rate == nullptr || *rate != 0;
}

}  // namespace

struct AudioWriter::State {
  void Check(int result) const {
    if (result < 0)
      throw Error(ErrorCode::kFailedPrecondition,
                  "cannot write " + name + ": " + FfmpegMessage(result));
  }

  void OpenEncoder(const Container& container, const Options& options) {
    const AVCodecContext* source = options.model != nullptr ? &options.model->decoder() : nullptr;
    const int bits = source == nullptr ? 0
                                       : std::max(source->bits_per_raw_sample,
                                                  av_get_exact_bits_per_sample(source->codec_id));
    const char* chosen = container.encoder;
    if (bits > 16 && !container.is_lossy)
      chosen = bits > 24 ? container.float_encoder : container.deep_encoder;
    const AVCodec* codec = avcodec_find_encoder_by_name(chosen);
    Check(codec == nullptr ? AVERROR_ENCODER_NOT_FOUND : 0);
    if (!TakesRate(*codec, options.sample_rate))
      throw InvalidInput(name + " cannot hold audio at " + std::to_string(options.sample_rate) +
                         " Hz");
    encoder.reset(avcodec_alloc_context3(codec));
    encoder->sample_rate = options.sample_rate;
    encoder->time_base = {1, options.sample_rate};
    encoder->sample_fmt = SampleFormatOf(*codec, bits > 16);
    av_channel_layout_default(&encoder->ch_layout, options.channels);
    if (std::popcount(options.speakers) == options.channels)
      Check(av_channel_layout_from_mask(&encoder->ch_layout, options.speakers));
    if (container.is_lossy) SetBitRate(source == nullptr ? 0 : source->bit_rate);
    if (options.bits_per_second > 0) encoder->bit_rate = options.bits_per_second;
    if ((output->oformat->flags & AVFMT_GLOBALHEADER) != 0)
      encoder->flags |= AV_CODEC_FLAG_GLOBAL_HEADER;
    if (avcodec_open2(encoder.get(), codec, nullptr) < 0)
      throw InvalidInput(name + " cannot hold these channels at this rate: write .wav or .flac");
  }

  void SetBitRate(int64_t of_source) const {
    const int channels = encoder->ch_layout.nb_channels;
    const bool is_high = of_source > channels * kLeastBitsPerChannel;
    if (encoder->codec_id ==
        AV_CODEC_ID_VORBIS) {  // It refuses bit rates that do not suit the rate.
      encoder->flags |= AV_CODEC_FLAG_QSCALE;
      encoder->global_quality = FF_QP2LAMBDA * (is_high ? 8 : 6);
      return;
    }
    encoder->bit_rate = channels * (is_high ? kMostBitsPerChannel : kLeastBitsPerChannel);
    if (encoder->sample_rate < 32000) encoder->bit_rate /= 2;
  }

  // Returns the pictures, which follow the header.
  std::vector<Ffmpeg<AVPacket>> CopyTags(const Demuxer& source) const {
    for (const AVDictionary* tags : {source.format().metadata, source.stream().metadata})
      av_dict_copy(&output->metadata, tags, AV_DICT_DONT_OVERWRITE);
    std::vector<Ffmpeg<AVPacket>> pictures;
    for (const AVStream* picture : std::span(source.format().streams, source.format().nb_streams)) {
      const bool fits = std::ranges::count(std::array<std::string_view, 3>{"mp3", "flac", "ipod"},
                                           output->oformat->name) > 0;
      if (!fits || (picture->disposition & AV_DISPOSITION_ATTACHED_PIC) == 0) continue;
      AVStream* copy = avformat_new_stream(output.get(), nullptr);
      Check(avcodec_parameters_copy(copy->codecpar, picture->codecpar));
      // They may be unknown, since pictures are not decoded, and a muxer insists on them.
      copy->codecpar->width = std::max(1, copy->codecpar->width);
      copy->codecpar->height = std::max(1, copy->codecpar->height);
      copy->disposition = picture->disposition;
      av_dict_copy(&copy->metadata, picture->metadata, 0);
      pictures.emplace_back(av_packet_clone(&picture->attached_pic))->stream_index = copy->index;
    }
    return pictures;
  }

  void Encode(std::span<const float> samples) {
    const Ffmpeg<AVFrame> frame(av_frame_alloc());
    frame->format = encoder->sample_fmt;
    frame->nb_samples = static_cast<int>(samples.size()) / encoder->ch_layout.nb_channels;
    frame->pts = std::exchange(frames, frames + frame->nb_samples);
    Check(av_channel_layout_copy(&frame->ch_layout, &encoder->ch_layout));
    Check(av_frame_get_buffer(frame.get(), 0));
    const auto* bytes = reinterpret_cast<const uint8_t*>(samples.data());
    Check(swr_convert(converter.get(), frame->extended_data, frame->nb_samples, &bytes,
                      frame->nb_samples));
    Send(frame.get());
  }

  void Send(const AVFrame* frame) const {
    Check(avcodec_send_frame(encoder.get(), frame));
    const Ffmpeg<AVPacket> packet(av_packet_alloc());
    while (avcodec_receive_packet(encoder.get(), packet.get()) == 0) {
      av_packet_rescale_ts(packet.get(), encoder->time_base, output->streams[0]->time_base);
      Check(av_write_frame(output.get(), packet.get()));
    }
  }

  std::string name;
  std::unique_ptr<AVFormatContext, void (*)(AVFormatContext*)> output{nullptr, FreeOutput};
  Ffmpeg<AVCodecContext> encoder;
  Ffmpeg<SwrContext> converter;
  std::vector<float> waiting;
  int64_t frames = 0;
};

AudioWriter::AudioWriter(const Options& options) : state_(std::make_unique<State>()) {
  SilenceFfmpeg();
  State& state = *state_;
  state.name = options.name;
  const Container& container = ContainerOf(options.name);
  AVFormatContext* output = nullptr;
  state.Check(avformat_alloc_output_context2(&output, nullptr, container.muxer, nullptr));
  state.output.reset(output);
  state.OpenEncoder(container, options);
  AVCodecContext& encoder = *state.encoder;
  AVStream* stream = avformat_new_stream(output, nullptr);
  stream->time_base = encoder.time_base;
  state.Check(avcodec_parameters_from_context(stream->codecpar, &encoder));
  SwrContext* converter = nullptr;
  state.Check(swr_alloc_set_opts2(&converter, &encoder.ch_layout, encoder.sample_fmt,
                                  encoder.sample_rate, &encoder.ch_layout, AV_SAMPLE_FMT_FLT,
                                  encoder.sample_rate, 0, nullptr));
  state.converter.reset(converter);
  state.Check(swr_init(converter));
  std::vector<Ffmpeg<AVPacket>> pictures;
  if (options.model != nullptr) pictures = state.CopyTags(options.model->demuxer());
  FfmpegOptions settings;
  settings.Set("rf64", "auto");
  if (av_dict_get(output->metadata, "time_reference", nullptr, 0) != nullptr)
    settings.Set("write_bext", "1");
  if (options.path.empty()) output->flags |= AVFMT_FLAG_CUSTOM_IO;
  state.Check(options.path.empty()
                  ? avio_open_dyn_buf(&output->pb)
                  : avio_open(&output->pb, ("file:" + options.path).c_str(), AVIO_FLAG_WRITE));
  state.Check(avformat_write_header(output, settings.get()));
  for (const Ffmpeg<AVPacket>& picture : pictures)
    state.Check(av_write_frame(output, picture.get()));
}

AudioWriter::~AudioWriter() = default;

void AudioWriter::Push(std::span<const float> frames) {
  const AVCodecContext& encoder = *state_->encoder;
  const int size = (encoder.frame_size > 0 ? encoder.frame_size : kFramesOfPlainPacket) *
                   encoder.ch_layout.nb_channels;
  std::vector<float>& waiting = state_->waiting;
  waiting.insert(waiting.end(), frames.begin(), frames.end());
  auto first = waiting.begin();
  for (; waiting.end() - first >= size; first += size) state_->Encode({first, first + size});
  waiting.erase(waiting.begin(), first);
}

std::string AudioWriter::Finish() {
  if (!state_->waiting.empty()) state_->Encode(state_->waiting);
  state_->Send(nullptr);
  state_->Check(av_write_trailer(state_->output.get()));
  if ((state_->output->flags & AVFMT_FLAG_CUSTOM_IO) == 0) {
    state_->Check(avio_closep(&state_->output->pb));
    return "";
  }
  uint8_t* bytes = nullptr;
  const size_t size = avio_get_dyn_buf(state_->output->pb, &bytes);
  return {reinterpret_cast<const char*>(bytes), size};
}

}  // namespace barkprint
