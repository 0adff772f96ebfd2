#include "core/repeats/repeat_linker.h"

#include <algorithm>

namespace barkprint::inline repeats {
namespace {

constexpr int64_t kHopSeconds = kProbeSeconds / 2;
constexpr PrefilterOptions kVotes{.neighbors = 24, .candidates = 6};

// A sound that is linked to this many airings is not looked for again.
constexpr int kEnoughAirings = 4;

// Music that loops fits another airing along many lines. After these, only a better one is traced.
constexpr int kLinesPerAiring = 3;
constexpr double kBetterLine = 1.1;

// What comes again within this time may be a chorus, unless there was a break or speech between.
constexpr Micros kLongestSong = 600 * kMicrosPerSecond;
constexpr int kSpeechSecondsOfABreak = 10;

constexpr int64_t kMostFlatFrames = 20000;
constexpr int64_t kSampleRun = 8;  // Seconds read together.
constexpr int kFewestLists = 256;

std::unique_ptr<FrameIndex> IndexFor(const UnknownAir& air, const CancelCheck& cancelled) {
  int64_t seconds = 0;
  for (const Stretch& stretch : air.stretches) seconds += SecondOf(stretch.ticks.size());
  if (seconds <= kMostFlatFrames) return std::make_unique<FrameIndex>();
  const int lists = std::max(kFewestLists, static_cast<int>(std::sqrt(seconds)));
  const int64_t stride =
      std::max(kSampleRun, seconds * kSampleRun / (lists * FrameIndex::kSamplePerList));
  std::vector<float> sample;
  int64_t skipped = 0;
  for (TrackKey key = 0; key < air.stretches.size(); ++key) {
    ThrowIfCancelled(cancelled);
    const TickRange& ticks = air.stretches[key].ticks;
    for (; skipped < SecondOf(ticks.size()); skipped += stride) {
      const int64_t first = SecondOf(ticks.first) + skipped;
      const std::vector<float> vectors =
          EmbeddedTrack(key, air.source.Read(key, first, first + kSampleRun)).vectors;
      sample.insert(sample.end(), vectors.begin(), vectors.end());
    }
    skipped -= SecondOf(ticks.size());
  }
  // Steady sound has no frames to index.
  if (std::ssize(sample) < lists * kEmbeddingSize) return std::make_unique<FrameIndex>();
  return std::make_unique<FrameIndex>(sample, lists, cancelled);
}

int CountAirings(const std::vector<Link>& links) {
  int airings = 0;
  for (auto link = links.begin(); link != links.end(); ++link) {
    airings += static_cast<int>(std::none_of(
        links.begin(), link, [&](const Link& other) { return other.to.Shared(link->to) > 0; }));
  }
  return airings;
}

}  // namespace

RepeatLinker::RepeatLinker(const UnknownAir& air, const CancelCheck& cancelled)
    : air_(air), index_(IndexFor(air, cancelled)) {}

bool RepeatLinker::Step() {
  if (stretch_ == air_.stretches.size()) return false;
  const Stretch& stretch = air_.stretches[stretch_];
  const int64_t first = SecondOf(stretch.ticks.first) + seconds_done_;
  const bool new_station = stretch_ > 0 && air_.stretches[stretch_ - 1].station != stretch.station;
  if (seconds_done_ == 0 && (stretch.after_break || new_station)) Release(kEndOfTime);
  Release(stretch.TimeOf(first * kSecond) - kLongestSong);

  const TickRange window =
      stretch.ticks.Within({first * kSecond, (first + kProbeSeconds) * kSecond});
  Probe probe(air_, {stretch_, window});
  if (window.size() >= kShortestRepeatTicks) Search(probe, window);
  Hold(PiecesBetween(probe.pieces(), first, first + kHopSeconds));

  searched_ticks_ += std::min(window.end, (first + kHopSeconds) * kSecond) - window.first;
  seconds_done_ += kHopSeconds;
  if ((first + kHopSeconds) * kSecond >= stretch.ticks.end) {
    ++stretch_;
    seconds_done_ = 0;
    open_.clear();
  }
  return true;
}

void RepeatLinker::Search(Probe& probe, const TickRange& window) {
  std::erase_if(open_, [&](const Link& link) { return link.from.ticks.end <= window.first; });
  std::vector<Candidate> known;
  std::vector<Link> through;
  for (const Link& link : open_) {
    known.push_back(probe.CandidateOf(link));
    if (link.from.ticks.end >= window.end) through.push_back(link);
  }
  int airings = CountAirings(through);
  const QueryFrames frames(probe.pieces());
  if (airings >= kEnoughAirings || frames.size() == 0) return;
  for (const Candidate& candidate : Prefilter(*index_, frames, kVotes, known)) {
    const std::optional<Fit> fit = probe.Verify(candidate);
    if (!fit) continue;
    const Place place{candidate.track, InRecording(fit->ticks, fit->alignment, 0)};
    if (IsLinkedBetter(place, *fit)) continue;
    const auto link = probe.LinkTo(candidate.track, *fit, air_.stretches[stretch_].ticks);
    if (!link) continue;
    open_.push_back(*link);
    links_.push_back(*link);
    if (++airings >= kEnoughAirings) return;
  }
}

bool RepeatLinker::IsLinkedBetter(const Place& place, const Fit& fit) const {
  int lines = 0;
  for (const Link& link : open_) {
    const Link part = link.Within(fit.ticks);
    if (link.to.Shared(place) == 0 || part.from.ticks.size() == 0) continue;
    const auto tick = static_cast<double>(part.from.ticks.first);
    if (std::abs(fit.alignment.RecordingTick(tick) - part.to.ticks.first) < kSecond / 2.0)
      return true;
    lines += static_cast<int>(link.from.ticks.end >= fit.ticks.end &&
                              kBetterLine * link.agreement >= AgreementShare(fit.sums));
  }
  return lines >= kLinesPerAiring;
}

void RepeatLinker::Hold(PieceSpan pieces) {
  if (pieces.empty()) return;
  const Stretch& stretch = air_.stretches[stretch_];
  held_.push_back({EmbeddedTrack(stretch_, pieces), stretch.TimeOf(pieces.back().end_tick())});
  for (const Piece& piece : pieces) {
    speech_seconds_ = piece.sound == Sound::kSpeech ? speech_seconds_ + 1 : 0;
    if (speech_seconds_ >= kSpeechSecondsOfABreak)
      Release(stretch.TimeOf(piece.end_tick() - kSpeechSecondsOfABreak * kSecond / 2));
  }
}

void RepeatLinker::Release(Micros until) {
  for (; !held_.empty() && held_.front().end <= until; held_.pop_front())
    index_->Add(held_.front().frames);
}

}  // namespace barkprint::inline repeats
