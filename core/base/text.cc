#include "core/base/text.h"

#include <fmt/core.h>
#include <unicode/bytestream.h>
#include <unicode/casemap.h>
#include <unicode/coll.h>
#include <unicode/normalizer2.h>
#include <unicode/uchar.h>
#include <unicode/ucnv.h>
#include <unicode/utf8.h>

#include <algorithm>
#include <memory>

#include "core/base/error.h"

namespace barkprint {
namespace {

constexpr const char* kWestern = "windows-1252";

void CheckIcu(UErrorCode status) {
  if (U_FAILURE(status) != 0)
    throw Error(ErrorCode::kInternal, std::string("ICU failed: ") + u_errorName(status));
}

bool IsPlainAscii(std::string_view text) {
  return std::ranges::all_of(text, [](char byte) { return byte >= ' ' && byte <= '~'; });
}

// Visits each character with its bytes. Bytes that are no UTF-8 come as a negative number.
template <typename Visit>
void ForEachCharacter(std::string_view text, const Visit& visit) {
  const auto* bytes = reinterpret_cast<const uint8_t*>(text.data());
  for (size_t next = 0; next < text.size();) {
    const size_t first = next;
    UChar32 point = 0;
    U8_NEXT(bytes, next, text.size(), point);
    visit(point, text.substr(first, next - first));
  }
}

std::string Recoded(std::string_view text, const char* from, const char* to) {
  std::string out(3 * text.size(), '\0');
  UErrorCode status = U_ZERO_ERROR;
  out.resize(
      ucnv_convert(to, from, out.data(), std::ssize(out), text.data(), std::ssize(text), &status));
  CheckIcu(status);
  return out;
}

std::string InForm(const icu::Normalizer2* (*form)(UErrorCode&), std::string_view text) {
  UErrorCode status = U_ZERO_ERROR;
  const icu::Normalizer2* normalizer = form(status);
  CheckIcu(status);
  std::string out;
  icu::StringByteSink sink(&out);
  normalizer->normalizeUTF8(0, ToUtf8(text), sink, nullptr, status);
  return out;
}

}  // namespace

bool IsUtf8(std::string_view text) {
  bool valid = true;
  ForEachCharacter(text, [&](UChar32 point, auto /*bytes*/) { valid = valid && point >= 0; });
  return valid;
}

std::string ToUtf8(std::string_view text) {
  if (IsUtf8(text)) return std::string(text);
  std::string out;
  ForEachCharacter(text, [&](UChar32 point, std::string_view bytes) {
    point < 0 ? out += Recoded(bytes, kWestern, "UTF-8") : out += bytes;
  });
  return out;
}

std::string Normalized(std::string_view text) {
  return IsPlainAscii(text) ? std::string(text) : InForm(icu::Normalizer2::getNFCInstance, text);
}

std::optional<std::string> ToWindows1252(std::string_view text) {
  std::string bytes;
  bool fits = true;
  ForEachCharacter(text, [&](UChar32 point, std::string_view character) {
    if (point >= 0 && point <= UINT8_MAX) return bytes.push_back(static_cast<char>(point));
    const std::string byte = Recoded(character, "UTF-8", kWestern);
    fits = fits && Recoded(byte, kWestern, "UTF-8") == character;
    bytes += byte;
  });
  return fits ? std::optional(bytes) : std::nullopt;
}

std::string Printable(std::string_view text) {
  if (IsPlainAscii(text)) return std::string(text);
  std::string out;
  ForEachCharacter(ToUtf8(text), [&](UChar32 point, std::string_view bytes) {
    if (u_isISOControl(point) != 0) {
      out += fmt::format("\\x{:02x}", point);
    } else if ((point >= 0x2028 && point <= 0x202E) || (point >= 0x2066 && point <= 0x2069) ||
               point == 0xFFFE || point == 0xFFFF) {
      out += fmt::format("\\u{:04x}", point);
    } else {
      out += bytes;
    }
  });
  return out;
}

int DisplayWidth(std::string_view text) {
  int width = 0;
  ForEachCharacter(text, [&](UChar32 point, auto /*bytes*/) {
    if ((U_GET_GC_MASK(point) & (U_GC_MN_MASK | U_GC_ME_MASK | U_GC_CF_MASK)) != 0) return;
    const int kind = u_getIntPropertyValue(point, UCHAR_EAST_ASIAN_WIDTH);
    width += kind == U_EA_WIDE || kind == U_EA_FULLWIDTH ? 2 : 1;
  });
  return width;
}

std::string FoldCase(std::string_view text) {
  UErrorCode status = U_ZERO_ERROR;
  std::string out;
  icu::StringByteSink sink(&out);
  icu::CaseMap::utf8Fold(0, ToUtf8(text), sink, nullptr, status);
  return out;
}

std::string FoldName(std::string_view text) {
  std::string out;
  ForEachCharacter(InForm(icu::Normalizer2::getNFKCCasefoldInstance, text),
                   [&](UChar32 point, std::string_view bytes) {
                     if (u_isUWhiteSpace(point) == 0) {
                       out += bytes;
                     } else if (!out.ends_with(' ')) {
                       out += ' ';
                     }
                   });
  return std::string(Trim(out));
}

std::string FoldWords(std::string_view text) {
  std::string out;
  ForEachCharacter(InForm(icu::Normalizer2::getNFDInstance, FoldName(text)),
                   [&](UChar32 point, std::string_view bytes) {
                     if (ublock_getCode(point) != UBLOCK_COMBINING_DIACRITICAL_MARKS) out += bytes;
                   });
  return out;
}

std::string SortKey(std::string_view text) {
  static const std::unique_ptr<const icu::Collator> kCollator = [] {
    UErrorCode status = U_ZERO_ERROR;
    std::unique_ptr<icu::Collator> collator(
        icu::Collator::createInstance("und-u-kn-ks-level1", status));
    CheckIcu(status);
    return collator;
  }();
  const auto wide = icu::UnicodeString::fromUTF8(text);
  std::string key(kCollator->getSortKey(wide, nullptr, 0), '\0');
  kCollator->getSortKey(wide, reinterpret_cast<uint8_t*>(key.data()), std::ssize(key));
  key.pop_back();
  return key;
}

std::string_view CutUtf8(std::string_view text, size_t bytes) {
  while (bytes > 0 && bytes < text.size() && U8_IS_TRAIL(text[bytes])) --bytes;
  return text.substr(0, bytes);
}

std::string_view Trim(std::string_view text) {
  static constexpr std::string_view kSpace = " \t\r\n";
  text.remove_prefix(std::min(text.find_first_not_of(kSpace), text.size()));
  return text.substr(0, text.find_last_not_of(kSpace) + 1);
}

std::string EnumWord(std::string_view name) { return FoldCase(name.substr(name.find('_') + 1)); }

std::string ToHex(std::string_view bytes) {
  std::string out;
  for (const char byte : bytes) out += fmt::format("{:02x}", static_cast<uint8_t>(byte));
  return out;
}

std::string JoinWarnings(const std::string& first, const std::string& second) {
  return first + (first.empty() || second.empty() ? "" : "; ") + second;
}

}  // namespace barkprint
