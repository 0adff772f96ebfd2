#pragma once

#include "core/http/message.h"

namespace barkprint::inline gateway {

// The one file of a multipart form. It waits in a temporary file, since fields may follow it.
struct FormUpload {
  std::string file_name;
  std::function<void(const ChunkSink&)> read;
};

// Gives `take` the other fields. Throws Error for a form without exactly one file, or past a limit.
FormUpload ReadFormUpload(
    const HttpRequest& request,
    const std::function<void(const std::string& name, const std::string& text)>& take);

}  // namespace barkprint::inline gateway
