#include "client/net/segment_stream.h"

#include <openssl/evp.h>

#include <algorithm>
#include <cmath>
#include <utility>

#include "client/net/dash_manifest.h"
#include "client/net/hls_playlist.h"
#include "client/net/link_playlist.h"
#include "core/base/error.h"
#include "core/base/text.h"
#include "core/base/time.h"
#include "core/base/waiting.h"
#include "core/tags/id3_title.h"

namespace barkprint::inline net {
namespace {

using Seconds = std::chrono::duration<double>;

constexpr size_t kLargestPlaylist = 8 << 20;
constexpr size_t kLargestSegment = 256 << 20;
constexpr size_t kKeyBytes = 16;
constexpr size_t kKeptHashes = 16;
constexpr size_t kLargestTimeText = 200;
constexpr double kSecondsBetweenClockReadings = 3600;
constexpr int kMostFailuresInARow = 4;
constexpr Seconds kPollInterval{1};
constexpr Seconds kRetryPause{0.5};
// FFmpeg's reader of fragmented MP4 keeps an index of all that it has read.
constexpr double kLongestRunSeconds = 600;

constexpr double kJumpOfStatedTime = 1;

double SteadySeconds() {
  return Seconds(std::chrono::steady_clock::now().time_since_epoch()).count();
}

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

SegmentStream::SegmentStream(HttpSession& session, const std::string& url, const std::string& text,
                             Reach reach)
    : session_(session), reach_(reach), url_(url) {
  const std::vector<std::string> variants =
      HlsVariants(text, url, session.options().stream.language);
  if (!variants.empty()) variables_ = HlsVariables(text, url);
  other_variants_.assign(variants.begin(), variants.end());
  variants.empty() ? Begin(Parse(text, url)) : OpenNextVariant("");
}

void SegmentStream::OpenNextVariant(std::string problem) {
  while (!other_variants_.empty()) {
    url_ = std::move(other_variants_.front());
    other_variants_.pop_front();
    try {
      return Begin(Load(url_));
    } catch (const Error& error) {
      if (error.code() != ErrorCode::kUnavailable) throw;
      problem = error.what();
    }
  }
  throw Unavailable(problem);
}

SegmentList SegmentStream::Load(const std::string& url) {
  std::unique_ptr<HttpBody> body = session_.Get(url, reach_);
  const std::string text = body->ReadAll(kLargestPlaylist);
  const std::string final_url = body->url();
  reach_ = body->reach();
  body.reset();
  return Parse(text, final_url);
}

SegmentList SegmentStream::Parse(const std::string& text, const std::string& url) {
  if (!IsDashManifest(text)) {
    if (text.find("#EXT") == std::string::npos) throw Unavailable("the answer is no playlist");
    return ParseHlsPlaylist(text, url, variables_);
  }
  const auto parse = [&] {
    return ParseDashManifest(text, url, session_.options().stream.language,
                             ToSeconds(Now()) + clock_offset_);
  };
  SegmentList list = parse();
  if (!list.moved_to.empty()) url_ = list.moved_to;
  if (list.time_sources.empty() ||
      (clock_read_at_ && SteadySeconds() < *clock_read_at_ + kSecondsBetweenClockReadings))
    return list;
  ReadClock(list.time_sources);
  return parse();
}

// If none answers, our own clock serves.
void SegmentStream::ReadClock(const std::vector<SegmentList::TimeSource>& sources) {
  clock_read_at_ = SteadySeconds();
  for (const SegmentList::TimeSource& source : sources) {
    std::optional<double> time = source.time;
    try {
      if (!source.url.empty()) {
        const std::unique_ptr<HttpBody> body = session_.Get(source.url, reach_);
        time = source.in_date_header
                   ? body->date()
                   : SecondsOfDateTime(std::string(Trim(body->ReadAll(kLargestTimeText))));
      }
    } catch (const Error& error) {
      if (error.code() != ErrorCode::kUnavailable) throw;
    }
    if (!time) continue;
    clock_offset_ = *time - ToSeconds(Now());
    return;
  }
}

void SegmentStream::Begin(SegmentList playlist) {
  if (playlist.segments.empty()) throw Unavailable("the playlist has no segments");
  is_recording_ = ended_ = playlist.ended;
  target_seconds_ = playlist.target_seconds;
  cursor_.Begin(std::move(playlist), SteadySeconds());
}

// Returns whether it had anything new.
bool SegmentStream::Reload(const std::string& url) {
  const bool is_other = url != url_;
  SegmentList playlist = Load(url);
  const auto [ended, target_seconds] = std::pair(playlist.ended, playlist.target_seconds);
  const bool grew = cursor_.Take(std::move(playlist), SteadySeconds(), is_other);
  if (grew || !is_other) std::tie(ended_, target_seconds_) = std::pair(ended, target_seconds);
  return grew;
}

// One for each call.
void SegmentStream::TryOtherVariants() {
  std::rotate(other_variants_.begin(), other_variants_.begin() + 1, other_variants_.end());
  if (Reload(other_variants_.back())) std::swap(url_, other_variants_.back());
}

// The moment at which a segment appears is its time, so the playlist is asked often when one is
// due.
void SegmentStream::WaitForSegments() {
  const NetOptions& options = session_.options();
  std::string problem = "the playlist has stopped growing";
  const auto attempt = [&](const std::function<void()>& load) {
    try {
      load();
    } catch (const Error& error) {
      if (error.code() != ErrorCode::kUnavailable) throw;
      problem = error.what();
    }
  };
  const auto quiet = [this] { return SteadySeconds() - cursor_.last_growth(); };
  const Seconds due(cursor_.last_seconds() - quiet());
  for (Seconds pause = std::max(due - kPollInterval / 2, kPollInterval / 4);
       cursor_.empty() && !ended_; pause = kPollInterval) {
    options.TimeWait([&] { Sleep(pause, options.cancelled); });
    ThrowIfCancelled(options.cancelled);
    attempt([this] { Reload(url_); });
    // RFC 8216 has a new segment come within one and a half target durations.
    if (!other_variants_.empty() && !ended_ &&
        quiet() > 1.5 * target_seconds_ + kPollInterval.count())
      attempt([this] { TryOtherVariants(); });
    if (quiet() > options.stall_seconds + 2 * target_seconds_) throw Unavailable(problem);
  }
}

bool SegmentStream::WasHeard(const SegmentCursor::Next& next, const std::string& bytes) {
  const size_t hash = std::hash<std::string>()(bytes);
  const bool known = next.novelty != Novelty::kNew && std::ranges::count(hashes_, hash) > 0;
  recognized_ = known || (recognized_ && next.novelty != Novelty::kNew);
  if (known || (next.novelty == Novelty::kLikelyHeard && !recognized_)) return true;
  hashes_.push_back(hash);
  if (hashes_.size() > kKeptHashes) hashes_.pop_front();
  return false;
}

std::pair<double, double> SegmentStream::aired_part() const {
  return {skipped_seconds_,
          served_ && served_->is_cut ? skipped_seconds_ + run_seconds_ : INFINITY};
}

std::string SegmentStream::Fetch(const MediaResource& resource) {
  std::string bytes = session_.Get(resource.url, reach_, resource.range)->ReadAll(kLargestSegment);
  if (resource.key_url.empty()) return bytes;
  if (key_.first != resource.key_url)
    key_ = {resource.key_url, session_.Get(resource.key_url, reach_)->ReadAll(kKeyBytes)};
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
    if (cursor_.empty()) {
      if (failures > 0 && is_recording_) throw Unavailable("its last segment cannot be fetched");
      return std::nullopt;
    }
    const SegmentCursor::Next listed = cursor_.Pop();
    next.segment = listed.segment;
    // Another origin may have another encoder.
    next.segment.after_discontinuity |= listed.novelty != Novelty::kNew && !recognized_;
    if (next.segment.missing) continue;
    try {
      next.bytes = FetchPatiently(next.segment);
      if (!WasHeard(listed, next.bytes)) return next;
      next.segment.seconds = 0;
    } catch (const Error& error) {
      if (error.code() != ErrorCode::kUnavailable) throw;
      const bool hopeless = ++failures == kMostFailuresInARow;
      if (served_ && hopeless && !is_recording_) throw;
      if (served_ || !(hopeless || cursor_.empty())) continue;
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
  return next.lost_seconds == 0 && !segment.after_discontinuity && !before.is_cut &&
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
  skipped_seconds_ = first.segment.skipped_seconds;
  if (first.segment.header) bytes_ = Fetch(*first.segment.header);
  Serve(std::move(first));
  return run;
}

}  // namespace barkprint::inline net
