#include "server/monitoring_methods.h"

namespace barkprint {

void AddDescribingMethods(const CatalogContext& /*catalog*/,
                          const MonitoringContext& /*monitoring*/, Methods& /*methods*/) {}

}  // namespace barkprint
