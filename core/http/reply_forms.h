#pragma once

#include "core/http/message.h"

namespace barkprint::inline http {

// The forms of a reply that a request may ask for.

// Packs a large body with gzip, if the request takes that.
void Compress(const HttpRequest& request, HttpReply& reply);

// The Content-Disposition of a download that is named after any text.
std::string Attachment(const std::string& name, const std::string& extension);

struct ByteSpan {
  int64_t first = 0;
  int64_t size = INT64_MAX;
};

// The part of a streamed reply that the request asks for. Sets the status and the headers to fit.
ByteSpan ChooseRange(const HttpRequest& request, HttpReply& reply);

}  // namespace barkprint::inline http
