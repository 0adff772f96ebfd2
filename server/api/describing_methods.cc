#include "server/api/describing_methods.h"

#include "server/log/unknown_air.h"

namespace barkprint::inline api {

void AddDescribingMethods(const CatalogContext& catalog, const MonitoringContext& monitoring,
                          Methods& methods) {
  const Method reading{.role = Role::kRead, .lane = Lane::kBackground};
  methods.AddUnary(v1::kFindSimilarTracks,
                   {.role = Role::kRead, .lane = Lane::kBackground, .for_accounts = true},
                   std::bind_front(FindSimilarTracks, std::cref(catalog.catalog)));
  methods.AddUnary(v1::kGetAiring, reading, [monitoring](const v1::GetAiringRequest& request) {
    return AiringOfId(request.id(), StationsToSearch(monitoring, v1::LookBackRequest()));
  });
  AddFindRepeatsMethod(monitoring, methods);
  AddNameRepeatMethod(catalog, monitoring, methods);
}

}  // namespace barkprint::inline api
