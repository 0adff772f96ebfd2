#include "server/api/describing_methods.h"

#include "server/log/unknown_air.h"

namespace barkprint::inline api {

void AddDescribingMethods(const CatalogContext& catalog, const MonitoringContext& monitoring,
                          Methods& methods) {
  const std::string service = "barkprint.v1.Describing.";
  methods[service + "FindSimilarTracks"] = {
      .role = Role::kRead,
      .lane = Lane::kBackground,
      .start = Unary<v1::FindSimilarTracksRequest>(
          [catalog](const auto& request) { return FindSimilarTracks(catalog.catalog, request); })};
  methods[service + "FindRepeats"] = {
      .role = Role::kRead,
      .lane = Lane::kBackground,
      .endless = true,
      .start = [monitoring](Call& call) { return StartFindRepeats(monitoring, call); }};
  methods[service + "GetAiring"] = {
      .role = Role::kRead,
      .lane = Lane::kBackground,
      .start = Unary<v1::GetAiringRequest>([monitoring](const auto& request) {
        return AiringOfId(request.id(), StationsToSearch(monitoring, ""));
      })};
  methods[service + "NameRepeat"] = {
      .role = Role::kAdmin, .lane = Lane::kBackground, .endless = true, .start = [=](Call& call) {
        return StartNameRepeat(catalog, monitoring, call);
      }};
}

}  // namespace barkprint::inline api
