#pragma once

#include <algorithm>

#include "barkprint/v1/monitoring.pb.h"
#include "core/base/error.h"
#include "core/base/text.h"
#include "core/base/text_file.h"
#include "core/base/url_text.h"

namespace barkprint {

// `near` is the name of a station that differs only by case or by its spaces, if there is one.
inline std::string NoStationNamed(const std::string& name, const std::string& near) {
  return "there is no station \"" + name + "\"" +
         (near.empty() ? "" : ", but there is \"" + near + "\"");
}

inline void HideSecrets(v1::StationSettings& settings) {
  for (std::string& url : *settings.mutable_urls()) url = PublicUrl(url);
  for (std::string& header : *settings.mutable_options()->mutable_headers())
    header.resize(header.find(':'));
}

// Both throw kInvalidInput with a cause that holds no secret.
inline void CheckStreamOptions(const v1::StreamOptions& options) {
  if (Printable(options.user_agent() + options.language()) !=
      options.user_agent() + options.language())
    throw InvalidInput(
        "a user agent or a language cannot hold a line break or a control character");
  for (const std::string& header : options.headers()) {
    const std::string name = header.substr(0, header.find(':'));
    const auto fits_a_name = [](char one) { return one > ' ' && one <= '~'; };
    if (name.empty() || name == header || !std::ranges::all_of(name, fits_a_name) ||
        Printable(header) != header) {
      throw InvalidInput("a header must read as \"Name: value\", on one line");
    }
  }
  CheckCodePage(options.title_encoding());
  if (!std::ranges::all_of(options.header_origins(), IsHttpUrl))
    throw InvalidInput("an origin for the headers must read as https://cdn.example");
  if (options.programme() < 0 || options.programme() > UINT16_MAX)
    throw InvalidInput("a programme is a number from 1 to 65535");
}

inline void CheckStationSettings(const v1::StationSettings& settings) {
  constexpr int kMostUrls = 10;
  constexpr size_t kMostBytes = 16384;
  if (settings.urls().empty() || settings.urls_size() > kMostUrls)
    throw InvalidInput("a station needs 1 to 10 URLs");
  for (const std::string& url : settings.urls()) {
    if (IsNetworkUrl(url) && (url.ends_with("://") || url.find(":///") == url.find(':')))
      throw InvalidInput("a station's URL needs a host");
    if (!IsNetworkUrl(url) || Printable(url) != url) {
      throw InvalidInput(
          "a station's URL must be one line that starts with http://, https://, srt://, udp://, "
          "rtp://, rtmp://, rtmps:// or rtsp://");
    }
  }
  if (settings.ByteSizeLong() > kMostBytes)
    throw InvalidInput("a station's settings may take up to 16384 bytes");
  if (Printable(settings.time_zone()) != settings.time_zone())
    throw InvalidInput("a time zone is a name such as Europe/Berlin");
  CheckStreamOptions(settings.options());
}

}  // namespace barkprint
