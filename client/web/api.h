#pragma once

#include <map>
#include <string>

#include "client/cli/details.h"
#include "client/input/time_bounds.h"
#include "client/output/printer.h"
#include "client/remote/connection.h"
#include "client/report/evidence_figure.h"
#include "client/web/http.h"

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
Routes AudioRoutes();
Routes RepeatRoutes();

HttpReply JsonReply(const Json& value);

// Throws once the browser has gone.
using Pulse = std::function<void()>;

// For a read that may take minutes. `work` runs after the headers have left, and calls its Pulse
// now and then. If it fails, the reply is {"error": MESSAGE}, still with status 200.
HttpReply SlowJsonReply(const ApiCall& call, std::function<Json(const Pulse&)> work);

// Raises a refusal or an outage while the reply's status can still say so.
void CheckReadable(const ApiCall& call);

// All times that the routes give are in UTC. The page shows them in the viewer's zone.
const TimeZone& Utc();
Json TimeOrNull(bool known, const google::protobuf::Timestamp& time);

// Sets the station and the bounds of a call from the parameters station, from and to.
template <typename Request>
void SetSpan(const HttpRequest& from, Request& request) {
  SetBounds({.from = from.Parameter("from"), .to = from.Parameter("to")}, Utc(), request);
  request.set_station(from.Parameter("station"));
}

// Throws kInvalidInput unless the body is a small JSON object of strings.
Details ReadForm(const HttpRequest& request);

// The name of the time zone in the parameter `zone`, or UTC if this machine does not know it.
std::string ViewerZone(const HttpRequest& request);

// The picture in both layouts, and its words.
Json EvidenceJson(const EvidenceFigure& figure);

}  // namespace barkprint
