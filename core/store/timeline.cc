#include "core/store/timeline.h"

#include <algorithm>
#include <utility>

#include "core/store/timeline_draft.h"
#include "proto/play_tracks.h"
#include "proto/timestamps.h"
#include "proto/track_types.h"

namespace barkprint::inline store {
namespace {

using v1::Segment;

constexpr Micros kSameEdge = 500'000;
// Within these, a recording fits a play's air as well as the one that it was logged under.
constexpr double kSameCoverage = 0.03;
constexpr double kSameLengthSeconds = 2;

bool IsOpenUnidentified(const Segment& segment) {
  return segment.kind() == Segment::KIND_UNIDENTIFIED && !segment.corrected();
}
bool IsDescribed(const Segment& segment) {
  return segment.kind() == Segment::KIND_UNKNOWN_MUSIC || segment.kind() == Segment::KIND_SPEECH ||
         segment.kind() == Segment::KIND_NOISE;
}

// When the recording would have started, had it aired from its start.
Micros ImpliedStart(const Segment& play) {
  return TimesOf(play).first - ToMicros(play.offset_seconds() / play.rate());
}

bool IsAtSamePlace(const Segment& a, const Segment& b) {
  const Micros tolerance = ToMicros(std::min(2.0, a.track().duration_seconds() / 3));
  return 2 * SharedTime(a, b) > std::min(TimesOf(a).size(), TimesOf(b).size()) ||
         std::abs(ImpliedStart(a) - ImpliedStart(b)) < tolerance;
}

bool SharesATrack(const Segment& a, const Segment& b) {
  return std::ranges::any_of(TrackIdsOf(a), std::bind_front(CountsFor, std::cref(b)));
}

bool AreOfOneRecording(const Segment& a, const Segment& b) {
  const auto has_copy_of = [](const Segment& one, const Segment& other) {
    return std::ranges::any_of(one.copies(), std::bind_front(CountsFor, std::cref(other)));
  };
  return SharesATrack(a, b) || has_copy_of(a, b) || has_copy_of(b, a) ||
         (!a.track().recording().empty() && a.track().recording() == b.track().recording());
}

bool IsSameAiring(const Segment& a, const Segment& b) {
  return IsPlay(a) && AreOfOneRecording(a, b) && IsAtSamePlace(a, b);
}

// Leaves `play` the tracks of the accounts that have none in `other`. Returns whether any is left.
bool KeepOtherAccounts(const Segment& other, Segment& play) {
  const std::vector<std::string> taken = TrackIdsOf(other);
  return KeepTracks(
      [&](const std::string& id) {
        return std::ranges::count(taken, AccountOfId(id), AccountOfId) == 0;
      },
      play);
}

bool HasSameAudio(const Segment& a, const Segment& b) {
  return a.track().audio_sha256() == b.track().audio_sha256();
}

bool HasSameAir(const Segment& a, const Segment& b) {
  return 2 * SharedTime(a, b) > std::max(TimesOf(a).size(), TimesOf(b).size());
}

// A song under an advert is a second play of that air, and no other name for the advert.
bool LiesUnder(const Segment& a, const Segment& b) {
  return IsSpot(a.track()) != IsSpot(b.track()) && a.background() != b.background();
}

bool FitsAsWell(const Segment& play, const Segment& old) {
  return HasSameAudio(play, old) ||
         (play.coverage() > old.coverage() - kSameCoverage &&
          play.differs_size() <= old.differs_size() && (old.background() || !play.background()) &&
          std::abs(play.track().duration_seconds() - old.track().duration_seconds()) <
              kSameLengthSeconds);
}

// Two views of one airing as one, with the details of the longer.
Segment Joined(const Segment& a, const Segment& b) {
  const TimeRange first = TimesOf(a);
  const TimeRange second = TimesOf(b);
  Segment play = first.size() >= second.size() ? a : b;
  const Segment& shorter = first.size() >= second.size() ? b : a;
  const double added =
      1 - static_cast<double>(SharedTime(a, b)) / static_cast<double>(TimesOf(shorter).size());
  play.set_coverage(std::min(1.0, play.coverage() + added * shorter.coverage()));
  if (added > 0.5) play.mutable_differs()->MergeFrom(shorter.differs());
  std::ranges::sort(*play.mutable_differs(), {}, &v1::Stretch::start_seconds);
  play.set_confidence(std::max(a.confidence(), b.confidence()));
  play.set_offset_seconds((first.first <= second.first ? a : b).offset_seconds());
  SetTimes({std::min(first.first, second.first), std::max(first.end, second.end)}, play);
  return play;
}

class Merger {
 public:
  Merger(const Observation& observation, std::vector<Segment> stored,
         const CatalogCheck& in_catalog, const std::vector<Segment>& struck,
         const std::string& salt)
      : observation_(observation),
        seen_(observation.segment),
        // A corrected play may still have the id that its old times would give.
        draft_(std::move(stored), (struck.empty() ? "" : "\nbeside a correction") + salt),
        in_catalog_(in_catalog),
        struck_(struck) {}

  void AddPlay() {
    if (IsOverruled()) {
      ShareCorrectedPlay();
      return AddFill(FillFor(seen_, Segment::KIND_UNIDENTIFIED));
    }
    const Segment* orphan = Orphan();
    if (orphan != nullptr && !(FitsAsWell(seen_, *orphan) && !SharesATrack(*orphan, seen_))) {
      // It stands for that air only in its own accounts.
      if (!KeepOtherAccounts(*orphan, seen_)) return results_.push_back(orphan->id());
      orphan = nullptr;
    }
    Segment play = seen_;
    for (const Segment& old : draft_.stored()) {
      if (&old == orphan) continue;
      if (IsSameAiring(old, seen_)) {
        play = Continued(old, play);
      } else if (IsBeaten(old)) {
        Demote(old);
      }
    }
    if (orphan != nullptr) {
      if (play.id().empty()) play.set_id(orphan->id());
      JoinTracks(*orphan, Segment(play), in_catalog_, play);
      draft_.Erase(orphan->id());
    }
    if (play.revision() == 0 && play.stream_title().empty()) play.set_stream_title(StoredTitle());
    results_.push_back(draft_.Put(play));
    draft_.Cut({TimesOf(play)},
               [](const Segment& other) { return !IsPlay(other) && !IsGap(other); });
    draft_.Cut(Without(TimesOf(seen_), observation_.unheard), IsGap);
    if (orphan != nullptr) draft_.FillHoles(FillFor(*orphan, Segment::KIND_UNIDENTIFIED));
  }

  // Takes only time that nothing has yet, or, if it was heard, that only a gap has. Described air
  // also takes unidentified time, but never changes an earlier description.
  void AddFill(const Segment& fill) {
    if (!IsGap(fill)) draft_.Cut(Without(TimesOf(fill), observation_.unheard), IsGap);
    if (IsDescribed(fill)) draft_.Cut({TimesOf(fill)}, IsOpenUnidentified);
    for (const auto& [id, other] : draft_.now()) {
      const bool alike = IsPlay(other) ? other.corrected() : IsGap(other) == IsGap(fill);
      if (alike &&
          2 * SharedTime(other, fill) > std::min(TimesOf(other).size(), TimesOf(fill).size()))
        results_.push_back(id);
    }
    for (std::string& id : draft_.FillHoles(fill)) results_.push_back(std::move(id));
  }

  Merged Result() {
    Merged merged{draft_.Finish()};
    for (const std::string& id : results_) merged.segments.push_back(draft_.now().at(id));
    std::ranges::sort(merged.segments, {},
                      [](const Segment& segment) { return TimesOf(segment).first; });
    return merged;
  }

 private:
  // Whether a person has struck this play out, or has said what its air was.
  bool IsOverruled() const {
    const auto is_struck = [this](const Segment& old) {
      return IsSameAiring(old, seen_) || (HasSameAudio(old, seen_) && IsAtSamePlace(old, seen_));
    };
    const auto is_settled = [this](const Segment& old) {
      return old.corrected() && IsPlay(old) &&
             (IsSameAiring(old, seen_) || (HasSameAir(old, seen_) && !LiesUnder(old, seen_)));
    };
    return std::ranges::any_of(struck_, is_struck) ||
           std::ranges::any_of(draft_.stored(), is_settled);
  }

  // What a person said of a play holds for the tracks that its recording has gained since.
  void ShareCorrectedPlay() {
    for (Segment old : draft_.stored()) {
      if (!old.corrected() || !IsSameAiring(old, seen_)) continue;
      Segment more = seen_;
      more.clear_marks();
      more.clear_copies();
      const bool any_is_gone = !std::ranges::all_of(TracksOf(old), in_catalog_);
      if (any_is_gone && !KeepOtherAccounts(old, more)) continue;
      JoinTracks(Segment(old), more, in_catalog_, old);
      draft_.Put(old);
    }
  }

  // A play outlives its track's audio. What else is found on the same air is not a second play.
  const Segment* Orphan() const {
    const auto found = std::ranges::find_if(draft_.stored(), [&](const Segment& old) {
      return IsPlay(old) && !old.corrected() && HasSameAir(old, seen_) && !LiesUnder(old, seen_) &&
             std::ranges::none_of(TracksOf(old), in_catalog_);
    });
    return found == draft_.stored().end() ? nullptr : &*found;
  }

  // `play` with `old`, which is the same airing. It keeps the first id that it gets.
  Segment Continued(const Segment& old, const Segment& play) {
    // Two recordings of air may each hold an end of it. What nothing has between them is unheard.
    Segment between = FillFor(play, Segment::KIND_GAP);
    const TimeRange times{std::min(TimesOf(old).end, TimesOf(play).end),
                          std::max(TimesOf(old).first, TimesOf(play).first)};
    if (times.size() > kSameEdge) {
      SetTimes(times, between);
      draft_.FillHoles(between);
    }
    draft_.Erase(old.id());
    const bool known = TimesOf(seen_).first > TimesOf(old).first - kSameEdge &&
                       TimesOf(seen_).end < TimesOf(old).end + kSameEdge;
    Segment joined = known && play.id().empty() ? old : Joined(old, play);
    JoinTracks(old, play, in_catalog_, joined);
    joined.set_id(play.id().empty() ? old.id() : play.id());
    return joined;
  }

  // Kept air has no titles, so a play that is found late takes that of the time which it fills.
  std::string StoredTitle() const {
    const auto most = std::ranges::max_element(
        draft_.stored(), {}, [this](const Segment& old) { return SharedTime(old, seen_); });
    return most == draft_.stored().end() || SharedTime(*most, seen_) == 0 ? ""
                                                                          : most->stream_title();
  }

  bool IsBeaten(const Segment& old) const {
    return IsPlay(old) && !old.corrected() &&
           std::ranges::any_of(observation_.beaten, std::bind_front(CountsFor, std::cref(old))) &&
           2 * SharedTime(old, seen_) > TimesOf(old).size();
  }

  // What a retracted play leaves is unidentified, but a song leaves music.
  void Demote(const Segment& play) {
    // No account loses a logged play to another's track.
    if (Segment left = play; KeepOtherAccounts(seen_, left)) {
      draft_.Put(left);
      return;
    }
    draft_.Erase(play.id());
    const bool song = play.track().type() == v1::TRACK_TYPE_MUSIC;
    draft_.FillHoles(
        FillFor(play, song ? Segment::KIND_UNKNOWN_MUSIC : Segment::KIND_UNIDENTIFIED));
  }

  const Observation& observation_;
  Segment seen_;
  TimelineDraft draft_;
  const CatalogCheck& in_catalog_;
  const std::vector<Segment>& struck_;
  std::vector<std::string> results_;
};

}  // namespace

TimeRange Neighborhood(const Segment& segment) {
  const TimeRange times = TimesOf(segment);
  if (!IsPlay(segment)) return times;
  const Micros start = ImpliedStart(segment);
  return {
      std::max<Micros>(0, start),
      std::max(times.end, start + ToMicros(segment.track().duration_seconds() / segment.rate()))};
}

Merged Merge(const Observation& observation, std::vector<Segment> stored,
             const CatalogCheck& in_catalog, const std::vector<Segment>& struck,
             const std::string& salt) {
  Merger merger(observation, std::move(stored), in_catalog, struck, salt);
  IsPlay(observation.segment) ? merger.AddPlay() : merger.AddFill(observation.segment);
  return merger.Result();
}

}  // namespace barkprint::inline store
