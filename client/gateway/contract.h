#pragma once

#include <memory>
#include <string>

#include "client/output/value.h"
#include "core/http/message.h"

namespace barkprint::inline gateway {

// A request that openapi.json allows.
struct Operation {
  std::string name;  // Its operationId.
  std::string id;    // What the path holds where its pattern has braces.
  Json given;        // The parameters, in their types, without the empty ones.
  Json body;         // If it takes JSON. Nulls are kept.
  std::function<void(const ChunkSink&)>
      read_file;  // If it takes a file: the body, or a form's file.
};

// Routes and checks requests by the OpenAPI file. Any thread may call it.
class Contract {
 public:
  explicit Contract(std::string_view openapi);
  ~Contract();

  // Throws HttpError if there is no such route, and kInvalidInput for what the route does not take.
  // `admit` is called before a form is read, and may throw.
  Operation Read(const HttpRequest& request, const std::function<void()>& admit) const;

 private:
  struct Route;
  std::vector<Route> routes_;
};

// A body of up to 1 MiB. Throws Error unless it is a JSON object.
Json ReadJsonObject(const HttpRequest& request);

}  // namespace barkprint::inline gateway
