#pragma once

#include <google/protobuf/timestamp.pb.h>

#include "core/base/error.h"
#include "core/base/time.h"

namespace barkprint {

// Throws kInvalidInput for a time before 1970 or after 9999.
inline Micros MicrosOf(const google::protobuf::Timestamp& time) {
  if (time.seconds() < 0 || time.seconds() > kEndOfTime / kMicrosPerSecond || time.nanos() < 0) {
    throw InvalidInput("a time must lie in the years 1970 to 9999");
  }
  return time.seconds() * kMicrosPerSecond + time.nanos() / 1000;
}

inline google::protobuf::Timestamp TimestampOf(Micros time) {
  google::protobuf::Timestamp timestamp;
  timestamp.set_seconds(time / kMicrosPerSecond);
  timestamp.set_nanos(static_cast<int32_t>(time % kMicrosPerSecond * 1000));
  return timestamp;
}

// For a message with a start_time and an end_time.
template <typename Message>
TimeRange TimesOf(const Message& message) {
  return {MicrosOf(message.start_time()), MicrosOf(message.end_time())};
}

// For a request with an optional from_time and to_time.
template <typename Request>
TimeRange BoundsOf(const Request& request) {
  return {MicrosOf(request.from_time()),
          request.has_to_time() ? MicrosOf(request.to_time()) : kEndOfTime};
}

}  // namespace barkprint
