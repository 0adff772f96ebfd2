#include "server/catalog/grouper.h"

#include <map>

#include "core/base/sha256.h"
#include "core/search/same_recording.h"
#include "proto/play_tracks.h"
#include "proto/track_fields.h"

namespace barkprint::inline catalog {
namespace {

constexpr size_t kRecordingDigits = 16;
// The node that took a track groups it at once. The others see to it only if that one has died.
constexpr Micros kTimeForItsOwnNode = 10 * kMicrosPerSecond;
constexpr int kGrouperNiceness = 15;

void SetAudio(const v1::Track& track, internal::GroupTrack::Audio& audio) {
  audio.set_id(track.id());
  audio.set_audio_sha256(track.audio_sha256());
}

}  // namespace

v1::Track Grouper::Group(const StoredTrack& stored, PieceSpan pieces) const {
  internal::Change change;
  internal::GroupTrack& group = *change.mutable_group_track();
  SetAudio(stored.track, *group.mutable_track());
  if (stored.track.searchable()) {
    for (const TrackKey key : FindSameRecordings(index_, stored.key, pieces)) {
      if (const std::optional<v1::Track> same = tracks_.Find(key))
        SetAudio(*same, *group.add_same());
    }
  }
  journal_.Submit(std::move(change));
  return tracks_.Find(stored.key).value_or(stored.track);
}

Grouper::Plan Grouper::PlanOf(const internal::GroupTrack& group) const {
  std::map<TrackKey, v1::Track> all;
  const auto add = [&](const internal::GroupTrack::Audio& audio) {
    const std::optional<StoredTrack> stored = tracks_.Find(audio.id());
    if (!stored || stored->track.audio_sha256() != audio.audio_sha256()) return false;
    if (all.emplace(stored->key, stored->track).second && !stored->track.recording().empty()) {
      for (StoredTrack& other : tracks_.TracksOfRecording(stored->track.recording()))
        all.emplace(other.key, std::move(other.track));
    }
    return true;
  };
  if (!add(group.track())) return {};
  std::ranges::for_each(group.same(), add);
  // The recording that has been there the longest keeps its id.
  const v1::Track& oldest = std::ranges::min_element(all, {}, [](const auto& entry) {
                              return std::pair(entry.second.recording().empty(), entry.first);
                            })->second;
  Plan plan{oldest.recording()};
  if (plan.recording.empty())
    plan.recording = Sha256::Of(oldest.id() + oldest.audio_sha256()).substr(0, kRecordingDigits);
  for (auto& [key, track] : all) {
    if (track.recording() != plan.recording) plan.moved.push_back({key, std::move(track)});
  }
  return plan;
}

// Marked copies go first, since only their recording tells which of them a mark names.
void Grouper::Queue(const StoredTrack& stored, bool after_a_while) {
  const Lock lock(mutex_);
  const bool urgent = !after_a_while && !MarkOf(stored.track).empty();
  waiting_.insert(urgent ? waiting_.begin() : waiting_.end(),
                  {stored.key, after_a_while ? Now() + kTimeForItsOwnNode : 0});
}

bool Grouper::GroupNext() {
  Lock lock(mutex_);
  if (waiting_.empty() || waiting_.front().due > Now()) return false;
  const TrackKey key = waiting_.front().key;
  lock.unlock();
  if (const std::optional<v1::Track> track = tracks_.Find(key); track && track->recording().empty())
    Group({key, *track}, index_.source().Read(key, 0, PieceCount(*track)));
  lock.lock();
  waiting_.erase(std::ranges::find(waiting_, key, &Waiting::key));
  return true;
}

void Grouper::Start() {
  chore_.emplace(Chore::Options{.when_it_fails = "grouping the tracks must wait",
                                .niceness = kGrouperNiceness},
                 [this](const CancelCheck& /*stopping*/) { return GroupNext(); });
}

}  // namespace barkprint::inline catalog
