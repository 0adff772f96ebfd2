#include "core/search/identify.h"

#include <algorithm>
#include <cmath>
#include <map>

#include "core/compare/rerank.h"
#include "core/compare/score.h"
#include "core/compare/sign_lanes.h"
#include "core/compare/verifier.h"
#include "core/search/presence.h"

namespace barkprint {
namespace {

// Windows overlap by enough that a recording of 3 s lies whole in one.
constexpr int64_t kHopSeconds = kWindowSeconds - 3;

// A window that falls short by this much may still be carried by the audio around it.
constexpr double kWorthExtending = 8;

constexpr int64_t kLoopReach = int64_t{300} * kTicksPerSecond;
constexpr size_t kMostPlacesPerTrack = 12;

// A hit, followed through as much of the query as it explains.
struct Place {
  Hit hit;
  Fit whole;

  // Frames alone have no sums, and come after all that do.
  std::pair<double, double> merit() const {
    // Faint signs count as the agreement that would have given the score without peaks.
    const double by_peaks =
        hit.verdict.by_peaks ? hit.verdict.score * std::sqrt(hit.fit.sums.squared_weight) : 0;
    return {std::max(static_cast<double>(whole.sums.agreement), by_peaks), hit.verdict.score};
  }
};

class QuerySearch {
 public:
  QuerySearch(const SearchIndex& index, PieceSpan query, const SearchOptions& options)
      : index_(index), query_(query), request_{.options = options, .repeat_reach = kLoopReach} {
    request_.known = [this](TrackKey track, const Alignment& alignment, double ticks) {
      return IsKnown(track, alignment, ticks);
    };
  }

  Identification Run(SearchStats& stats) {
    const int64_t first = query_.front().number;
    const int64_t last_start = std::max(first, query_.back().number + 1 - kWindowSeconds);
    const int64_t hops = (last_start - first + kHopSeconds - 1) / kHopSeconds;
    request_.windows = static_cast<double>(hops + 1);
    for (int64_t hop = 0; hop <= hops; ++hop) {
      ThrowIfCancelled(request_.options.cancelled);
      const int64_t start = std::min(first + hop * kHopSeconds, last_start);
      request_.window = PiecesBetween(query_, start, start + kWindowSeconds);
      std::vector<TrackKey> taken;
      const std::vector<Hit> hits = SearchWindow(index_, request_, stats);
      const StageTimer timer(stats, Stage::kFollow);
      for (const Hit& hit : hits) {
        if (std::ranges::count(taken, hit.track) > 0) continue;
        taken.push_back(hit.track);
        Consider(hit);
      }
    }
    return Result();
  }

 private:
  bool IsKnown(TrackKey track, const Alignment& alignment, double ticks) const {
    const auto found = places_.find(track);
    return found != places_.end() && std::ranges::any_of(found->second, [&](const Place& place) {
             const double apart = place.whole.alignment.RecordingTick(alignment.query_tick) -
                                  alignment.recording_tick;
             return std::abs(apart) <= ticks;
           });
  }

  const SignRun& Signs(int semitones) {
    return signs_.try_emplace(semitones, query_, semitones).first->second;
  }

  void Consider(const Hit& hit) {
    Place place{hit, hit.fit};
    const bool promising = hit.verdict.risk <= request_.options.risk + kWorthExtending;
    if (promising && !hit.by_frames()) {
      const auto known = places_.find(hit.track);
      if (known != places_.end() && known->second.size() >= kMostPlacesPerTrack) return;
      if (hit.verdict.accepted) MoveToBestRepeat(place);
      Extend(place);
      place.hit.verdict.accepted = place.hit.verdict.accepted && !IsOnlyABed(place);
    }
    if (place.hit.verdict.accepted) {
      places_[hit.track].push_back(place);
    } else if (!closest_ || place.hit.verdict.Beats(closest_->hit.verdict)) {
      closest_ = place;
    }
  }

  // One window may hold just the bars of an advert in which nobody speaks.
  bool IsOnlyABed(const Place& place) const {
    const Hit& hit = place.hit;
    const TickRange heard{query_.front().first_tick(), query_.back().end_tick()};
    const Alignment& line = place.whole.alignment;
    return HoldsOnlyItsBed(query_, index_.source(), hit.track, line,
                           Overlap(heard, {0, index_.TicksOf(hit.track)}, line), hit.semitones);
  }

  // `fit` is another of the hit's recording.
  Verdict JudgeFit(const Hit& hit, const SignRun& signs, const SignRun& recording,
                   const Fit& fit) const {
    const PeakMatch peaks = MatchPeaks(hit.semitones == 0 ? query_ : PieceSpan(), index_.source(),
                                       hit.track, fit.alignment, fit.ticks);
    return Judge(query_, signs, recording, fit, SpaceOf(index_, request_), peaks);
  }

  // Music repeats itself, and the frames cannot tell the repeats apart. The signs often can.
  void MoveToBestRepeat(Place& place) const {
    Hit& hit = place.hit;
    const SignRun window(request_.window, hit.semitones);
    const SignRun recording = SignRun::Read(
        index_.source(), hit.track, InRecording(window.range(), hit.fit.alignment, kLoopReach));
    const Backdrop backdrop(recording);
    const double rate = hit.fit.alignment.rate;
    const Pattern pattern(window, rate);
    std::vector<CoarsePlace> repeats =
        Scanner(pattern).Scan(backdrop, backdrop.Starts(pattern, kTicksPerSecond));
    std::ranges::sort(repeats, std::greater(), &CoarsePlace::score);
    Fit& best = place.whole;
    for (const CoarsePlace& repeat :
         std::span(repeats).first(std::min<size_t>(repeats.size(), 3))) {
      if (repeat.score < std::max(kLeastCoarseScore, 0.8 * repeats.front().score)) break;
      const Fit fit = Refine(window, recording, AlignmentOf(repeat, window.range(), rate),
                             window.range(), request_.options.rates());
      if (fit.sums.agreement > best.sums.agreement) best = fit;
    }
    if (std::abs(best.alignment.RecordingTick(hit.fit.alignment.query_tick) -
                 hit.fit.alignment.recording_tick) < kTicksPerSecond) {
      return;
    }
    const Verdict verdict = JudgeFit(hit, window, recording, best);
    if (verdict.Beats(hit.verdict)) {
      hit = {hit.track, hit.semitones, best, verdict};
    } else if (hit.verdict.by_peaks) {
      best = hit.fit;  // Faint signs alone are no reason to move.
    }
  }

  // Doubles the compared stretch until it covers the query or stops adding evidence. The rate gets
  // more exact with each step, which the offset at the query's start depends on.
  void Extend(Place& place) {
    Hit& hit = place.hit;
    const SignRun& query = Signs(hit.semitones);
    const TickRange recorded{0, index_.TicksOf(hit.track)};
    const SearchSpace space = SpaceOf(index_, request_);
    for (int64_t reach = kLongestScoredTicks / 2;; reach *= 2) {
      const Alignment from = place.whole.alignment;
      const int64_t middle = std::llround(from.query_tick);
      const TickRange ticks =
          Overlap(query.range().Within({middle - reach, middle + reach}), recorded, from);
      if (ticks.size() <= place.whole.ticks.size() + kTicksPerSecond / 2) return;
      const SignRun recording =
          SignRun::Read(index_.source(), hit.track, InRecording(ticks, from, kRefineMargin));
      const Fit line{from, ticks, Compare(query, recording, from, ticks)};
      // Signs this faint would only lead the line away from the peaks.
      const bool faint = hit.verdict.by_peaks && PlainScore(line.sums) < kLeastCoarseScore;
      const Fit fit = faint ? line : Refine(query, recording, from, ticks, space.rates);
      if (fit.ticks.size() <= kLongestScoredTicks) {
        const Verdict verdict = JudgeFit(hit, query, recording, fit);
        if (verdict.Beats(hit.verdict)) hit = {hit.track, hit.semitones, fit, verdict};
      }
      // What is added must agree beyond chance, or it would only bend the line.
      const SignSums added{
          .agreement = fit.sums.agreement - place.whole.sums.agreement,
          .squared_weight = fit.sums.squared_weight - place.whole.sums.squared_weight};
      if (!hit.verdict.accepted || PlainScore(added) < kLeastCoarseScore) return;
      place.whole = fit;
    }
  }

  Match MatchOf(const Place& place) const {
    const Hit& hit = place.hit;
    const Alignment& alignment = place.whole.alignment;
    const TickRange ticks = place.whole.ticks;
    const TickRange needed = InRecording(ticks, alignment, kTicksPerSecond);
    const QueryFrames frames(PiecesBetween(query_, SecondOf(ticks.first), SecondOf(ticks.end) + 1),
                             hit.semitones);
    const Distortion distortion = frames.Compare(
        index_.source().Read(hit.track, SecondOf(needed.first), SecondOf(needed.end) + 1),
        alignment);
    Match match{.track = hit.track,
                .offset_seconds = alignment.RecordingTick(0) / kTicksPerSecond,
                .rate = alignment.rate,
                .semitones = hit.semitones,
                .risk = hit.verdict.risk};
    if (!hit.by_frames()) match.score = hit.verdict.score;
    if (distortion.frames > 0) match.similarity = Similarity(distortion.per_frame);
    return match;
  }

  Identification Result() const {
    std::vector<const Place*> best;
    for (const auto& [track, places] : places_) {
      best.push_back(&*std::ranges::max_element(places, {}, &Place::merit));
    }
    std::ranges::stable_sort(best, std::greater(), &Place::merit);
    Identification result;
    for (const Place* place : best) result.matches.push_back(MatchOf(*place));
    if (!best.empty()) return result;
    if (closest_) result.closest = MatchOf(*closest_);
    result.needs_thorough = !(HasPeaks(query_) && index_.all_have_peaks()) &&
                            !ScansAll(index_, request_.options.effort) &&
                            std::ranges::none_of(query_, [](const Piece& piece) {
                              return piece.features.frame.has_value();
                            });
    return result;
  }

  const SearchIndex& index_;
  PieceSpan query_;
  WindowRequest request_;
  std::map<int, SignRun> signs_;  // Of the whole query, by pitch.
  std::map<TrackKey, std::vector<Place>> places_;
  std::optional<Place> closest_;
};

}  // namespace

Identification Identify(const SearchIndex& index, PieceSpan query, const SearchOptions& options,
                        SearchStats& stats) {
  if (query.empty()) return {};
  return QuerySearch(index, query, options).Run(stats);
}

}  // namespace barkprint
