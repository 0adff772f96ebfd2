#pragma once

#include "server/catalog/catalog.h"
#include "server/log/catch_up.h"
#include "server/rpc/call_limits.h"
#include "server/rpc/rpc.h"

namespace barkprint::inline api {

// What the Barkprint service's methods work on. It must outlive their calls.
struct CatalogContext {
  Catalog& catalog;
  const Limits& limits;
  Metrics& metrics;
  CatchUp& catch_up;
};

// Ingest, the track methods and GetServerInfo.
void AddCatalogMethods(const CatalogContext& context, Methods& methods);

// Identify, its variants, and Scan.
void AddIdentifyMethods(const CatalogContext& context, Methods& methods);

void AddDuplicatesMethod(const Catalog& catalog, Methods& methods);

// Throws kInvalidInput for an unknown effort.
SearchOptions SearchOptionsOf(const v1::SearchOptions& options);
// The same for a search that ends with the call, and finds only what its caller may see.
SearchOptions SearchOptionsOf(const v1::SearchOptions& options, const Catalog& catalog, Call& call);

}  // namespace barkprint::inline api
