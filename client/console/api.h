#pragma once

#include <map>
#include <string>

#include "client/connection.h"
#include "client/console/evidence_story.h"
#include "client/console/http.h"
#include "client/printer.h"

// What the console's page asks of it, under /api/. A route throws Error or HttpError.

namespace barkprint {

struct ApiCall {
  const HttpRequest& request;
  const Connection& server;      // With the visitor's token.
  const std::string& airchecks;  // Their folder. Empty if there is none.
};

// By method and path, as in "GET /api/stations".
using Routes = std::map<std::string, HttpReply (*)(const ApiCall&)>;

Routes CatalogRoutes();
Routes LogRoutes();

HttpReply JsonReply(const Json& value);

// Throws kInvalidInput unless the body is a small JSON object of strings.
Details ReadForm(const HttpRequest& request);

// The name of the time zone in the parameter `zone`, or UTC if this machine does not know it.
std::string ViewerZone(const HttpRequest& request);

// The picture in both layouts, and its words.
Json EvidenceJson(const EvidenceStory& story);

}  // namespace barkprint
