#pragma once

#include <stdexcept>
#include <string>

namespace barkprint {

// What went wrong, in the terms a caller acts on. The server maps each to a gRPC status.
enum class ErrorCode {
  kInvalidInput,
  kNotFound,
  kFailedPrecondition,
  kLimitExceeded,
  kUnavailable,  // Trying again later may work.
  kDenied,
  kCancelled,
  kDataLoss,
  kInternal,
};

// The one exception type of the project. Its message is written for the user and names the cause.
class Error : public std::runtime_error {
 public:
  Error(ErrorCode code, const std::string& message) : std::runtime_error(message), code_(code) {}

  ErrorCode code() const { return code_; }

 private:
  ErrorCode code_;
};

inline Error InvalidInput(const std::string& message) {
  return {ErrorCode::kInvalidInput, message};
}

inline Error Unavailable(const std::string& message) { return {ErrorCode::kUnavailable, message}; }

}  // namespace barkprint
