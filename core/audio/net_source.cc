#include "core/audio/net_source.h"

extern "C" {
#include <libavformat/avformat.h>
#include <libavutil/opt.h>
}

#include <algorithm>
#include <vector>

#include "core/audio/playlist.h"
#include "core/base/text.h"
#include "core/base/time.h"

namespace barkprint {
namespace {

constexpr const char* kProtocols = "http,https,tcp,tls,crypto,httpproxy";
constexpr size_t kLongestPlaylist = 1 << 20;
constexpr int kMostPlaylistsTried = 8;

// FFmpeg calls most faults of the network an I/O error.
Error Failure(int error, const char* of_io_error) {
  if (error == AVERROR(EIO)) return {ErrorCode::kUnavailable, of_io_error};
  if (error == AVERROR_EXIT) return {ErrorCode::kCancelled, "interrupted"};
  return {ErrorCode::kUnavailable,
          error == AVERROR(ETIMEDOUT) ? "the stream stalled" : FfmpegMessage(error)};
}

std::string Option(AVIOContext* io, const char* name) {
  uint8_t* value = nullptr;
  av_opt_get(io, name, AV_OPT_SEARCH_CHILDREN, &value);
  std::string text = value == nullptr ? "" : reinterpret_cast<const char*>(value);
  av_free(value);
  return text;
}

}  // namespace

bool IsHttpUrl(std::string_view text) {
  const std::string start = FoldCase(text.substr(0, 8));
  return start.starts_with("http://") || start.starts_with("https://");
}

std::string PublicUrl(std::string_view url) {
  const size_t host = url.find("://") == std::string_view::npos ? 0 : url.find("://") + 3;
  std::string_view rest = url.substr(host);
  // A password may hold any character unescaped, and a query may hold an @.
  const std::string_view authority = rest.substr(0, rest.find_first_of("/?#"));
  const size_t colon = authority.rfind(':');
  const bool cut_password =
      colon != std::string_view::npos && authority.find('@') == std::string_view::npos &&
      !authority.ends_with(']') &&
      authority.find_first_not_of("0123456789", colon + 1) != std::string_view::npos;
  rest.remove_prefix((cut_password ? rest.find('@') : authority.rfind('@')) + 1);
  return std::string(url.substr(0, host)).append(rest.substr(0, rest.find_first_of("?#")));
}

std::unique_ptr<NetSource> NetSource::Open(const std::string& url, const NetOptions& options) {
  std::vector<std::string> untried = {url};  // The next one last.
  std::string problem = "the playlist names no HTTP or HTTPS stream";
  for (int tried = 0; !untried.empty() && tried < kMostPlaylistsTried; ++tried) {
    const std::string next = std::move(untried.back());
    untried.pop_back();
    try {
      auto source = std::make_unique<NetSource>(next, options);
      if (!IsPlaylist(source->Peek(kPlaylistHeadBytes))) return source;
      const std::string_view text = source->Peek(kLongestPlaylist);
      source->is_hls_ = IsHlsPlaylist(text);
      if (source->is_hls_) return source;
      const std::vector<std::string> entries = PlaylistEntries(text, source->url_);
      std::copy_if(entries.rbegin(), entries.rend(), std::back_inserter(untried), IsHttpUrl);
    } catch (const Error& error) {
      if (error.code() != ErrorCode::kUnavailable) throw;
      problem = error.what();
    }
  }
  throw Error(ErrorCode::kUnavailable, problem);
}

void NetSource::SetOptions(AVDictionary** options) const {
  av_dict_set(options, "protocol_whitelist", kProtocols, 0);
  av_dict_set(options, "tls_verify", "1", 0);
  if (!options_.ca_path.empty()) av_dict_set(options, "ca_file", options_.ca_path.c_str(), 0);
  av_dict_set_int(options, "rw_timeout", ToMicros(options_.stall_seconds), 0);
  av_dict_set(options, "user_agent", "Barkprint", 0);
  av_dict_set(options, "auth_type", "basic", 0);  // Or each attempt would take two requests.
}

NetSource::NetSource(const std::string& url, NetOptions options) : options_(std::move(options)) {
  SilenceFfmpeg();
  const size_t scheme = url.find(':');
  url_ = FoldCase(url.substr(0, scheme)) + url.substr(scheme);
  FfmpegOptions settings;
  SetOptions(settings.get());
  settings.Set("seekable", "0");
  const AVIOInterruptCB interrupt{Interrupted, this};
  const int result = avio_open2(&io_, url_.c_str(), AVIO_FLAG_READ, &interrupt, settings.get());
  if (result < 0)
    throw Failure(result, "the host is unknown, hung up, or has a certificate that is not trusted");
  if (std::string moved = Option(io_, "location"); !moved.empty()) url_ = std::move(moved);
  // Some stream servers claim a huge length to please players.
  is_file_ = avio_size(io_) > 0 && Option(io_, "icy_metadata_headers").empty();
}

NetSource::~NetSource() { avio_close(io_); }

size_t NetSource::ReadMore(std::span<char> out) {
  const int count = avio_read_partial(io_, reinterpret_cast<unsigned char*>(out.data()),
                                      static_cast<int>(out.size()));
  if (count >= 0 || count == AVERROR_EOF) return std::max(count, 0);
  throw Failure(count, "the connection dropped");
}

int NetSource::Interrupted(void* self) {
  const CancelCheck& cancelled = static_cast<NetSource*>(self)->options_.cancelled;
  return static_cast<int>(cancelled && cancelled());
}

// FFmpeg's HLS reader would not pass on the options that verify TLS.
int NetSource::OpenSegment(AVFormatContext* format, AVIOContext** io, const char* url, int flags,
                           AVDictionary** options) {
  FfmpegOptions own;
  AVDictionary** settings = options != nullptr ? options : own.get();
  static_cast<const NetSource*>(format->opaque)->SetOptions(settings);
  return avio_open2(io, url, flags, &format->interrupt_callback, settings);
}

DemuxOptions NetSource::demux_options() {
  if (!is_hls_) return {};
  return {.allow_hls = [this](AVFormatContext& format) {
    format.opaque = this;
    format.io_open = OpenSegment;
    format.interrupt_callback = {Interrupted, this};
    return url_;
  }};
}

}  // namespace barkprint
