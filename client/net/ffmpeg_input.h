#pragma once

#include <memory>
#include <string>

#include "client/net/net_options.h"
#include "core/audio/byte_source.h"
#include "core/audio/ffmpeg.h"

namespace barkprint::inline net {

// SRT and UDP carry a file's bytes. The other inputs bring a format of their own.
bool CarriesPlainBytes(const std::string& url);

// These open a network URL other than HTTP, or a sound card. FFmpeg may then use only the protocols
// and formats of that input. `options` must outlive the result. They throw kUnavailable with a
// cause that never holds the URL.
std::unique_ptr<ByteSource> OpenPlainBytes(const std::string& url, const NetOptions& options);
Ffmpeg<AVFormatContext> OpenWithFfmpeg(const std::string& url, const NetOptions& options);

}  // namespace barkprint::inline net
