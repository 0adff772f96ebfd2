#include "server/monitoring_methods.h"

namespace barkprint {

void AddExplainMethods(const CatalogContext& /*catalog*/, const MonitoringContext& /*monitoring*/,
                       Methods& /*methods*/) {}

}  // namespace barkprint
