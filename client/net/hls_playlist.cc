#include "client/net/hls_playlist.h"

#include <algorithm>
#include <cmath>
#include <cstdlib>
#include <map>
#include <sstream>
#include <utility>

#include "client/net/url.h"
#include "core/audio/language.h"
#include "core/base/bytes.h"
#include "core/base/error.h"
#include "core/base/text.h"
#include "proto/rfc3339.h"

namespace barkprint::inline net {
namespace {

constexpr double kLongestSegmentSeconds = 86400;
constexpr int64_t kLargestNumber = int64_t{1} << 60;
constexpr size_t kIvBytes = 16;
constexpr size_t kLongestLine = 1 << 16;
constexpr size_t kMostAttributes = 64;
constexpr size_t kMostVariants = 1000;

using Attributes = std::map<std::string, std::string>;

Attributes AttributesOf(std::string_view list) {
  Attributes attributes;
  for (size_t equals = 0; attributes.size() < kMostAttributes &&
                          (equals = list.find('=')) != std::string_view::npos;) {
    std::string& value = attributes[std::string(Trim(list.substr(0, equals)))];
    list.remove_prefix(equals + 1);
    const size_t quoted = list.starts_with('"') ? 1 : 0;
    const size_t end = std::min(list.find(quoted == 1 ? '"' : ',', quoted), list.size());
    value = list.substr(quoted, end - quoted);
    list.remove_prefix(std::min(list.find(',', end), list.size() - 1) + 1);
  }
  return attributes;
}

// Puts in the values of EXT-X-DEFINE. A value is not searched again.
std::string Expanded(std::string_view line, const Details& variables) {
  std::string text;
  for (size_t open = 0;
       (open = line.find("{$")) != std::string_view::npos && text.size() <= kLongestLine;) {
    const size_t close = std::min(line.find('}', open), line.size() - 1);
    const auto found = variables.find(std::string(line.substr(open + 2, close - open - 2)));
    found == variables.end() ? text.append(line.substr(0, close + 1))
                             : text.append(line.substr(0, open)).append(found->second);
    line.remove_prefix(close + 1);
  }
  if (text.append(line).size() > kLongestLine)
    throw Unavailable("the playlist has a line of over 64 KiB");
  return text;
}

void Define(Attributes tag, const std::string& url, const Details& imported, Details& variables) {
  if (variables.size() >= kMostVariants) throw Unavailable("the playlist has over 1,000 variables");
  if (tag.contains("NAME")) variables[tag["NAME"]] = tag["VALUE"];
  if (imported.contains(tag["IMPORT"])) variables[tag["IMPORT"]] = imported.at(tag["IMPORT"]);
  if (tag.contains("QUERYPARAM"))
    variables[tag["QUERYPARAM"]] = QueryParameter(url, tag["QUERYPARAM"]);
}

// Calls `visit` with each tag's name and value, and with an empty name and each URL. Returns the
// playlist's variables.
template <typename Visit>
Details ForEachLine(const std::string& text, const std::string& url, const Details& imported,
                    const Visit& visit) {
  Details variables;
  std::istringstream lines(text);
  for (std::string whole; std::getline(lines, whole);) {
    const std::string line = Expanded(Trim(whole), variables);
    const size_t colon = std::min(line.find(':'), line.size());
    if (line.starts_with("#EXT-X-DEFINE:")) {
      Define(AttributesOf(line.substr(colon + 1)), url, imported, variables);
    } else if (line.starts_with('#')) {
      visit(line.substr(1, colon - 1), line.substr(std::min(colon + 1, line.size())));
    } else if (!line.empty() && !line.ends_with("#EXTM3U")) {
      visit("", line);
    }
  }
  return variables;
}

int64_t NumberOf(const std::string& text) {
  return std::clamp<int64_t>(std::strtoll(text.c_str(), nullptr, 10), 0, kLargestNumber);
}

double SecondsOf(const std::string& text) {
  const double seconds = std::strtod(text.c_str(), nullptr);
  return seconds > 0 ? std::min(seconds, kLongestSegmentSeconds) : 0;
}

// "SIZE@FIRST", where the first byte may be left out.
ByteRange RangeOf(const std::string& text, int64_t next_byte) {
  const size_t at = text.find('@');
  return {
      at == std::string::npos ? std::min(next_byte, kLargestNumber) : NumberOf(text.substr(at + 1)),
      NumberOf(text)};
}

std::string IvOf(const std::string& hex) {
  std::string digits = std::string(2 * kIvBytes, '0') + hex.substr(std::min<size_t>(2, hex.size()));
  std::string iv;
  for (size_t at = digits.size() - 2 * kIvBytes; at < digits.size(); at += 2)
    iv.push_back(static_cast<char>(std::strtol(digits.substr(at, 2).c_str(), nullptr, 16)));
  return iv;
}

class MediaParser {
 public:
  explicit MediaParser(std::string url) : url_(std::move(url)) {}

  void Take(const std::string& tag, const std::string& value) {
    if (tag.empty()) return AddSegment(value);
    if (tag == "EXTINF") next_.seconds = SecondsOf(value);
    if (tag == "EXT-X-TARGETDURATION") playlist_.target_seconds = std::max(1.0, SecondsOf(value));
    if (tag == "EXT-X-MEDIA-SEQUENCE" && playlist_.segments.empty()) sequence_ = NumberOf(value);
    if (tag == "EXT-X-BYTERANGE") next_.media.range = RangeOf(value, next_byte_);
    if (tag == "EXT-X-DISCONTINUITY") next_.after_discontinuity = true;
    if (tag == "EXT-X-GAP") next_.missing = true;
    if (tag == "EXT-X-ENDLIST") playlist_.ended = true;
    if (tag == "EXT-X-PROGRAM-DATE-TIME") next_.time = SecondsOfRfc3339(value);
    if (tag == "EXT-X-KEY") SetKey(AttributesOf(value));
    if (tag == "EXT-X-MAP") SetHeader(AttributesOf(value));
  }

  SegmentList Finish() { return std::move(playlist_); }

 private:
  void SetKey(Attributes key) {
    const bool plain = key["METHOD"] == "NONE";
    if (!plain && key["METHOD"] != "AES-128")
      throw Error(ErrorCode::kUnavailable, "the stream is protected in a way that cannot be read");
    key_url_ = plain ? "" : ResolvedUrl(key["URI"], url_);
    iv_ = key.contains("IV") ? IvOf(key["IV"]) : "";
    if (!plain && key_url_.empty())
      throw Error(ErrorCode::kUnavailable, "the stream's key is not at an HTTP or HTTPS URL");
  }

  void SetHeader(Attributes map) {
    header_ = {.url = ResolvedUrl(map["URI"], url_), .key_url = key_url_, .iv = iv_};
    if (map.contains("BYTERANGE")) header_->range = RangeOf(map["BYTERANGE"], 0);
  }

  void AddSegment(const std::string& reference) {
    MediaResource& media = next_.media;
    media.url = ResolvedUrl(reference, url_);
    media.key_url = key_url_;
    media.iv = iv_.empty() ? std::string(kIvBytes / 2, '\0') : iv_;
    if (iv_.empty()) PutBigEndian(sequence_, kIvBytes / 2, media.iv);
    if (media.range) next_byte_ = media.range->first + media.range->size;
    next_.header = header_;
    next_.first = static_cast<double>(sequence_);
    next_.end = static_cast<double>(++sequence_);
    playlist_.Add(std::exchange(next_, {}));
    const MediaSegment& added = playlist_.segments.back();
    if (added.time) next_.time = *added.time + added.seconds;
  }

  std::string url_;
  SegmentList playlist_;
  MediaSegment next_;
  std::optional<MediaResource> header_;
  std::string key_url_;
  std::string iv_;
  int64_t sequence_ = 0;
  int64_t next_byte_ = 0;
};

// Whether the variant names its codecs, and none is for audio.
bool IsMute(const Attributes& variant) {
  if (!variant.contains("CODECS")) return false;
  const std::string codecs = FoldCase(variant.at("CODECS"));
  return std::ranges::none_of(
      std::array{"mp4a", "mp3", "ac-3", "ec-3", "opus", "flac", "alac"},
      [&](const char* name) { return codecs.find(name) != std::string::npos; });
}

}  // namespace

std::vector<std::string> HlsVariants(const std::string& text, const std::string& url,
                                     const std::string& language) {
  std::vector<Attributes> renditions;
  std::vector<Attributes> variants;

  ForEachLine(text, url, {}, [&](const std::string& tag, const std::string& value) {
    if (renditions.size() + variants.size() > kMostVariants)
      throw Unavailable("the playlist has over 1,000 variants");
    if (tag == "EXT-X-MEDIA") renditions.push_back(AttributesOf(value));
    if (tag == "EXT-X-STREAM-INF") variants.push_back(AttributesOf(value));
    if (tag.empty() && !variants.empty()) variants.back().try_emplace("URI", value);
  });
  std::erase_if(renditions, [](Attributes& one) { return one["TYPE"] != "AUDIO"; });
  if (!language.empty() && !renditions.empty()) {
    std::erase_if(renditions,
                  [&](Attributes& one) { return !IsLanguage(one["LANGUAGE"], language); });
    if (renditions.empty())
      throw Error(ErrorCode::kUnavailable, "the stream has no audio in the language " + language);
  }
  const auto rank = [](const Attributes& one) {
    const auto has = [&](const char* name, const char* part) {
      return one.contains(name) && one.at(name).find(part) != std::string::npos;
    };
    return std::pair(has("CHARACTERISTICS", "describes-video"), !has("DEFAULT", "YES"));
  };
  std::ranges::stable_sort(renditions, {}, rank);
  std::ranges::stable_sort(variants, {}, [](const Attributes& one) {
    return std::pair(
        IsMute(one),
        CostOfBandwidth(one.contains("BANDWIDTH") ? NumberOf(one.at("BANDWIDTH")) : 0));
  });
  // A rendition without a URL is within the variants.
  const bool apart = !renditions.empty() && renditions.front().contains("URI");
  std::vector<std::string> urls;
  for (Attributes& one : apart ? renditions : variants) {
    const bool same_sound = !apart || (rank(one).first == rank(renditions.front()).first &&
                                       one["LANGUAGE"] == renditions.front()["LANGUAGE"]);
    if (same_sound && one.contains("URI")) urls.push_back(ResolvedUrl(one["URI"], url));
  }
  return urls;
}

Details HlsVariables(const std::string& text, const std::string& url) {
  return ForEachLine(text, url, {},
                     [](const std::string& /*tag*/, const std::string& /*value*/) {});
}

SegmentList ParseHlsPlaylist(const std::string& text, const std::string& url,
                             const Details& imported) {
  MediaParser parser(url);
  ForEachLine(text, url, imported, std::bind_front(&MediaParser::Take, &parser));
  return parser.Finish();
}

}  // namespace barkprint::inline net
