#include "server/log/present.h"

#include <map>

#include "barkprint/v1/describing.pb.h"
#include "core/base/sha256.h"
#include "core/store/station_store.h"
#include "core/store/track_store.h"
#include "proto/message_parts.h"
#include "proto/play_tracks.h"

namespace barkprint::inline log {
namespace {

using google::protobuf::DynamicCastToGenerated;

class Presenter {
 public:
  Presenter(const Database& database, const std::string& account)
      : stations_(database), tracks_(database), account_(account) {}

  // A message is visited before those within it.
  void Visit(google::protobuf::Message& part) {
    if (auto* track = DynamicCastToGenerated<v1::Track>(&part)) return Show(*track);
    if (auto* segment = DynamicCastToGenerated<v1::Segment>(&part)) return Show(*segment);
    if (auto* station = DynamicCastToGenerated<v1::Station>(&part)) return Show(*station);
    if (auto* airing = DynamicCastToGenerated<v1::Airing>(&part)) return NameStation(*airing);
    if (auto* entry = DynamicCastToGenerated<v1::AuditEntry>(&part))
      entry->set_subject(PlainId(entry->subject()));
  }

 private:
  static Error Leak() {
    return {ErrorCode::kInternal, "the answer was withheld, as it is not all this account's"};
  }

  void Show(v1::Track& track) {
    if (!MaySee(account_, track.id())) throw Leak();
    if (!account_.empty() && !track.recording().empty()) track.set_recording(OwnRecordingOf(track));
    track.set_id(PlainId(track.id()));
  }

  // The stored id outlives a track if another account has the recording too, and so would tell.
  std::string OwnRecordingOf(const v1::Track& track) {
    const auto [entry, is_new] = first_own_ids_.try_emplace(track.recording());
    if (is_new) {
      const std::vector<std::string> ids = tracks_.IdsOfRecording(track.recording());
      const auto own = std::ranges::find(ids, account_, AccountOfId);
      if (own != ids.end()) entry->second = *own;
    }
    return Sha256::Of(entry->second.empty() ? track.id() : entry->second)
        .substr(0, track.recording().size());
  }

  void Show(v1::Segment& segment) {
    const auto is_own = [&](const std::string& id) { return MaySee(account_, id); };
    if (segment.has_track() &&
        (segment.hidden_revisions() > 0 || !segment.copies().empty() ||
         !std::ranges::all_of(TrackIdsOf(segment), is_own)) &&
        !ConfineTo(account_, segment))
      throw Leak();
    if (segment.has_track() && segment.tracks().empty()) *segment.add_tracks() = segment.track();
    for (std::string& id : *segment.mutable_copies()) id = PlainId(id);
    segment.clear_log_micros();
    segment.clear_hidden_revisions();
    NameStation(segment);
  }

  void Show(v1::Station& station) const {
    station.set_time_zone(station.settings().time_zone());
    if (account_.empty()) return;
    station.clear_settings();
    station.clear_worker();
    if (station.has_link()) station.mutable_link()->clear_problem();  // It may name a host.
    if (station.has_now_playing() && !ConfineTo(account_, *station.mutable_now_playing()))
      station.clear_now_playing();
  }

  template <typename Aired>
  void NameStation(Aired& aired) {
    if (aired.station().empty()) return;
    const auto [entry, is_new] = known_.try_emplace(aired.station());
    if (is_new) entry->second = stations_.Named(aired.station());
    aired.set_station_id(entry->second.id);
    aired.set_station(entry->second.name);
    aired.set_time_zone(entry->second.time_zone);
  }

  StationStore stations_;
  TrackStore tracks_;
  const std::string& account_;
  std::map<std::string, std::string> first_own_ids_;  // By recording.
  std::map<std::string, NamedStation> known_;         // By id.
};

}  // namespace

void Present(const Database& database, const std::string& account,
             google::protobuf::Message& message) {
  Presenter presenter(database, account);
  ForEachPart(message, std::bind_front(&Presenter::Visit, &presenter));
}

}  // namespace barkprint::inline log
