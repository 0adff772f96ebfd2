#pragma once

#include "barkprint/v1/describing.pb.h"
#include "server/api/monitoring_methods.h"

// The Describing service's calls. The contexts' parts must outlive the handlers.

namespace barkprint::inline api {

v1::FindSimilarTracksResponse FindSimilarTracks(const Catalog& catalog,
                                                const v1::FindSimilarTracksRequest& request,
                                                const Call& call);

void AddFindRepeatsMethod(const MonitoringContext& context, Methods& methods);
void AddNameRepeatMethod(const CatalogContext& catalog, const MonitoringContext& monitoring,
                         Methods& methods);

}  // namespace barkprint::inline api
