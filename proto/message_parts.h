#pragma once

#include <google/protobuf/message.h>

#include <functional>

namespace barkprint {

// Visits `message`, and then each message within it, at any depth. Maps are left out.
inline void ForEachPart(google::protobuf::Message& message,
                        const std::function<void(google::protobuf::Message&)>& visit) {
  visit(message);
  const auto& type = *message.GetDescriptor();
  const auto& reflection = *message.GetReflection();
  for (int i = 0; i < type.field_count(); ++i) {
    const auto* field = type.field(i);
    if (field->message_type() == nullptr || field->is_map()) continue;
    if (!field->is_repeated()) {
      if (reflection.HasField(message, field))
        ForEachPart(*reflection.MutableMessage(&message, field), visit);
      continue;
    }
    for (int k = 0; k < reflection.FieldSize(message, field); ++k)
      ForEachPart(*reflection.MutableRepeatedMessage(&message, field, k), visit);
  }
}

}  // namespace barkprint
