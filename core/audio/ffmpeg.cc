#include "core/audio/ffmpeg.h"

extern "C" {
#include <libavcodec/avcodec.h>
#include <libavformat/avformat.h>
#include <libswresample/swresample.h>
}

#include <array>
#include <mutex>

namespace barkprint {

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
