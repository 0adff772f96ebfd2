#pragma once

#include <google/protobuf/map.h>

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

}  // namespace barkprint
