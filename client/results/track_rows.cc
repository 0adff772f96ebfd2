#include "client/results/track_rows.h"
#include "proto/track_text.h"

#include <google/protobuf/util/time_util.h>

namespace barkprint::inline results {

Row TrackRow(const v1::Track& track) {
  const std::string created = track.has_create_time()
                                  ? google::protobuf::util::TimeUtil::ToString(track.create_time())
                                  : "";
  return {
      {{"id", "track_id"}, track.id()},
      {"type", TypeName(track.type())},
      {"title", track.title()},
      {"artist", track.artist()},
      {"album", track.album()},
      {"composer", track.composer()},
      {"label", track.label()},
      {"isrc", track.isrc()},
      {"source", track.source()},
      {{"duration_seconds", "track_seconds"}, Value::Number(track.duration_seconds(), 3)},
      {InJson("fields"), Value::Structured(Details(track.fields().begin(), track.fields().end()))},
      {InJson("audio_sha256"), track.audio_sha256()},
      {InJson("searchable"), track.searchable()},
      {InJson("create_time"), created},
      {NotInSheets("account"), track.account()},
      {NotInSheets("recording"), track.recording()},
      {InTables("short_id"), ShortId(track)},
      {InTables("track_length"), Value::Seconds(track.duration_seconds())}};
}

Row CatalogTrackRow(const v1::Track& track) {
  Row row = TrackRow(track);
  row.Add(NotInSheets("has_peaks"), track.has_peaks());
  row.Add(NotInSheets("has_carriers"), track.has_carriers());
  return row;
}

Value TracksValue(const google::protobuf::RepeatedPtrField<v1::Track>& tracks) {
  Json list = Json::array();
  for (const v1::Track& track : tracks) list.push_back(TrackRow(track).ToJson());
  return Value::Structured(std::move(list));
}

Row DuplicatesRow(const v1::Duplicates& duplicates, int64_t number) {
  const bool is_part = duplicates.has_shared_seconds();
  std::vector<Row> tracks;
  for (const v1::Track& track : duplicates.tracks())
    tracks.push_back(TrackRow(track).Add(InSheets("track_account"), track.account()));
  const v1::Track& first = tracks.empty() ? v1::Track::default_instance() : duplicates.tracks(0);
  Row row = {{"group", number},
             {"kind", is_part ? "part" : "recording"},
             {InJson("recording"), Value(first.recording()).If(!is_part)},
             {"shared_seconds",
              Value::Seconds(is_part ? duplicates.shared_seconds() : first.duration_seconds())},
             {"share", Value::Share(is_part ? std::min(1.0, duplicates.shared_seconds() /
                                                                first.duration_seconds())
                                            : 1)}};
  row.NestEach("tracks", std::move(tracks), TrackRow({}).Add(InSheets("track_account"), ""));
  return row;
}

void NoteFields(const v1::Track& track, FieldNames& names) {
  for (const auto& field : track.fields()) names.insert(field.first);
}

Row FieldsRow(const v1::Track& track, const FieldNames& names) {
  Row row;
  for (const std::string& name : names)
    row.Add(OnClash("field_", InSheets(name)),
            track.fields().contains(name) ? track.fields().at(name) : "");
  return row;
}

}  // namespace barkprint::inline results
