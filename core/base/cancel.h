#pragma once

#include <functional>

#include "core/base/error.h"

namespace barkprint {

// Asked during long work or a wait. Once it returns true, that ends with kCancelled. May be empty.
using CancelCheck = std::function<bool()>;

inline void ThrowIfCancelled(const CancelCheck& cancelled) {
  if (cancelled && cancelled()) throw Error(ErrorCode::kCancelled, "interrupted");
}

}  // namespace barkprint
