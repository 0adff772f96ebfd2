#pragma once

#include "core/store/air_store.h"
#include "server/catalog_methods.h"
#include "server/play_log.h"
#include "server/station_board.h"

namespace barkprint {

// What the Monitoring service's methods work on. It must outlive their calls.
struct MonitoringContext {
  const Catalog& catalog;
  PlayLog& log;
  AirStore* air;  // Null if no fingerprints are kept.
  StationBoard& board;
  Metrics& metrics;
  const Limits& limits;
};

void AddMonitorMethod(const MonitoringContext& context, Methods& methods);
void AddLookBackMethod(const MonitoringContext& context, Methods& methods);

// The methods that read the log, and DeletePlay.
void AddPlayMethods(const MonitoringContext& context, Methods& methods);

// The Explaining and Describing services.
void AddExplainMethods(const CatalogContext& catalog, const MonitoringContext& monitoring,
                       Methods& methods);
void AddDescribingMethods(const CatalogContext& catalog, const MonitoringContext& monitoring,
                          Methods& methods);

// Both throw kInvalidInput with the cause.
void CheckStationName(const std::string& name);
SearchOptions MonitorOptionsOf(const v1::SearchOptions& options);

}  // namespace barkprint
