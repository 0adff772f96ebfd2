#include "core/search/identify.h"

#include <algorithm>
#include <cmath>
#include <map>

#include "core/compare/rerank.h"
#include "core/compare/score.h"
#include "core/compare/sign_lanes.h"
#include "core/compare/verifier.h"

namespace barkprint::inline search {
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

  // Frames alone have no merit, and come after all that do.
  std::pair<double, double> merit() const { return {hit.verdict.merit, hit.verdict.score}; }
};

class QuerySearch {
 public:
  QuerySearch(const WholeIndex& index, PieceSpan query, const SearchOptions& options)
      : index_(index), query_(query), request_{.options = options, .repeat_reach = kLoopReach} {}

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
  void Consider(const Hit& hit) {
    Place place{hit, hit.fit};
    const bool promising = hit.verdict.risk <= request_.options.risk + kWorthExtending;
    if (promising && !hit.by_frames()) {
      const auto known = places_.find(hit.track);
      if (known != places_.end() && known->second.size() >= kMostPlacesPerTrack) return;
      if (hit.verdict.risk <= request_.options.risk) MoveToBestRepeat(place);
      Extend(place);
    }
    if (place.hit.verdict.accepted) {
      places_[hit.track].push_back(place);
      request_.known.push_back({hit.track, place.hit.semitones, place.whole.alignment});
    } else if (!closest_ || place.hit.verdict.Beats(closest_->hit.verdict)) {
      closest_ = place;
    }
  }

  FollowedRecording RecordingOf(const Hit& hit) const {
    return {&index_.source(), hit.track, {0, index_.TicksOf(hit.track)}, hit.semitones};
  }

  // By `judge`, on another fit of the hit's recording.
  Hit Judged(const Hit& hit, Fit fit, decltype(Judge)* judge) const {
    const PieceSpan pieces = PiecesOver(query_, fit.ticks);
    const Verdict verdict = judge({pieces, SignRun(pieces, hit.semitones),
                                   QueryPeaks(hit.semitones == 0 ? pieces : PieceSpan())},
                                  RecordingOf(hit), SpaceOf(index_.total_ticks(), request_), fit);
    return {hit.track, hit.semitones, fit, verdict};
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
    Fit best = hit.fit;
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
    const Hit other = Judged(hit, best, Judge);
    if (other.verdict.risk < hit.verdict.risk) place = {other, other.fit};
  }

  // Follows the place through the rest of the query. That makes the rate exact, which the offset at
  // the query's start depends on. And one window may hold just the bars in which nobody speaks.
  void Extend(Place& place) const {
    Hit& hit = place.hit;
    const QueryReader query(query_);
    const FollowedRecording recording = RecordingOf(hit);
    if (Overlap(query.bounds, recording.ticks, hit.fit.alignment).size() <=
        hit.fit.ticks.size() + kTicksPerSecond / 2)
      return;
    Trace trace(recording, hit.fit, query);
    trace.Rewind(query);
    trace.Follow(query);
    if (trace.runs().empty()) return;
    place.whole = {trace.Line(), trace.ticks(), trace.SumsOver(trace.ticks())};
    const int64_t middle = std::llround(hit.fit.ticks.center());
    const TickRange scored =
        trace.ticks().Within({middle - kLongestScoredTicks / 2, middle + kLongestScoredTicks / 2});
    if (scored.size() > hit.fit.ticks.size()) {
      const Hit longer = Judged(
          hit, {place.whole.alignment.At(scored.center()), scored, trace.SumsOver(scored)}, Weigh);
      if (longer.verdict.risk < hit.verdict.risk) hit = longer;
    }
    hit.verdict.accepted = hit.verdict.risk <= request_.options.risk && trace.HoldsRecording();
    hit.verdict.merit = trace.Merit();
  }

  Match MatchOf(const Place& place) const {
    const Hit& hit = place.hit;
    const Alignment& alignment = place.whole.alignment;
    const TickRange ticks = place.whole.ticks;
    const TickRange needed = InRecording(ticks, alignment, kTicksPerSecond);
    const QueryFrames frames(PiecesBetween(query_, SecondOf(ticks.first), SecondOf(ticks.end) + 1),
                             hit.semitones);
    const Distortion distortion = frames.Compare(
        index_.source().ReadOver(hit.track, needed, PieceParts::kFeatures), alignment);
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
                            !ScansSigns(index_.total_ticks(), request_.options.effort) &&
                            std::ranges::none_of(query_, [](const Piece& piece) {
                              return piece.features.frame.has_value();
                            });
    return result;
  }

  WholeIndex index_;
  PieceSpan query_;
  WindowRequest request_;
  std::map<TrackKey, std::vector<Place>> places_;
  std::optional<Place> closest_;
};

}  // namespace

Identification Identify(const WholeIndex& index, PieceSpan query, const SearchOptions& options,
                        SearchStats& stats) {
  if (query.empty()) return {};
  return QuerySearch(index, query, options).Run(stats);
}

}  // namespace barkprint::inline search
