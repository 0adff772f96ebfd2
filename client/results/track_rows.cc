#include "client/results/track_rows.h"

#include <google/protobuf/util/time_util.h>

#include <algorithm>
#include <nlohmann/json.hpp>

#include "core/base/error.h"
#include "core/base/text.h"

namespace barkprint::inline results {
namespace {

constexpr size_t kShortIdDigits = 12;

const google::protobuf::FieldDescriptor* Field(const std::string& name) {
  return v1::Track::descriptor()->FindFieldByName(name);
}

std::string Detail(const v1::Track& track, const char* name) {
  return v1::Track::GetReflection()->GetString(track, Field(name));
}

}  // namespace

std::string TypeName(v1::TrackType type) {
  static constexpr std::string_view kPrefix = "TRACK_TYPE_";
  if (type == v1::TRACK_TYPE_UNSPECIFIED) return "";
  return v1::TrackType_IsValid(type) ? FoldCase(v1::TrackType_Name(type).substr(kPrefix.size()))
                                     : "other";
}

v1::TrackType TypeOfName(const std::string& name) {
  for (int number = v1::TrackType_MIN; number <= v1::TrackType_MAX; ++number) {
    const auto type = static_cast<v1::TrackType>(number);
    if (TypeName(type) == FoldCase(name)) return type;
  }
  throw InvalidInput("the type \"" + name + "\" is not music, advert, jingle or other");
}

bool IsTrackDetail(const std::string& name) {
  return name == "id" || name == "type" || std::ranges::count(kTextDetails, name) > 0;
}

v1::Track TrackOf(const Details& details) {
  v1::Track track;
  for (const auto& [name, value] : details) {
    if (name == "type") {
      track.set_type(TypeOfName(value));
    } else if (IsTrackDetail(name)) {
      v1::Track::GetReflection()->SetString(&track, Field(name), ToUtf8(value));
    } else if (!value.empty()) {
      (*track.mutable_fields())[ToUtf8(name)] = ToUtf8(value);
    }
  }
  return track;
}

Json TrackJson(const v1::Track& track) {
  Json json = {{"id", track.id()}, {"type", TypeName(track.type())}};
  for (const char* name : kTextDetails) json[name] = TextOrNull(Detail(track, name));
  json["duration_seconds"] = Rounded(track.duration_seconds(), 3);
  json["fields"] = Details(track.fields().begin(), track.fields().end());
  json["audio_sha256"] = track.audio_sha256();
  json["searchable"] = track.searchable();
  json["create_time"] = track.has_create_time()
                            ? Json(google::protobuf::util::TimeUtil::ToString(track.create_time()))
                            : Json();
  return json;
}

Json CatalogTrackJson(const v1::Track& track) {
  Json json = TrackJson(track);
  json["has_peaks"] = track.has_peaks();
  json["has_carriers"] = track.has_carriers();
  return json;
}

std::string ShortId(const v1::Track& track) {
  return track.id() == track.audio_sha256() ? track.id().substr(0, kShortIdDigits) : track.id();
}

std::vector<Column> WithTrackColumns(std::vector<Column> columns) {
  columns.insert(columns.end(), {{"track_id"}, {"type"}});
  for (const char* name : kTextDetails) columns.push_back({name});
  columns.push_back({.name = "track_seconds", .numeric = true});
  return columns;
}

Row WithTrackCells(Row row, const v1::Track& track) {
  row.insert(row.end(), {track.id(), TypeName(track.type())});
  for (const char* name : kTextDetails) row.push_back(Detail(track, name));
  row.push_back(track.id().empty() ? "" : NumberText(track.duration_seconds(), 3));
  return row;
}

void NoteFields(const v1::Track& track, FieldNames& names) {
  for (const auto& field : track.fields()) names.insert(field.first);
}

std::vector<Column> WithFieldColumns(std::vector<Column> columns, const FieldNames& names) {
  for (const std::string& name : names) {
    columns.push_back(
        {std::ranges::count(columns, name, &Column::name) > 0 ? "field_" + name : name});
  }
  return columns;
}

Row WithFieldCells(Row row, const v1::Track& track, const FieldNames& names) {
  for (const std::string& name : names)
    row.push_back(track.fields().contains(name) ? track.fields().at(name) : "");
  return row;
}

}  // namespace barkprint::inline results
