#pragma once

#include <string>

#include "barkprint/v1/barkprint.pb.h"
#include "client/remote/connection.h"

namespace barkprint::inline cli {

// Identifies a file, or a pipe as its audio comes, and reads no more once the server has answered.
// Unless `as_audio`, only fingerprints are sent.
v1::IdentifyResponse IdentifyFirst(const Connection& connection, const std::string& path,
                                   const v1::SearchOptions& options, bool as_audio);

}  // namespace barkprint::inline cli
