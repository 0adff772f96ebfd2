#pragma once

#include <map>

#include "client/gateway/contract.h"
#include "client/pictures/evidence_figure.h"
#include "client/remote/log_query.h"
#include "core/base/details.h"

namespace barkprint::inline gateway {

// The HTTP API under /v1/. A route throws Error or HttpError.

struct ApiCall : Operation {
  const HttpRequest& request;
  const Connection& server;      // With the visitor's token.
  const std::string& airchecks;  // Their folder. Empty if there is none.

  std::string Text(const char* parameter) const { return given.value(parameter, ""); }
  bool Flag(const char* parameter) const { return given.value(parameter, false); }
  int PageSize(int otherwise) const;
  // Of the parameters from, to, time_zone and default_time_zone, which is UTC without it.
  LogSpan span() const;
  Zones zones() const { return Zones(span().time_zone, span().default_time_zone); }
  // The part of the log that the parameters name.
  v1::ListPlaysRequest selection() const;
};

// By their operationId in openapi.json.
using Routes = std::map<std::string, HttpReply (*)(const ApiCall&)>;

Routes CatalogRoutes();
Routes SearchRoutes();
Routes PlayRoutes();
Routes ReportRoutes();
Routes BillingRoutes();
Routes StationRoutes();
Routes ChangeRoutes();
Routes AudioRoutes();
Routes RepeatRoutes();
Routes AccountRoutes();

// An object's member. One that is null or absent is empty.
template <typename Type = std::string>
Type MemberOf(const Json& object, const std::string& key) {
  return object.contains(key) && !object[key].is_null() ? object[key].get<Type>() : Type();
}

// An object of strings, whose member "fields" holds more of them.
Details DetailsIn(const Json& object);

HttpReply JsonReply(const Json& value);
HttpReply PageReply(const std::string& key, Json rows, const std::string& next_page_token);

// Throws once the browser has gone.
using Pulse = std::function<void()>;

// For a read that may take minutes. `work` runs after the headers have left, and calls its Pulse
// now and then. If it fails, the reply is {"error": MESSAGE}, still with status 200.
HttpReply SlowJsonReply(const ApiCall& call, std::function<Json(const Pulse&)> work);

// Raises a refusal or an outage while the reply's status can still say so.
void CheckReadable(const Connection& server);

// The picture in both layouts, and its words.
Json EvidenceJson(const EvidenceFigure& figure);

}  // namespace barkprint::inline gateway
