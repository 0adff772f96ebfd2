#pragma once

#include <memory>
#include <optional>
#include <string>

#include "core/audio/byte_source.h"
#include "core/audio/demuxer.h"

namespace barkprint {

bool IsHttpUrl(std::string_view text);

// The URL without its user, password and query, which may all hold secrets.
std::string PublicUrl(std::string_view url);

struct NetOptions {
  double stall_seconds = 15;
  std::string ca_path;  // Trusted for HTTPS in place of the system's authorities.
  CancelCheck cancelled;
};

// The body of one HTTP or HTTPS response: Icecast and SHOUTcast too. Throws kUnavailable with a
// cause that never holds the URL. Only such URLs are ever opened, whatever a playlist says.
class NetSource final : public ByteSource {
 public:
  // Follows redirects, and .pls and .m3u links, of whose entries it takes the first that answers.
  static std::unique_ptr<NetSource> Open(const std::string& url, const NetOptions& options);

  NetSource(const std::string& url, NetOptions options);
  NetSource(const NetSource&) = delete;
  NetSource& operator=(const NetSource&) = delete;
  ~NetSource() override;

  bool is_hls() const { return is_hls_; }

  // A response with a length is a file. One without is live.
  bool is_file() const { return is_file_; }

  // What a demuxer of this source needs. The source must outlive it.
  DemuxOptions demux_options();

 private:
  size_t ReadMore(std::span<char> out) override;
  void SetOptions(AVDictionary** options) const;

  static int Interrupted(void* self);
  static int OpenSegment(AVFormatContext* format, AVIOContext** io, const char* url, int flags,
                         AVDictionary** options);

  NetOptions options_;
  std::string url_;  // After redirects.
  AVIOContext* io_ = nullptr;
  bool is_hls_ = false;
  bool is_file_ = false;
};

}  // namespace barkprint
