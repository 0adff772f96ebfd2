#pragma once

#include "core/search/identify.h"
#include "server/api/catalog_methods.h"

namespace barkprint::inline api {

// A search that has run.
struct FinishedSearch {
  PieceSpan query;
  const SearchOptions& options;
  const Identification& found;
  const v1::IdentifyResponse& response;
};

using SearchReply = std::function<void(const FinishedSearch&, Call&)>;

// A method that takes IdentifyRequests and searches. `reply` sends its response.
void AddSearchMethod(const char* path, const CatalogContext& context, const SearchReply& reply,
                     Methods& methods);

void AddLiveMethod(const CatalogContext& context, Methods& methods);
void AddScanMethod(const CatalogContext& context, Methods& methods);

v1::IdentifyResponse ResponseOf(const Catalog& catalog, const Identification& found, double seconds,
                                const std::string& warning);

// Nothing if the track was deleted meanwhile.
std::optional<v1::Match> MatchMessage(const Catalog& catalog, const Match& match);

}  // namespace barkprint::inline api
