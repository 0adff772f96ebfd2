#include "core/base/text_file.h"

#include <fmt/core.h>
#include <iconv.h>
#include <unicode/regex.h>
#include <unicode/ucsdet.h>

#include <algorithm>
#include <array>
#include <cerrno>
#include <cstdio>
#include <memory>
#include <sstream>
#include <system_error>

#include "core/base/error.h"
#include "core/base/text.h"

namespace barkprint {
namespace {

// The name of the Unicode encoding with wide units that `bytes` are in, or nothing.
std::string WideEncoding(std::string_view bytes) {
  constexpr int kMoreThanAnyBytesGet = 20;
  constexpr size_t kEnoughBytes = 1000;
  UErrorCode status = U_ZERO_ERROR;
  const icu::LocalUCharsetDetectorPointer detector(ucsdet_open(&status));
  ucsdet_setText(detector.getAlias(), bytes.data(), std::min(bytes.size(), kEnoughBytes), &status);
  int count = 0;
  const UCharsetMatch** matches = ucsdet_detectAll(detector.getAlias(), &count, &status);
  for (int i = 0; i < count && ucsdet_getConfidence(matches[i], &status) > kMoreThanAnyBytesGet;
       ++i) {
    std::string name = ucsdet_getName(matches[i], &status);
    if (name.starts_with("UTF-32") && bytes.size() % 4 != 0) continue;
    return name.starts_with("UTF-16") || name.starts_with("UTF-32") ? name : "";
  }
  return "";
}

void CheckWestern(const std::string& bytes) {
  std::istringstream lines(bytes);
  int number = 1;
  for (std::string line; std::getline(lines, line); ++number) {
    if (IsUtf8(line) || !LooksMisread(ToUtf8(line))) continue;
    throw InvalidInput(
        fmt::format("line {} is in a code page that the file does not name: save it as UTF-8, or "
                    "give --encoding, such as CP1251, CP932, GBK or CP949",
                    number));
  }
}

std::string Converted(std::string bytes, const char* encoding) {
  iconv_t converter = iconv_open("UTF-8", encoding);
  if (reinterpret_cast<intptr_t>(converter) == -1) {
    throw InvalidInput(fmt::format("this system cannot read {}: save the file as UTF-8", encoding));
  }
  std::string text(bytes.size() * 4, '\0');
  char* in = bytes.data();
  char* out = text.data();
  size_t in_left = bytes.size();
  size_t out_left = text.size();
  iconv(converter, &in, &in_left, &out, &out_left);
  iconv_close(converter);
  if (in_left > 0)
    throw InvalidInput(fmt::format("the file is neither UTF-8 nor valid {}", encoding));
  text.resize(text.size() - out_left);
  return text;
}

}  // namespace

std::string ReadFile(const std::string& path, size_t most_bytes) {
  const std::unique_ptr<FILE, int (*)(FILE*)> file(std::fopen(path.c_str(), "rbe"), std::fclose);
  std::string bytes;
  std::array<char, 1 << 14> buffer{};
  while (file && bytes.size() < most_bytes && std::feof(file.get()) == 0 &&
         std::ferror(file.get()) == 0) {
    bytes.append(buffer.data(),
                 std::fread(buffer.data(), 1, std::min(buffer.size(), most_bytes - bytes.size()),
                            file.get()));
  }
  if (!file || std::ferror(file.get()) != 0) {
    throw Error(ErrorCode::kNotFound,
                fmt::format("cannot read {}: {}", path, std::generic_category().message(errno)));
  }
  return bytes;
}

bool LooksMisread(std::string_view text) {
  UErrorCode status = U_ZERO_ERROR;
  const auto wide = icu::UnicodeString::fromUTF8(text);
  icu::RegexMatcher foreign(uR"([^\p{ASCII}‘’“”–—…«»\u00A0]{4}|^[^\p{ASCII}‘’“”–—…«»\u00A0]{2,}$)",
                            wide, 0, status);
  return foreign.find() != 0;
}

void CheckCodePage(const std::string& name) {
  UErrorCode status = U_ZERO_ERROR;
  if (!name.empty()) ucnv_close(ucnv_open(name.c_str(), &status));
  if (U_FAILURE(status) != 0)
    throw InvalidInput("there is no code page \"" + Printable(name) + "\"");
}

DecodedText DecodeTextFile(std::string_view bytes, const std::string& code_page) {
  std::string encoding = WideEncoding(bytes);
  const bool legacy = encoding.empty() && !IsUtf8(bytes);
  if (legacy) encoding = code_page;
  DecodedText decoded{.is_guess = legacy && code_page.empty()};
  if (decoded.is_guess) CheckWestern(std::string(bytes));
  const std::string text =
      encoding.empty() ? ToUtf8(bytes) : Converted(std::string(bytes), encoding.c_str());
  size_t i = 0;
  while (text.compare(i, 3, "\xEF\xBB\xBF") == 0) i += 3;
  for (; i < text.size(); ++i) {
    if (text[i] == '\r' && text[i + 1] == '\n') continue;
    decoded.text.push_back(text[i] == '\r' ? '\n' : text[i]);
  }
  return decoded;
}

}  // namespace barkprint
