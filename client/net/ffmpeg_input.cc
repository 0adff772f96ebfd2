#include "client/net/ffmpeg_input.h"

#include <dlfcn.h>

extern "C" {
#include <libavformat/avformat.h>
}

#include <cmath>
#include <map>

#include "client/net/url.h"
#include "core/base/error.h"
#include "core/base/time.h"

namespace barkprint::inline net {
namespace {

struct Input {
  const char* format;  // Null if it carries plain bytes.
  const char* protocols;
  const char* formats;
};

Input InputOf(const std::string& scheme) {
  static const std::map<std::string, Input> kInputs = {
      {"srt", {nullptr, "srt", ""}},
      {"udp", {nullptr, "udp", ""}},
      {"rtp", {"rtp", "rtp,udp", "rtp,mpegts"}},
      {"rtmp", {"flv", "rtmp,tcp", "flv"}},
      {"rtmps", {"flv", "rtmps,tls,httpproxy,tcp", "flv"}},
      {"rtsp", {"rtsp", "tcp,udp,rtp", "rtsp,mpegts"}},
      {"alsa", {"alsa", "none", "alsa"}},
      {"pulse", {"pulse", "none", "pulse"}}};
  return kInputs.at(scheme);
}

// It brings in over a hundred libraries, which would slow every command's start.
void LoadDevices() {
  static const std::string kName = "libavdevice.so." + std::to_string(LIBAVFORMAT_VERSION_MAJOR);
  static const bool kLoaded = [] {
    void* library = dlopen(kName.c_str(), RTLD_NOW);
    void* start = library == nullptr ? nullptr : dlsym(library, "avdevice_register_all");
    if (start != nullptr) reinterpret_cast<void (*)()>(start)();
    return start != nullptr;
  }();
  if (!kLoaded)
    throw Error(ErrorCode::kUnavailable, "a sound card needs " + kName + ": install ffmpeg");
}

int Interrupted(void* options) {
  const CancelCheck& cancelled = static_cast<const NetOptions*>(options)->cancelled;
  return static_cast<int>(cancelled && cancelled());
}

void SetOptions(const std::string& scheme, const NetOptions& options, FfmpegOptions& settings) {
  const Input input = InputOf(scheme);
  const std::string patience = std::to_string(ToMicros(options.stall_seconds));
  settings.Set("protocol_whitelist", input.protocols);
  settings.Set("format_whitelist", input.formats);
  settings.Set("indexmem", "4096");
  settings.Set("rw_timeout", patience);
  // For RTMP, this one would make it listen.
  if (scheme == "srt" || scheme == "udp" || scheme == "rtsp") settings.Set("timeout", patience);
  if (scheme == "rtp")
    settings.Set("listen_timeout", std::to_string(std::lround(options.stall_seconds)));
  settings.Set("overrun_nonfatal", "1");
  settings.Set("rtsp_flags", "prefer_tcp");
  settings.Set("allowed_media_types", "audio+data");
  settings.Set("tls_verify", "1");
  if (!options.ca_path.empty()) settings.Set("ca_file", options.ca_path);
  settings.Set("user_agent", options.user_agent());
}

class ProtocolSource : public ByteSource {
 public:
  explicit ProtocolSource(AVIOContext* io) : io_(io) {}
  ~ProtocolSource() override { avio_closep(&io_); }

 private:
  size_t ReadMore(std::span<char> out) override {
    const int count = avio_read_partial(io_, reinterpret_cast<uint8_t*>(out.data()),
                                        static_cast<int>(out.size()));
    if (count == AVERROR_EXIT) throw Error(ErrorCode::kCancelled, "interrupted");
    if (count < 0 && count != AVERROR_EOF)
      throw Error(ErrorCode::kUnavailable, "the stream broke off: " + FfmpegMessage(count));
    return std::max(count, 0);
  }

  AVIOContext* io_;
};

void CheckOpened(int result, const NetOptions& options) {
  if (result >= 0) return;
  ThrowIfCancelled(options.cancelled);
  throw Error(ErrorCode::kUnavailable, "cannot open it: " + FfmpegMessage(result));
}

}  // namespace

bool CarriesPlainBytes(const std::string& url) { return InputOf(SchemeOf(url)).format == nullptr; }

std::unique_ptr<ByteSource> OpenPlainBytes(const std::string& url, const NetOptions& options) {
  SilenceFfmpeg();
  const std::string scheme = SchemeOf(url);
  FfmpegOptions settings;
  SetOptions(scheme, options, settings);
  const AVIOInterruptCB interrupt = {Interrupted, const_cast<NetOptions*>(&options)};
  AVIOContext* io = nullptr;
  CheckOpened(avio_open2(&io, (scheme + url.substr(scheme.size())).c_str(), AVIO_FLAG_READ,
                         &interrupt, settings.get()),
              options);
  return std::make_unique<ProtocolSource>(io);
}

Ffmpeg<AVFormatContext> OpenWithFfmpeg(const std::string& url, const NetOptions& options) {
  SilenceFfmpeg();
  const std::string scheme = SchemeOf(url);
  if (IsSoundCard(url)) LoadDevices();
  const std::string name =
      IsSoundCard(url) ? url.substr(scheme.size() + 1) : scheme + url.substr(scheme.size());
  const char* wanted = InputOf(scheme).format;
  const AVInputFormat* known = av_find_input_format(wanted);
  if (known == nullptr)
    throw Error(ErrorCode::kUnavailable, std::string("this FFmpeg cannot read ") + wanted);
  FfmpegOptions settings;
  SetOptions(scheme, options, settings);
  AVFormatContext* format = avformat_alloc_context();
  format->interrupt_callback = {Interrupted, const_cast<NetOptions*>(&options)};
  CheckOpened(avformat_open_input(&format, name.c_str(), known, settings.get()), options);
  return Ffmpeg<AVFormatContext>(format);
}

}  // namespace barkprint::inline net
