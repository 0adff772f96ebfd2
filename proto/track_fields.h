#pragma once

#include <google/protobuf/map.h>

#include "barkprint/v1/resources.pb.h"
#include "core/base/mark_id.h"
#include "core/base/text.h"

namespace barkprint {

// The value of a user's own field, whatever the case of its name. Empty if there is none.
inline std::string FieldOf(const google::protobuf::Map<std::string, std::string>& fields,
                           const std::string& name) {
  if (const auto exact = fields.find(name); exact != fields.end()) return exact->second;
  for (const auto& [own_name, value] : fields) {
    if (FoldName(own_name) == FoldName(name)) return value;
  }
  return "";
}

// Copies one field, or removes it if `from` lacks it. One that was stored with its accents
// decomposed is the same field.
inline void CopyField(const std::string& name,
                      const google::protobuf::Map<std::string, std::string>& from,
                      google::protobuf::Map<std::string, std::string>& to) {
  for (auto field = to.begin(); field != to.end();)
    field = Normalized(field->first) == name ? to.erase(field) : std::next(field);
  if (from.contains(name)) to[name] = from.at(name);
}

// In an update's mask, before a field's name.
inline constexpr std::string_view kOneField = "fields.";

// The id of the watermark that the track's audio carries, as plays have it. Empty if it has none.
inline std::string MarkOf(const v1::Track& track) {
  const std::optional<uint32_t> id = MarkIdIn(FieldOf(track.fields(), kMarkField));
  return id ? MarkIdText(*id) : "";
}

}  // namespace barkprint
