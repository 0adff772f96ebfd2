#include "core/audio/ffmpeg.h"

extern "C" {
#include <libavcodec/avcodec.h>
#include <libavformat/avformat.h>
#include <libswresample/swresample.h>
}

#include <array>
#include <mutex>

#include "core/base/error.h"

namespace barkprint {

namespace {

// Null if there is none. FFmpeg's search walks hundreds of codecs, so the last answer is kept.
const AVCodec* DecoderOf(AVCodecID id) {
  // The Speex decoder of FFmpeg 7.1 makes stereo twice as long as it is.
  static const AVCodec* const kSpeex = avcodec_find_decoder_by_name("libspeex");
  if (kSpeex != nullptr && kSpeex->id == id) return kSpeex;
  thread_local const AVCodec* last = nullptr;
  if (last == nullptr || last->id != id) last = avcodec_find_decoder(id);
  return last;
}

}  // namespace

void FfmpegFree::operator()(AVCodecContext* codec) const { avcodec_free_context(&codec); }
void FfmpegFree::operator()(AVFormatContext* input) const { avformat_close_input(&input); }
void FfmpegFree::operator()(AVFrame* frame) const { av_frame_free(&frame); }
void FfmpegFree::operator()(AVPacket* packet) const { av_packet_free(&packet); }
void FfmpegFree::operator()(SwrContext* resampler) const { swr_free(&resampler); }

void FfmpegFree::operator()(AVIOContext* custom) const {
  av_free(custom->buffer);
  avio_context_free(&custom);
}

FfmpegOptions::~FfmpegOptions() { av_dict_free(&options_); }

void FfmpegOptions::Set(const char* key, const std::string& value) {
  av_dict_set(&options_, key, value.c_str(), 0);
}

Ffmpeg<AVCodecContext> OpenDecoder(const AVStream& stream) {
  const AVCodec* codec = DecoderOf(stream.codecpar->codec_id);
  Ffmpeg<AVCodecContext> decoder(avcodec_alloc_context3(codec));
  decoder->pkt_timebase = stream.time_base;
  if (codec == nullptr || avcodec_parameters_to_context(decoder.get(), stream.codecpar) < 0 ||
      avcodec_open2(decoder.get(), codec, nullptr) < 0) {
    throw InvalidInput(std::string("cannot decode its audio, whose codec is \"") +
                       avcodec_get_name(stream.codecpar->codec_id) + "\"");
  }
  return decoder;
}

std::optional<double> DecodeFrames(AVCodecContext& decoder, const AVPacket* packet, AVFrame& frame,
                                   const std::function<void(AVFrame&)>& take) {
  int result = avcodec_send_packet(&decoder, packet);
  if (result < 0) return std::nullopt;
  double seconds = 0;
  while ((result = avcodec_receive_frame(&decoder, &frame)) >= 0) {
    if (frame.sample_rate <= 0) continue;
    seconds += static_cast<double>(frame.nb_samples) / frame.sample_rate;
    take(frame);
  }
  if (seconds == 0 && result != AVERROR(EAGAIN)) return std::nullopt;
  return seconds;
}

void SilenceFfmpeg() {
  static std::once_flag once;
  std::call_once(once, [] { av_log_set_level(AV_LOG_QUIET); });
}

std::string FfmpegMessage(int error) {
  std::array<char, AV_ERROR_MAX_STRING_SIZE> message{};
  av_strerror(error, message.data(), message.size());
  return message.data();
}

}  // namespace barkprint
