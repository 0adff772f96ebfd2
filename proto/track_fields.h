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

// The id of the watermark that the track's audio carries, as plays have it. Empty if it has none.
inline std::string MarkOf(const v1::Track& track) {
  const std::optional<uint32_t> id = MarkIdIn(FieldOf(track.fields(), kMarkField));
  return id ? MarkIdText(*id) : "";
}

}  // namespace barkprint
