#include "server/rpc/rpc.h"

#include <charconv>

namespace barkprint::inline rpc {

int PageSize(int requested) {
  if (requested < 0) throw InvalidInput("page_size is negative");
  return requested == 0 ? 100 : requested;
}

std::string PositionOfToken(const std::string& token) {
  std::string position;
  for (size_t i = 0; i < token.size(); i += 2) {
    uint8_t byte = 0;
    const char* end = token.data() + i + 2;
    if (i + 2 > token.size() || std::from_chars(token.data() + i, end, byte, 16).ptr != end) {
      throw InvalidInput("the token is not one that this server gave out");
    }
    position.push_back(static_cast<char>(byte));
  }
  return position;
}

}  // namespace barkprint::inline rpc
