#include "client/net/reach.h"

#include <arpa/inet.h>

#include <algorithm>
#include <array>
#include <cstring>

namespace barkprint::inline net {
namespace {

// By IANA's registry of special-purpose addresses.
bool IsPublicIpv4(uint32_t address) {
  constexpr std::array<std::pair<uint32_t, int>, 10> kSpecial = {{{0x00000000, 8},
                                                                  {0x0A000000, 8},
                                                                  {0x64400000, 10},
                                                                  {0x7F000000, 8},
                                                                  {0xA9FE0000, 16},
                                                                  {0xAC100000, 12},
                                                                  {0xC0000000, 24},
                                                                  {0xC0A80000, 16},
                                                                  {0xC6120000, 15},
                                                                  {0xE0000000, 3}}};
  return std::ranges::none_of(kSpecial, [&](const auto& block) {
    return (ntohl(address) ^ block.first) >> (32 - block.second) == 0;
  });
}

}  // namespace

bool IsPublic(const std::string& host) {
  if (in_addr four{}; inet_pton(AF_INET, host.c_str(), &four) == 1)
    return IsPublicIpv4(four.s_addr);
  const std::string bare = host.starts_with('[') ? host.substr(1, host.size() - 2) : host;
  std::array<uint32_t, 4> six{};
  if (inet_pton(AF_INET6, bare.c_str(), six.data()) != 1) {
    const std::string name = "." + host + (host.ends_with('.') ? "" : ".");
    return host.find(':') == std::string::npos && !name.ends_with(".localhost.");
  }
  const bool mapped = six[0] == 0 && six[1] == 0 && ntohl(six[2]) == 0xFFFF;
  const bool translated = ntohl(six[0]) == 0x0064FF9B && six[1] == 0 && six[2] == 0;
  return mapped || translated ? IsPublicIpv4(six[3]) : ntohl(six[0]) >> 29 == 1;
}

}  // namespace barkprint::inline net
