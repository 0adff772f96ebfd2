#pragma once

#include "client/gateway/api.h"

namespace barkprint::inline gateway {

// Runs the route of the request's method and path. A path's part in braces may hold slashes, and
// becomes the call's id. Throws HttpError if there is no such route.
HttpReply Dispatch(const Routes& routes, ApiCall call);

}  // namespace barkprint::inline gateway
