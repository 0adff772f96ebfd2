#pragma once

#include "core/store/air_store.h"
#include "server/catalog/catalog.h"
#include "server/log/play_log.h"

namespace barkprint::inline log {

// What a search of past air works on.
struct LogContext {
  const Catalog& catalog;
  PlayLog& log;
  AirStore* air;  // Null if no fingerprints are kept.
};

}  // namespace barkprint::inline log
