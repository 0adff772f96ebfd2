#include "core/watermark/mark_key.h"

#include <fmt/core.h>
#include <openssl/rand.h>

#include <array>
#include <charconv>

#include "core/base/error.h"
#include "core/base/sha256.h"
#include "core/base/text.h"

namespace barkprint::inline watermark {
namespace {

constexpr std::string_view kPrefix = "barkprint-mark-key-1:";
constexpr size_t kKeyBytes = 32;
constexpr size_t kDigitsOfNumber = 8;

}  // namespace

MarkKey MarkKey::Random() {
  std::array<unsigned char, kKeyBytes> bytes{};
  if (RAND_bytes(bytes.data(), bytes.size()) != 1)
    throw Error(ErrorCode::kInternal, "this system gives no random numbers");
  return MarkKey(ToHex(std::string(bytes.begin(), bytes.end())));
}

MarkKey MarkKey::Parse(std::string_view text) {
  text = Trim(text);
  if (!text.starts_with(kPrefix) || text.size() != kPrefix.size() + 2 * kKeyBytes ||
      text.find_first_not_of("0123456789abcdef", kPrefix.size()) != std::string_view::npos)
    throw InvalidInput("it is no key that barkprint mark key has made");
  return MarkKey(std::string(text.substr(kPrefix.size())));
}

std::string MarkKey::Text() const { return fmt::format("{}{}\n", kPrefix, hex_); }

std::vector<uint32_t> MarkKey::Numbers(const std::string& purpose, size_t count) const {
  std::vector<uint32_t> numbers;
  for (int block = 0; numbers.size() < count; ++block) {
    const std::string digits = Sha256::Of(fmt::format("{} {} {}", hex_, purpose, block));
    for (size_t at = 0; at < digits.size() && numbers.size() < count; at += kDigitsOfNumber)
      std::from_chars(&digits[at], digits.data() + at + kDigitsOfNumber, numbers.emplace_back(),
                      16);
  }
  return numbers;
}

std::vector<int8_t> MarkKey::Signs(const std::string& purpose, size_t count) const {
  const std::vector<uint32_t> numbers = Numbers(purpose, (count + 31) / 32);
  std::vector<int8_t> signs(count);
  for (size_t i = 0; i < count; ++i) signs[i] = (numbers[i / 32] >> (i % 32) & 1) != 0 ? 1 : -1;
  return signs;
}

}  // namespace barkprint::inline watermark
