#pragma once

#include <memory>
#include <set>
#include <vector>

#include "core/base/details.h"
#include "core/http/message.h"
#include "client/output/printer.h"

namespace barkprint::inline gateway {

// A request's JSON object. A key that is absent or null reads as empty. Everything throws
// kInvalidInput, and names the key, for a value of another type.
class JsonBody {
 public:
  // Refuses keys other than `known`, unless that is empty.
  JsonBody(const HttpRequest& request, const std::set<std::string>& known);

  bool Has(const std::string& key) const;
  std::string Text(const std::string& key) const;
  std::vector<std::string> Texts(const std::string& key) const;
  bool Flag(const std::string& key) const;
  int Count(const std::string& key) const;
  Details Object(const std::string& key) const;
  // The whole body, which must hold only strings.
  Details AllTexts() const;

 private:
  const Json& At(const std::string& key) const;

  std::shared_ptr<const Json> json_;
};

}  // namespace barkprint::inline gateway
