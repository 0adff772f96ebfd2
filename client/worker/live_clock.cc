#include "client/worker/live_clock.h"

#include <algorithm>
#include <cmath>
#include <utility>

namespace barkprint::inline worker {
namespace {

// How far the timeline may be from the wall clock before audio is held.
constexpr double kTolerance = 1;
constexpr double kToleranceOfSegments = 2;
// A segment's audio ended at least this long before we could fetch it.
constexpr double kAgeOfSegments = 1;
constexpr double kLateness = 0.5;  // Beyond the tolerance, since delays are the usual thing.

constexpr double kLongestBurstSeconds = 4;  // Of the wall clock. A server's buffer comes sooner.
constexpr double kMostOvershoot = 3;
constexpr double kMostHeldSeconds = 120;
constexpr double kRaceReportSeconds = 5;

constexpr double kLongestResendSeconds = 60;
constexpr double kQuietBeforeAnchoring = 5;
constexpr double kLongestUnanchored = 60;
constexpr double kMostUnanchoredAudio = 3 * 3600;  // Within what the outbox holds.

constexpr double kLongestUnplaceableSeconds = 3;
constexpr double kShortestGapSeconds = 1;  // Less is filled with silence.
constexpr double kJitterSeconds = 0.2;
constexpr double kDriftWindowSeconds = 60;
constexpr double kSlipSeconds = 0.003;  // At most once a second: 3,000 parts per million.
constexpr size_t kMostStretches = 1000;

}  // namespace

int64_t LiveClock::Samples(double seconds) const { return std::llround(seconds * sample_rate_); }

double LiveClock::End() const { return origin_.value_or(0) + Seconds(position_ - to_drop_); }

double LiveClock::Tolerance() const {
  return segment_seconds_ > 0 ? kToleranceOfSegments : kTolerance;
}

double LiveClock::MostLag() const { return Tolerance() + kLateness + segment_seconds_; }

void LiveClock::Connect(double segment_seconds) {
  Disconnect();
  segment_seconds_ = segment_seconds;
  to_drop_ = 0;
  StartBurst(Flow::kOpening);
}

void LiveClock::StartBurst(Flow flow) {
  burst_ = Burst(sample_rate_, segment_seconds_ > 0);
  flow_ = flow;
}

void LiveClock::EndBurst() {
  burst_.reset();
  flow_ = Flow::kPaced;
}

bool LiveClock::StateTime(double time, double now) {
  if (time > now) {
    if (flow_ == Flow::kStated) Connect(segment_seconds_);
    return false;
  }
  Disconnect();
  flow_ = Flow::kStated;
  if (!origin_) origin_ = time;
  Anchor();
  to_drop_ = 0;
  const double overlap = End() - time;
  if (overlap < -kShortestGapSeconds) SkipTo(time - *origin_);
  if (overlap > kShortestGapSeconds) to_drop_ = Samples(overlap);
  return true;
}

bool LiveClock::KeepsPace(double seconds, double now) const {
  const double lag = now - End() - seconds;
  return lag >= -Tolerance() && lag <= MostLag();
}

void LiveClock::Push(std::span<const float> samples, double now) {
  const double seconds = Seconds(std::ssize(samples));
  if (flow_ == Flow::kStated) {
    if (End() + seconds <= now + Tolerance()) return Emit(samples);
    Connect(segment_seconds_);
  }
  if (segment_seconds_ > 0) now -= kAgeOfSegments;
  // A chunk that was only late has caught up, and needs no more waiting.
  if (flow_ == Flow::kUneven && burst_->IsAfterPause(time_arrival_(now)) &&
      std::abs(End() - burst_->start()) <= Tolerance()) {
    Place(/*at_edge=*/true);
  }
  // Air may be lost within a burst too, so what came before a long wait is placed by itself.
  if (burst_ && !racing() &&
      burst_->Lateness(std::ssize(samples), time_arrival_(now)) > MostLag()) {
    Place(/*at_edge=*/false);
    StartBurst(Flow::kUneven);
  }
  if (!burst_ && !KeepsPace(seconds, now)) StartBurst(Flow::kUneven);
  if (burst_) return Hold(samples, now);
  Emit(samples);
  Steer(std::ssize(samples), now);
}

void LiveClock::Lose(double seconds, double now) {
  if (flow_ == Flow::kStated) return;
  if (!burst_) return Fill(std::min(seconds, now - End() - kJitterSeconds));
  if (!burst_->has_arrivals()) return;
  if (seconds < kMostHeldSeconds) return burst_->AddHole(Samples(seconds));
  Place(/*at_edge=*/false);
  StartBurst(Flow::kUneven);
}

void LiveClock::Hold(std::span<const float> samples, double now) {
  Burst& burst = burst_.value();
  if (first_arrival_ == 0) first_arrival_ = now;
  burst.Add(samples, time_arrival_(now));
  const bool too_long = burst.fast_seconds() > kLongestBurstSeconds;
  const bool overshoots = anchored() && End() - burst.start() > kMostOvershoot;
  if (flow_ == Flow::kOpening ? too_long : overshoots) flow_ = Flow::kRacing;
  if (racing()) DropRace(now);
  if (burst.is_calm()) return Place(/*at_edge=*/true);
  if (burst.seconds() <= kMostHeldSeconds) return;
  if (anchored() || known_live_)
    return Note(burst.DropFirst(Samples(kMostHeldSeconds / 4)), /*dropped=*/true);
  // This much at once is a recording without a length. All of it aired before now.
  Place(/*at_edge=*/false);
  if (now - first_arrival_ > kLongestUnanchored || Seconds(position_) > kMostUnanchoredAudio)
    Anchor();
  StartBurst(Flow::kUneven);
}

void LiveClock::DropRace(double now) {
  Burst& burst = burst_.value();
  Note(burst.DropFirst(burst.fast_samples()), /*dropped=*/true);
  if (!origin_) return;
  Anchor();
  const double lost_until = std::min(now, burst.start()) - kMostOvershoot;
  if (lost_until > End() + kRaceReportSeconds) SkipTo(lost_until - *origin_);
}

// Of a burst that no live audio has followed.
bool LiveClock::IsNoAir(const Burst& burst) const {
  if (flow_ == Flow::kRacing) return true;
  // It may be an off-air file, or what a frozen playlist still lists.
  if (flow_ == Flow::kOpening) return known_live_ && Seconds(burst.fast_samples()) > kTolerance;
  // What little came after a stall may be the start of a backlog, or new air.
  return origin_ && burst.start() - End() > burst.seconds() + kShortestGapSeconds &&
         burst.seconds() < kLongestUnplaceableSeconds;
}

void LiveClock::Disconnect() {
  if (burst_ && IsNoAir(*burst_)) Note(burst_->DropFirst(INT64_MAX), /*dropped=*/true);
  if (burst_ && !burst_->samples().empty()) Place(/*at_edge=*/false);
  EndBurst();
}

// Late audio ends at the live edge only if all of its backlog was read.
void LiveClock::Leave() {
  if (flow_ == Flow::kUneven && anchored() &&
      burst_.value().start() - End() > Tolerance() + kLateness)
    Note(burst_.value().DropFirst(INT64_MAX), /*dropped=*/true);
  Disconnect();
}

void LiveClock::Place(bool at_edge) {
  Burst& burst = burst_.value();
  const double end = burst.start() + burst.seconds();
  if (flow_ == Flow::kOpening) {
    // What opened the last connection too is a pre-roll, or at least was heard.
    const double repeated = opening_.SecondsInCommon(burst.samples());
    opening_.Clear();
    opening_.Add(burst.samples());
    Note(burst.DropFirst(Samples(repeated)), /*dropped=*/true);
  }
  if (origin_ && burst.start() > End() + kShortestGapSeconds) Anchor();
  if (origin_ && !burst.samples().empty()) Join(at_edge);
  EmitBurst();
  if (!anchored()) origin_ = std::min(origin_.value_or(end), end - Seconds(position_));
  if (at_edge) Anchor();
  known_live_ = known_live_ || at_edge;
  EndBurst();
  window_start_ = end;
  least_lag_ = INFINITY;
}

// Sets where on the timeline the burst goes. Recognizing resent audio only makes that more exact.
void LiveClock::Join(bool at_edge) {
  const Burst& burst = burst_.value();
  const double overlap = End() - burst.start();
  const double most_late = Tolerance() + kLateness;
  if (flow_ == Flow::kOpening) {
    // A burst that was cut off may have been far from the live edge.
    const HeardAudio::Bounds bounds{anchored() ? overlap - Tolerance() : 0, overlap,
                                    anchored() && at_edge ? overlap + most_late : INFINITY};
    if (const std::optional<double> resent = heard_.FindStart(burst.samples(), bounds)) {
      to_drop_ = Samples(*resent);
      return;
    }
  }
  if (!anchored()) return;
  const bool continues = flow_ == Flow::kUneven;
  if (overlap < -(continues ? most_late : kShortestGapSeconds)) {
    SkipTo(burst.start() - origin_.value());
  } else if (overlap > (continues ? Tolerance() * 3 / 4 : kJitterSeconds)) {
    to_drop_ += Samples(overlap);
  } else if (!continues && overlap < -kJitterSeconds) {
    Fill(-overlap);
  }
}

void LiveClock::Anchor() {
  if (origin_ && std::exchange(footing_, Footing::kAnchored) == Footing::kFloating)
    sink_.start(*origin_);
}

// Pieces start on whole seconds, so the audio up to the next one is dropped.
void LiveClock::SkipTo(double second) {
  const int64_t whole = std::max(static_cast<int64_t>(std::ceil(second)),
                                 (position_ + sample_rate_ - 1) / sample_rate_);
  to_drop_ = Samples(static_cast<double>(whole) - second);
  position_ = whole * sample_rate_;
  lag_to_make_up_ = 0;
  heard_.Clear();
  sink_.skip_to(whole);
}

void LiveClock::Fill(double seconds) {
  const int64_t missing = Samples(std::max(0.0, seconds)) - to_drop_;
  to_drop_ = std::max<int64_t>(0, -missing);
  if (Seconds(missing) >= kShortestGapSeconds) return SkipTo(Seconds(position_ + missing));
  if (missing <= 0) return;
  const std::vector<float> silence(missing);
  position_ += missing;
  heard_.Add(silence);
  sink_.samples(silence);
}

void LiveClock::Wait(double now) {
  if (!origin_) return;
  if (now - End() > kQuietBeforeAnchoring || now - first_arrival_ > kLongestUnanchored) Anchor();
  const double lost_until = now - *origin_ - kLongestResendSeconds;
  if (anchored() && lost_until > Seconds(position_)) SkipTo(lost_until);
}

void LiveClock::Stop(double now) {
  Anchor();
  if (origin_ && now - End() > kQuietBeforeAnchoring + segment_seconds_)
    SkipTo(std::floor(now - *origin_));
}

void LiveClock::EmitBurst() {
  const Burst& burst = burst_.value();
  int64_t next = 0;
  for (const Burst::Hole& hole : burst.holes()) {
    Emit(burst.samples().subspan(next, hole.first - next));
    Fill(Seconds(hole.end - hole.first));
    next = hole.end;
  }
  Emit(burst.samples().subspan(next));
}

void LiveClock::Emit(std::span<const float> samples) {
  const int64_t dropped = std::min(to_drop_, std::ssize(samples));
  to_drop_ -= dropped;
  // A slip drops so little that the packet which holds it is still air.
  Note(dropped, /*dropped=*/Seconds(dropped) > 2 * kSlipSeconds);
  samples = samples.subspan(dropped);
  Note(std::ssize(samples), /*dropped=*/false);
  position_ += std::ssize(samples);
  heard_.Add(samples);
  if (!samples.empty()) sink_.samples(samples);
}

void LiveClock::Note(int64_t pushed, bool dropped) {
  if (pushed == 0) return;
  const Stretch next{placed_, dropped ? std::nullopt : std::optional(position_)};
  placed_ += pushed;
  if (!stretches_.empty()) {
    const Stretch& last = stretches_.back();
    const int64_t since = next.first_pushed - last.first_pushed;
    if (next.position == (last.position ? std::optional(*last.position + since) : std::nullopt))
      return;
  }
  stretches_.push_back(next);
  if (stretches_.size() > kMostStretches) stretches_.pop_front();
}

void LiveClock::Steer(int64_t samples, double now) {
  least_lag_ = std::min(least_lag_, now - End());
  if (now - window_start_ >= kDriftWindowSeconds) {
    const double lag = std::exchange(least_lag_, INFINITY);
    window_start_ = now;
    lag_to_make_up_ = std::abs(lag) > kJitterSeconds ? lag : 0;
    if (lag > Tolerance() + kLateness) Fill(lag);
  }
  since_slip_ += samples;
  if (since_slip_ < sample_rate_ || std::abs(lag_to_make_up_) < kSlipSeconds) return;
  since_slip_ = 0;
  // What was heard stays as the stream sent it, to be recognized if it is sent again.
  const int64_t slip = Samples(kSlipSeconds);
  if (lag_to_make_up_ > 0) {
    position_ += slip;
    sink_.samples(std::vector<float>(slip));
  } else {
    to_drop_ += slip;
  }
  lag_to_make_up_ -= std::copysign(kSlipSeconds, lag_to_make_up_);
}

std::optional<double> LiveClock::TimeOf(double seconds) const {
  const int64_t pushed = Samples(seconds);
  if (!anchored() || (burst_ && pushed >= placed_)) return std::nullopt;
  const auto after = std::ranges::upper_bound(stretches_, pushed, {}, &Stretch::first_pushed);
  if (after == stretches_.begin()) return -1;
  const Stretch& stretch = *std::prev(after);
  if (!stretch.position) return -1;
  return origin_.value() + Seconds(*stretch.position + pushed - stretch.first_pushed);
}

}  // namespace barkprint::inline worker
