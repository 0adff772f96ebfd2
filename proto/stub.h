#pragma once

namespace barkprint {

// In the trailing metadata of UNAVAILABLE: the server is starting or stopping, or else that it is
// the server's own answer.
inline constexpr const char* kNotReadyKey = "barkprint-not-ready";
inline constexpr const char* kAnsweredKey = "barkprint-answered";

// In that of RESOURCE_EXHAUSTED: the call was not let in, and may be made again later.
inline constexpr const char* kTooManyCallsKey = "barkprint-too-many-calls";

// In a call's metadata: the account for which a caller who has none acts.
inline constexpr const char* kAccountKey = "barkprint-account-bin";

// One method of the API, with the types of its messages. barkprint/v1/stubs.h, which is generated
// from the .proto files, has one for each, as in v1::kGetTrack.
template <typename Request, typename Response>
struct Stub {
  const char* path;  // As gRPC has it.
};

}  // namespace barkprint
