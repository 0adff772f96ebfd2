#include "client/gateway/route_table.h"

#include "core/base/text.h"

namespace barkprint::inline gateway {
namespace {

constexpr int kNotFound = 404;

// What stands in `name` where `pattern` has its braces.
std::optional<std::string_view> IdIn(std::string_view name, std::string_view pattern) {
  const size_t open = pattern.find('{');
  if (open == std::string_view::npos) return name == pattern ? std::optional("") : std::nullopt;
  const std::string_view after = pattern.substr(pattern.find('}') + 1);
  if (name.size() <= open + after.size() || !name.starts_with(pattern.substr(0, open)) ||
      !name.ends_with(after))
    return std::nullopt;
  return name.substr(open, name.size() - open - after.size());
}

}  // namespace

HttpReply Dispatch(const Routes& routes, ApiCall call) {
  const std::string name = ToUtf8(call.request.method + " " + call.request.path);
  for (const auto& [pattern, answer] : routes) {
    if (const std::optional<std::string_view> id = IdIn(name, pattern)) {
      call.id = *id;
      return answer(call);
    }
  }
  throw HttpError(kNotFound, "there is no " + name);
}

}  // namespace barkprint::inline gateway
