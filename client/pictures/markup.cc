#include "client/pictures/markup.h"

#include <fmt/core.h>

#include "core/base/text.h"

namespace barkprint::inline pictures {

std::string MarkupText(std::string_view text) {
  const std::string printable = Printable(text);
  std::string escaped;
  for (std::string_view rest = printable; !rest.empty();) {
    // XML allows neither U+FFFE nor U+FFFF.
    if (rest.starts_with("\xEF\xBF\xBE") || rest.starts_with("\xEF\xBF\xBF")) {
      escaped += "\xEF\xBF\xBD";
      rest.remove_prefix(3);
      continue;
    }
    const bool markup = std::string_view("<>&\"'").find(rest[0]) != std::string_view::npos;
    escaped += markup ? fmt::format("&#{};", int{rest[0]}) : std::string(1, rest[0]);
    rest.remove_prefix(1);
  }
  return escaped;
}

}  // namespace barkprint::inline pictures
