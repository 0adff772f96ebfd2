#pragma once

#include "barkprint/v1/describing.pb.h"
#include "server/api/monitoring_methods.h"

// The Describing service's calls. The contexts' parts must outlive the handlers.

namespace barkprint::inline api {

v1::FindSimilarTracksResponse FindSimilarTracks(const Catalog& catalog,
                                                const v1::FindSimilarTracksRequest& request);

std::unique_ptr<Handler> StartFindRepeats(const MonitoringContext& context, Call& call);

std::unique_ptr<Handler> StartNameRepeat(const CatalogContext& catalog,
                                         const MonitoringContext& monitoring, Call& call);

}  // namespace barkprint::inline api
