#pragma once

#include <algorithm>
#include <array>
#include <string>

#include "barkprint/v1/monitoring.pb.h"
#include "core/base/details.h"
#include "core/base/error.h"
#include "core/base/isrc.h"
#include "core/base/text.h"

namespace barkprint {

// Tracks and segments in the words that users type and read.

inline constexpr std::array<const char*, 7> kTextDetails = {"title", "artist", "album", "composer",
                                                            "label", "isrc",   "source"};

// As in "music".
inline std::string TypeName(v1::TrackType type) {
  static constexpr std::array<const char*, 5> kNames = {"", "music", "advert", "jingle", "other"};
  return kNames[v1::TrackType_IsValid(type) ? type : v1::TRACK_TYPE_OTHER];
}

// Takes any case. An empty name is no type. Throws kInvalidInput for an unknown one.
inline v1::TrackType TypeOfName(const std::string& name) {
  for (int number = v1::TrackType_MIN; number <= v1::TrackType_MAX; ++number) {
    const auto type = static_cast<v1::TrackType>(number);
    if (TypeName(type) == FoldCase(name)) return type;
  }
  throw InvalidInput("the type \"" + name + "\" is not music, advert, jingle or other");
}

// As in "play".
inline std::string KindName(v1::Segment::Kind kind) {
  return v1::Segment::Kind_IsValid(kind) ? EnumWord(v1::Segment::Kind_Name(kind)) : "unidentified";
}

// An empty name is no kind. Throws kInvalidInput for an unknown one.
inline v1::Segment::Kind KindOfName(const std::string& name) {
  if (name.empty()) return v1::Segment::KIND_UNSPECIFIED;
  for (int number = v1::Segment::Kind_MIN + 1; number <= v1::Segment::Kind_MAX; ++number) {
    const auto kind = static_cast<v1::Segment::Kind>(number);
    if (KindName(kind) == name) return kind;
  }
  throw InvalidInput("there is no kind of segment \"" + name + "\"");
}

// Whether `name` is one of a track's own details, rather than a further field.
inline bool IsTrackDetail(const std::string& name) {
  return name == "id" || name == "type" || std::ranges::count(kTextDetails, name) > 0;
}

// One of those, or a field.
inline std::string DetailOf(const v1::Track& track, const std::string& name) {
  if (name == "type") return TypeName(track.type());
  if (!IsTrackDetail(name)) return track.fields().contains(name) ? track.fields().at(name) : "";
  return v1::Track::GetReflection()->GetString(track,
                                               v1::Track::descriptor()->FindFieldByName(name));
}

inline v1::Track TrackOf(const Details& details) {
  v1::Track track;
  for (const auto& [name, value] : details) {
    if (name == "type") {
      track.set_type(TypeOfName(value));
    } else if (IsTrackDetail(name)) {
      v1::Track::GetReflection()->SetString(&track, v1::Track::descriptor()->FindFieldByName(name),
                                            name == "isrc" ? NormalIsrc(value) : value);
    } else if (!value.empty()) {
      (*track.mutable_fields())[name] = value;
    }
  }
  return track;
}

// A hash is cut to 12 digits, which commands accept in its place.
inline std::string ShortId(const v1::Track& track) {
  constexpr size_t kDigits = 12;
  return track.id() == track.audio_sha256() ? track.id().substr(0, kDigits) : track.id();
}

}  // namespace barkprint
