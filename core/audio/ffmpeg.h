#pragma once

#include <functional>
#include <memory>
#include <optional>
#include <string>

// Owners for FFmpeg's objects, without its headers.

struct AVCodecContext;
struct AVDictionary;
struct AVFormatContext;
struct AVFrame;
struct AVIOContext;
struct AVPacket;
struct AVStream;
struct SwrContext;

namespace barkprint {

struct FfmpegFree {
  void operator()(AVCodecContext* codec) const;
  void operator()(AVFormatContext* input) const;
  void operator()(AVFrame* frame) const;
  void operator()(AVIOContext* custom) const;
  void operator()(AVPacket* packet) const;
  void operator()(SwrContext* resampler) const;
};

template <typename T>
using Ffmpeg = std::unique_ptr<T, FfmpegFree>;

class FfmpegOptions {
 public:
  FfmpegOptions() = default;
  FfmpegOptions(const FfmpegOptions&) = delete;
  FfmpegOptions& operator=(const FfmpegOptions&) = delete;
  ~FfmpegOptions();

  void Set(const char* key, const std::string& value);
  AVDictionary** get() { return &options_; }

 private:
  AVDictionary* options_ = nullptr;
};

// Throws kInvalidInput if this FFmpeg cannot decode the stream.
Ffmpeg<AVCodecContext> OpenDecoder(const AVStream& stream);

// Decodes a packet, or for null what the decoder still holds, and hands each frame to `take`.
// Returns their seconds, or nothing if the packet is damaged.
std::optional<double> DecodeFrames(AVCodecContext& decoder, const AVPacket* packet, AVFrame& frame,
                                   const std::function<void(AVFrame&)>& take);

// FFmpeg's own messages could hold a URL's password, so they are never printed.
void SilenceFfmpeg();

std::string FfmpegMessage(int error);

}  // namespace barkprint
