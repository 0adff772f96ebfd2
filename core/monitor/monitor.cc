#include "core/monitor/monitor.h"

#include <algorithm>
#include <utility>

#include "core/base/error.h"
#include "core/fingerprint/silence.h"

namespace barkprint::inline monitor {
namespace {

constexpr int64_t kSearchHop = 3 * kSecond;
constexpr size_t kSearchedSeconds = 10;

// Once a recording has been heard clearly for this long, its rivals have been found, and the index
// is asked only at every fourth search. It is followed at every second, since each step reads 8 s.
constexpr int64_t kClearTicks = 4 * kSearchHop;
constexpr int64_t kSearchesWhileClear = 4;
constexpr int64_t kSearchesPerStepWhileClear = 2;
constexpr int64_t kSettlingTicks = 2 * kClearTicks;  // Then its repeats have been compared too.
constexpr int64_t kSearchesPerSecondPass = 2;        // And for the pass of the peaks.

// How far back a play's start can be found, and so how long unidentified air stays undecided.
constexpr int64_t kLookBackSeconds = 90;

constexpr size_t kLeastUnknownSeconds = 2;  // One may be the edge of a play.
// A catalog may hold long spoken tracks, and speech may have a bed. Both are traced back.
constexpr int64_t kTicksBetweenSamplesOfSpeech = 60 * kSecond;

// Less than this between two plays is the error of their edges.
constexpr int64_t kSliverTicks = 8;

}  // namespace

Monitor::Monitor(const WholeIndex& index, SearchOptions options)
    : index_(index), options_(std::move(options)), referee_(index) {}

void Monitor::Push(const Piece& piece) {
  if (!unmatched_) {
    unmatched_.emplace(piece.first_tick());
    searched_to_ = filled_to_ = piece.first_tick();
  }
  if (piece.first_tick() < unmatched_->end()) {
    throw InvalidInput("piece " + std::to_string(piece.number) + " is for a time that has passed");
  }
  if (piece.first_tick() > unmatched_->end()) {
    BreakOff();
    // A stream that keeps dropping would otherwise never get to it.
    if (unmatched_->end() - settled_at_ > kLookBackSeconds * kSecond) Settle(/*all=*/false);
    unmatched_->Miss(piece.first_tick());
    searched_to_ = piece.first_tick();
  }
  unmatched_->Hear(piece);
  if (std::ssize(air_) == kLookBackSeconds + 10)
    air_.erase(air_.begin(), air_.end() - kLookBackSeconds);
  air_.push_back(piece);
  if (!options_.wide) air_.back().variants = {};
  if (SearchesBy(piece.end_tick()) == SearchesBy(searched_to_)) return;
  Search(piece.end_tick());
  // Right after a gap, a play that it cut has not had the time to be found again.
  if (air_.size() > kSearchedSeconds) Settle(/*all=*/false);
}

void Monitor::Search(int64_t last_end) {
  const TickRange short_ends{searched_to_ + 1, last_end + 1};
  const bool is_last = last_end == kAllTicks.end;
  searched_to_ = air_.back().end_tick();
  const bool rests = !is_last && SearchesBy(searched_to_) % kSearchesPerStepWhileClear != 0 &&
                     referee_.IsClear({followed_to_ - kClearTicks, followed_to_});
  if (!rests) {
    const StageTimer timer(events_.stats, Stage::kFollow);
    referee_.Follow(air_);
    followed_to_ = searched_to_;
  }
  const PieceSpan window = PieceSpan(air_).last(std::min(air_.size(), kSearchedSeconds));
  WindowRequest request{.window = window,
                        .options = options_,
                        .known = referee_.KnownAt(QueryReader(window).bounds.center(),
                                                  {followed_to_ - kSettlingTicks, followed_to_}),
                        .depth = is_last ? FullDepth() : NextDepth(),
                        .stream = &memory_,
                        .short_ends = short_ends};
  const std::vector<Hit> hits = near_first_ ? SearchNearFirst(request, is_last)
                                            : SearchWindow(index_, request, events_.stats);
  const StageTimer timer(events_.stats, Stage::kFollow);
  for (const Hit& hit : hits) {
    if (hit.verdict.accepted && !hit.by_frames() && referee_.Consider(hit, air_, filled_to_)) {
      events_.claimed.push_back(hit.track);
      if (near_first_) index_.others()->NoteAired(hit.track);
    }
  }
  for (AirSegment& play : referee_.Announce()) events_.started.push_back(std::move(play));
}

std::vector<Hit> Monitor::SearchNearFirst(WindowRequest& request, bool is_last) {
  if (!index_.others()->HasSpotsNear()) return SearchWindow(index_, request, events_.stats);
  if (!IsUnknownNear(request.window, is_last)) {
    request.reach = Reach::kNear;
    std::vector<Hit> hits = SearchWindow(index_, request, events_.stats);
    // Another shard may hold a version of it that fits better. A spot's rivals are all near.
    const auto may_have_rivals = [this](const Hit& hit) {
      return hit.verdict.accepted && !referee_.Claims(hit.track) &&
             !index_.source().IsSpot(hit.track);
    };
    if (std::ranges::none_of(hits, may_have_rivals)) return hits;
  }
  request.reach = Reach::kAll;
  request.depth = FullDepth();
  asked_all_to_ = searched_to_;
  return SearchWindow(index_, request, events_.stats);
}

// Unexplained music is asked about in the last window that holds it, and so each second once.
bool Monitor::IsUnknownNear(PieceSpan window, bool is_last) const {
  std::vector<int64_t> music;
  bool other_sound = false;
  const PieceSpan unasked = PiecesOver(window, {asked_all_to_, followed_to_});
  for (const Piece& piece : unasked) {
    if (piece.level_db < kSilenceDb || referee_.Explains({piece.first_tick(), piece.end_tick()}))
      continue;
    if (piece.sound.value_or(Sound::kMusic) == Sound::kMusic) {
      music.push_back(piece.first_tick());
    } else if (piece.end_tick() < searched_to_ - kSearchHop) {
      other_sound = true;
    }
  }
  const int64_t next_window = searched_to_ + kSearchHop - int64_t{kSearchedSeconds} * kSecond;
  return (music.size() >= kLeastUnknownSeconds && (is_last || music.front() < next_window)) ||
         (other_sound && (is_last || searched_to_ - asked_all_to_ >= kTicksBetweenSamplesOfSpeech));
}

// By the source's clock, so that air that is sent again is searched in the same windows.
int64_t Monitor::SearchesBy(int64_t tick) const { return (tick + stagger_ticks_) / kSearchHop; }

// What is found late is still traced back to its start.
Depth Monitor::NextDepth() const {
  const int64_t searches = SearchesBy(searched_to_);
  if (searches % kSearchesWhileClear != 0 &&
      referee_.IsClear({followed_to_ - kClearTicks, followed_to_})) {
    return Depth::kShortScanOnly;
  }
  return searches % kSearchesPerSecondPass == 0 ? FullDepth() : Depth::kNoSecondPass;
}

// A short use may lie beside a match, and a song under a spot.
Depth Monitor::FullDepth() const {
  const int64_t first = searched_to_ - int64_t{kSearchedSeconds} * kSecond;
  return referee_.IsClear({first, searched_to_}) ? Depth::kFull : Depth::kBesideMatches;
}

// The air so far has no sequel.
void Monitor::BreakOff() {
  if (!air_.empty()) Search(kAllTicks.end);
  referee_.CloseAll();
  air_.clear();
}

void Monitor::SkipTo(int64_t number) {
  if (!unmatched_ || number * kSecond <= unmatched_->end()) return;
  BreakOff();
  unmatched_->Miss(number * kSecond);
  searched_to_ = unmatched_->end();
  Settle(/*all=*/true);
  unmatched_->FillTo(unmatched_->end(), /*whole_only=*/true, events_.ended);
}

void Monitor::Finish() {
  if (!unmatched_) return;
  BreakOff();
  Settle(/*all=*/true);
  const bool ends_with_play = !events_.ended.empty() &&
                              events_.ended.back().kind == AirKind::kPlay &&
                              events_.ended.back().ticks.end == unmatched_->cursor();
  if (ends_with_play && unmatched_->end() - unmatched_->cursor() <= kSliverTicks) {
    events_.ended.back().ticks.end = unmatched_->end();
  } else {
    unmatched_->FillTo(unmatched_->end(), /*whole_only=*/false, events_.ended);
  }
}

void Monitor::Settle(bool all) {
  const StageTimer timer(events_.stats, Stage::kFollow);
  const int64_t now = settled_at_ = unmatched_->end();
  for (AirSegment& play : referee_.Settle(now, all)) {
    const auto later =
        std::ranges::upper_bound(waiting_plays_, play.ticks.first, {},
                                 [](const AirSegment& other) { return other.ticks.first; });
    waiting_plays_.insert(later, std::move(play));
  }
  const int64_t undecided = referee_.EarliestUnsettled(now);
  for (; !waiting_plays_.empty() && waiting_plays_.front().ticks.first <= undecided;
       waiting_plays_.pop_front()) {
    Emit(std::move(waiting_plays_.front()));
  }
  const int64_t before = unmatched_->cursor();
  unmatched_->FillTo(std::min(undecided, now - kLookBackSeconds * kSecond), /*whole_only=*/true,
                     events_.ended);
  if (unmatched_->cursor() > before) filled_to_ = unmatched_->cursor();
  referee_.Forget(now - kLookBackSeconds * kSecond);
}

void Monitor::Emit(AirSegment play) {
  const int64_t between = play.ticks.first - unmatched_->cursor();
  if (between > kSliverTicks) {
    unmatched_->FillTo(play.ticks.first, /*whole_only=*/false, events_.ended);
    filled_to_ = play.ticks.first;
  } else if (between > 0) {
    play.ticks.first -= between;
    play.offset_seconds = std::max(0.0, play.offset_seconds - TicksToSeconds(between));
  }
  unmatched_->Pass(play, events_.ended);
  events_.ended.push_back(std::move(play));
}

MonitorEvents Monitor::TakeEvents() { return std::exchange(events_, {}); }

int64_t Monitor::settled_number() const {
  return unmatched_ ? SecondOf(referee_.EarliestUnsettled(unmatched_->cursor())) : 0;
}

}  // namespace barkprint::inline monitor
