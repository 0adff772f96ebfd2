#pragma once

#include "core/reports/selection.h"
#include "core/store/audit_store.h"
#include "server/api/catalog_methods.h"
#include "server/log/live_stations.h"
#include "server/log/log_context.h"
#include "server/log/log_trimmer.h"
#include "server/log/station_name.h"
#include "server/log/station_registry.h"

namespace barkprint::inline api {

// What the Monitoring service's methods work on. It must outlive their calls.
struct MonitoringContext : LogContext {
  LiveStations& stations;
  StationRegistry& registry;
  LogTrimmer& trimmer;
  AuditStore audit;
  Metrics& metrics;
  const Limits& limits;
};

void AddMonitorMethod(const MonitoringContext& context, Methods& methods);
void AddLookBackMethod(const MonitoringContext& context, Methods& methods);
void AddStationMethods(const MonitoringContext& context, Methods& methods);
void AddCorrectionMethods(const MonitoringContext& context, Methods& methods);

// The methods that read the log.
void AddPlayMethods(const MonitoringContext& context, Methods& methods);

// The Reporting, Explaining and Describing services.
void AddReportMethods(const MonitoringContext& context, Methods& methods);
void AddExplainMethods(const CatalogContext& context, Methods& methods);
void AddDescribingMethods(const CatalogContext& catalog, const MonitoringContext& monitoring,
                          Methods& methods);

inline LogView ViewOf(const LogContext& context, Call& call) {
  return {context.log.store(), context.catalog.tracks(), context.log.stations(), call.cancelled(),
          call.account()};
}

// What is older than the caller's account was another's that had its name.
inline Micros AccountSince(const Call& call) {
  return MicrosOf(call.caller().viewer.account().create_time());
}

}  // namespace barkprint::inline api
