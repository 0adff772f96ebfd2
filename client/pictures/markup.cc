#include "client/pictures/markup.h"

#include <fmt/core.h>

#include "core/base/text.h"

namespace barkprint::inline pictures {

std::string MarkupText(std::string_view text) {
  std::string escaped;

  for (const char byte : Printable(text)) {
    const bool markup = std::string_view("<>&\"'").find(byte) != std::string_view::npos;
    escaped += markup ? fmt::format("&#{};", int{byte}) : std::string(1, byte);
  }

  return escaped;
}

}  // namespace barkprint::inline pictures
