#pragma once

#include "server/api/catalog_methods.h"
#include "server/log/live_stations.h"
#include "server/log/log_context.h"
#include "server/log/station_name.h"
#include "server/log/station_registry.h"

namespace barkprint::inline api {

// What the Monitoring service's methods work on. It must outlive their calls.
struct MonitoringContext : LogContext {
  LiveStations& stations;
  StationRegistry& registry;
  Metrics& metrics;
  const Limits& limits;
};

void AddMonitorMethod(const MonitoringContext& context, Methods& methods);
void AddLookBackMethod(const MonitoringContext& context, Methods& methods);
void AddStationMethods(const MonitoringContext& context, Methods& methods);
void AddCorrectionMethods(const LogContext& context, Methods& methods);

// The methods that read the log.
void AddPlayMethods(const MonitoringContext& context, Methods& methods);

// The Explaining and Describing services.
void AddExplainMethods(const CatalogContext& catalog, const MonitoringContext& monitoring,
                       Methods& methods);
void AddDescribingMethods(const CatalogContext& catalog, const MonitoringContext& monitoring,
                          Methods& methods);

// Throws kInvalidInput with the cause.
SearchOptions MonitorOptionsOf(const v1::SearchOptions& options);

}  // namespace barkprint::inline api
