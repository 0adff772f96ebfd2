#include "client/net/segment_stream.h"

#include <openssl/evp.h>

#include <algorithm>
#include <cmath>
#include <utility>

#include "client/net/dash_manifest.h"
#include "client/net/hls_playlist.h"
#include "client/net/link_playlist.h"
#include "core/base/error.h"
#include "core/base/time.h"
#include "core/base/waiting.h"
#include "core/tags/id3_title.h"

namespace barkprint::inline net {
namespace {

using Seconds = std::chrono::duration<double>;

constexpr size_t kLargestPlaylist = 8 << 20;
constexpr size_t kLargestSegment = 256 << 20;
constexpr size_t kKeyBytes = 16;
constexpr size_t kFirstLiveSegments = 3;
constexpr double kFirstLiveSeconds = 30;
constexpr int kMostFailuresInARow = 4;
constexpr Seconds kPollInterval{1};
constexpr Seconds kRetryPause{0.5};
// FFmpeg's reader of fragmented MP4 keeps an index of all that it has read.
constexpr double kLongestRunSeconds = 600;
constexpr double kLeastMissingSeconds = 0.2;
constexpr double kJumpOfStatedTime = 1;

std::string Decrypted(const std::string& bytes, const std::string& key, const std::string& iv) {
  const auto as_bytes = [](const std::string& text) {
    return reinterpret_cast<const unsigned char*>(text.data());
  };
  const std::unique_ptr<EVP_CIPHER_CTX, void (*)(EVP_CIPHER_CTX*)> cipher(EVP_CIPHER_CTX_new(),
                                                                          EVP_CIPHER_CTX_free);
  std::string plain(bytes.size() + kKeyBytes, '\0');
  auto* out = reinterpret_cast<unsigned char*>(plain.data());
  int count = 0;
  int last = 0;
  if (key.size() != kKeyBytes || iv.size() != kKeyBytes ||
      EVP_DecryptInit(cipher.get(), EVP_aes_128_cbc(), as_bytes(key), as_bytes(iv)) != 1 ||
      EVP_DecryptUpdate(cipher.get(), out, &count, as_bytes(bytes),
                        static_cast<int>(bytes.size())) != 1 ||
      EVP_DecryptFinal(cipher.get(), out + count, &last) != 1) {
    throw Unavailable("a segment cannot be decrypted");
  }
  plain.resize(count + last);
  return plain;
}

}  // namespace

SegmentStream::SegmentStream(HttpSession& session, const std::string& url, const std::string& text)
    : session_(session), url_(url) {
  const std::vector<std::string> variants =
      HlsVariants(text, url, session.options().stream.language);
  other_variants_.assign(variants.begin(), variants.end());
  variants.empty() ? Begin(Parse(text, url)) : OpenNextVariant("");
}

void SegmentStream::OpenNextVariant(std::string problem) {
  while (!other_variants_.empty()) {
    url_ = std::move(other_variants_.front());
    other_variants_.pop_front();
    try {
      return Begin(Load());
    } catch (const Error& error) {
      if (error.code() != ErrorCode::kUnavailable) throw;
      problem = error.what();
    }
  }
  throw Unavailable(problem);
}

SegmentList SegmentStream::Load() {
  const std::unique_ptr<HttpBody> body = session_.Get(url_);
  const std::string text = body->ReadAll(kLargestPlaylist);
  return Parse(text, body->url());
}

SegmentList SegmentStream::Parse(const std::string& text, const std::string& url) const {
  if (IsDashManifest(text))
    return ParseDashManifest(text, url, session_.options().stream.language, ToSeconds(Now()));
  if (text.find("#EXT") == std::string::npos) throw Unavailable("the answer is no playlist");
  return ParseHlsPlaylist(text, url);
}

void SegmentStream::Begin(SegmentList playlist) {
  if (playlist.segments.empty()) throw Unavailable("the playlist has no segments");
  is_recording_ = playlist.ended;
  size_t first = playlist.segments.size();
  for (double seconds = 0; first > 0; seconds += playlist.segments[--first].seconds) {
    const bool enough = playlist.segments.size() - first >= kFirstLiveSegments;
    if (!is_recording_ && enough && seconds >= kFirstLiveSeconds) break;
  }
  waiting_.clear();
  next_place_ = playlist.segments[first].first;
  Enqueue(std::move(playlist));
}

void SegmentStream::Enqueue(SegmentList playlist) {
  ended_ = playlist.ended;
  target_seconds_ = playlist.target_seconds;
  if (playlist.segments.empty()) return;
  // One that is only a little behind is a stale copy from a cache.
  const MediaSegment& last = playlist.segments.back();
  if (next_place_ - last.end >
      last.end - playlist.segments.front().first + 2 * (last.end - last.first))
    throw Error(ErrorCode::kFailedPrecondition, "the playlist has started over");
  for (MediaSegment& segment : playlist.segments) {
    if ((segment.first + segment.end) / 2 <= next_place_) continue;
    const double expired = (segment.first - next_place_) /
                           std::max(segment.end - segment.first, 1e-3) * segment.seconds;
    if (expired > kLeastMissingSeconds) waiting_.push_back({.seconds = expired, .missing = true});
    next_place_ = segment.end;
    last_seconds_ = segment.seconds;
    last_growth_ = Clock::now();
    waiting_.push_back(std::move(segment));
  }
}

// The moment at which a segment appears is its time, so the playlist is asked often when one is
// due.
void SegmentStream::WaitForSegments() {
  const NetOptions& options = session_.options();
  const Seconds patience(options.stall_seconds + 2 * target_seconds_);
  std::string problem = "the playlist has stopped growing";
  const Seconds due = last_growth_ + Seconds(last_seconds_) - Clock::now();
  for (Seconds pause = std::max(due - kPollInterval / 2, kPollInterval / 4);
       waiting_.empty() && !ended_; pause = kPollInterval) {
    options.TimeWait([&] { Sleep(pause, options.cancelled); });
    ThrowIfCancelled(options.cancelled);
    try {
      Enqueue(Load());
    } catch (const Error& error) {
      if (error.code() != ErrorCode::kUnavailable) throw;
      problem = error.what();
    }
    if (Clock::now() - last_growth_ > patience) throw Unavailable(problem);
  }
}

std::string SegmentStream::Fetch(const MediaResource& resource) {
  std::string bytes = session_.Get(resource.url, resource.range)->ReadAll(kLargestSegment);
  if (resource.key_url.empty()) return bytes;
  if (key_.first != resource.key_url)
    key_ = {resource.key_url, session_.Get(resource.key_url)->ReadAll(kKeyBytes)};
  return Decrypted(bytes, key_.second, resource.iv);
}

// A cache may list a segment a moment before it has it.
std::string SegmentStream::FetchPatiently(const MediaSegment& segment) {
  try {
    return Fetch(segment.media);
  } catch (const Error& error) {
    if (error.code() != ErrorCode::kUnavailable || (!served_ && !is_recording_)) throw;
  }
  const NetOptions& options = session_.options();
  options.TimeWait([&] { Sleep(kRetryPause, options.cancelled); });
  return Fetch(segment.media);
}

std::optional<SegmentStream::Fetched> SegmentStream::FetchNext() {
  Fetched next;
  for (int failures = 0; true; next.lost_seconds += next.segment.seconds) {
    WaitForSegments();
    if (waiting_.empty()) {
      if (failures > 0 && is_recording_) throw Unavailable("its last segment cannot be fetched");
      return std::nullopt;
    }
    next.segment = std::move(waiting_.front());
    waiting_.pop_front();
    if (next.segment.missing) continue;
    try {
      next.bytes = FetchPatiently(next.segment);
      return next;
    } catch (const Error& error) {
      if (error.code() != ErrorCode::kUnavailable) throw;
      const bool hopeless = ++failures == kMostFailuresInARow;
      if (served_ && hopeless && !is_recording_) throw;
      if (served_ || !(hopeless || waiting_.empty())) continue;
      OpenNextVariant(error.what());
      next = {};
      failures = 0;
    }
  }
}

bool SegmentStream::ContinuesRun(const Fetched& next) const {
  const MediaSegment& before = served_.value();
  const MediaSegment& segment = next.segment;
  const bool time_jumps =
      session_.options().stream.program_date_time && segment.time && before.time &&
      std::abs(*segment.time - *before.time - before.seconds) > kJumpOfStatedTime;
  return next.lost_seconds == 0 && !segment.after_discontinuity &&
         segment.header == before.header && !time_jumps && run_seconds_ < kLongestRunSeconds;
}

// Segments of bare audio start with ID3 tags, which would be damage between its frames.
void SegmentStream::Serve(Fetched fetched) {
  std::string_view rest = fetched.bytes;
  while (const size_t size = Id3Size(rest)) {
    const std::string title = TitleOfId3(rest.substr(0, size));
    if (!title.empty() && on_title_) on_title_(title);
    rest.remove_prefix(std::min(size, rest.size()));
  }
  bytes_.erase(0, std::exchange(read_, 0)).append(rest);
  run_seconds_ += fetched.segment.seconds;
  served_ = std::move(fetched.segment);
}

size_t SegmentStream::ReadMore(std::span<char> out) {
  while (read_ == bytes_.size()) {
    if (!next_) next_ = FetchNext();
    if (!next_ || !ContinuesRun(*next_)) return 0;
    Serve(std::move(*next_));
    next_.reset();
  }
  const size_t count = bytes_.copy(out.data(), out.size(), read_);
  read_ += count;
  return count;
}

std::optional<SegmentStream::Run> SegmentStream::NextRun() {
  DropPeeked();
  bytes_.clear();
  read_ = 0;
  if (!next_) next_ = FetchNext();
  if (!next_) return std::nullopt;
  Fetched first = std::move(*next_);
  next_.reset();
  const Run run{first.lost_seconds, first.segment.time};
  run_seconds_ = 0;
  if (first.segment.header) bytes_ = Fetch(*first.segment.header);
  Serve(std::move(first));
  return run;
}

}  // namespace barkprint::inline net
