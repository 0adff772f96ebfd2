#pragma once

#include <gmock/gmock.h>

#include "core/base/error.h"

namespace barkprint {

// Matches a function that throws an Error with this code, whose message holds `text`.
inline auto FailsWith(ErrorCode code, const std::string& text) {
  return testing::Throws<Error>(
      testing::AllOf(testing::Property(&Error::code, code),
                     testing::Property(&Error::what, testing::HasSubstr(text))));
}

}  // namespace barkprint
