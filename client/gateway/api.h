#pragma once

#include <map>
#include <string>

#include "client/remote/log_query.h"
#include "core/base/details.h"
#include "core/http/message.h"
#include "client/cli/time_bounds.h"
#include "client/output/printer.h"
#include "client/pictures/evidence_figure.h"
#include "client/remote/connection.h"

// The HTTP API under /v1/, and the page's private routes under /api/. A route throws Error or
// HttpError.

namespace barkprint::inline gateway {

inline constexpr int kLargestPage = 1000;

struct ApiCall {
  const HttpRequest& request;
  const Connection& server;      // With the visitor's token.
  const std::string& airchecks;  // Their folder. Empty if there is none.
  std::string id;                // What the path holds where the route has braces.
};

// By method and path, as in "GET /v1/stations/{name}". In falling order, so that "{id}/history"
// comes before "{id}".
using Routes = std::map<std::string, HttpReply (*)(const ApiCall&), std::greater<>>;

Routes CatalogRoutes();
Routes PlayRoutes();
Routes ReportRoutes();
Routes BillingRoutes();
Routes StationRoutes();
Routes ChangeRoutes();
// The six above, which openapi.json describes.
Routes PublicRoutes();

Routes AudioRoutes();
Routes RepeatRoutes();
Routes AliasRoutes();

HttpReply JsonReply(const Json& value);
HttpReply PageReply(const std::string& key, Json rows, const std::string& next_page_token);
HttpReply EditedTrackReply(const Connection& server, const std::string& id, const Details& details);

// Appends each line that is printed to the array `rows`.
Output JsonRows(Json& rows);

// Throws once the browser has gone.
using Pulse = std::function<void()>;

// For a read that may take minutes. `work` runs after the headers have left, and calls its Pulse
// now and then. If it fails, the reply is {"error": MESSAGE}, still with status 200.
HttpReply SlowJsonReply(const ApiCall& call, std::function<Json(const Pulse&)> work);

// Raises a refusal or an outage while the reply's status can still say so.
void CheckReadable(const ApiCall& call);

const TimeZone& Utc();

// These read parameters, and throw kInvalidInput for a value of another kind.
TimeZone ZoneIn(const HttpRequest& request);  // Of time_zone. UTC without it.
bool FlagIn(const HttpRequest& request, const std::string& name);
double NumberIn(const HttpRequest& request, const std::string& name, double otherwise);
int PageSizeIn(const HttpRequest& request, int otherwise);

// Sets the station and the bounds of a call from the parameters station, from and to.
template <typename Request>
void SetSpan(const HttpRequest& from, Request& request) {
  SetBounds({.from = from.Parameter("from"), .to = from.Parameter("to")}, ZoneIn(from), request);
  request.set_station(from.Parameter("station"));
}

// The part of the log that the parameters name, as openapi.json lists them. Their times are in UTC
// without the parameter time_zone.
SelectionOptions SelectionIn(const HttpRequest& request);

// The name in the parameter time_zone. Or else that in the page's `zone`, if this machine knows
// it, since a browser may know more names. Or else UTC.
std::string ViewerZone(const HttpRequest& request);

// The picture in both layouts, and its words.
Json EvidenceJson(const EvidenceFigure& figure);

}  // namespace barkprint::inline gateway
