#include "core/base/text_file.h"

#include <fmt/core.h>
#include <iconv.h>

#include <algorithm>
#include <array>
#include <cerrno>
#include <cstdio>
#include <memory>
#include <system_error>

#include "core/base/error.h"
#include "core/base/text.h"

namespace barkprint {
namespace {

using std::string_view_literals::operator""sv;

// The Unicode encoding with wide units that `bytes` are in, or null.
const char* WideEncoding(std::string_view bytes) {
  if (bytes.starts_with("\xFF\xFE\0\0"sv)) return "UTF-32LE";
  if (bytes.starts_with("\0\0\xFE\xFF"sv)) return "UTF-32BE";
  if (bytes.starts_with("\xFF\xFE")) return "UTF-16LE";
  if (bytes.starts_with("\xFE\xFF")) return "UTF-16BE";
  // Without a mark, the zero halves of ASCII characters show it.
  std::array<size_t, 2> zeros{};
  for (size_t i = 0; i < bytes.size(); ++i) zeros[i % 2] += static_cast<size_t>(bytes[i] == '\0');
  if (std::max(zeros[0], zeros[1]) * 8 <= bytes.size()) return nullptr;
  return zeros[1] > zeros[0] ? "UTF-16LE" : "UTF-16BE";
}

// Western text has an accented letter here and there. Other scripts have hardly anything else.
void CheckWestern(std::string_view bytes) {
  constexpr size_t kStretch = 6;
  constexpr int64_t kMostAccents = 3;
  for (size_t at = 0; at < bytes.size(); ++at) {
    const std::string_view stretch = bytes.substr(at, kStretch);
    if (std::ranges::count_if(stretch, [](char byte) { return (byte & 0x80) != 0; }) <=
        kMostAccents)
      continue;
    const size_t start = bytes.find_last_of("\r\n", at) + 1;
    if (IsUtf8(bytes.substr(start, bytes.find_first_of("\r\n", at + kStretch) - start))) continue;
    throw InvalidInput(fmt::format(
        "line {} is in a code page that the file does not name: save it as UTF-8, or give "
        "--encoding, such as CP1251, CP932, GBK or CP949",
        1 + std::ranges::count(bytes.substr(0, at + kStretch / 2), '\n')));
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

DecodedText DecodeTextFile(std::string_view bytes, const std::string& code_page) {
  const char* encoding = WideEncoding(bytes);
  const bool legacy = encoding == nullptr && !IsUtf8(bytes);
  if (legacy && !code_page.empty()) encoding = code_page.c_str();
  DecodedText decoded{.is_guess = legacy && code_page.empty()};
  if (decoded.is_guess) CheckWestern(bytes);
  const std::string text =
      encoding != nullptr ? Converted(std::string(bytes), encoding) : ToUtf8(bytes);
  size_t i = 0;
  while (text.compare(i, 3, "\xEF\xBB\xBF") == 0) i += 3;
  for (; i < text.size(); ++i) {
    if (text[i] == '\r' && text[i + 1] == '\n') continue;
    decoded.text.push_back(text[i] == '\r' ? '\n' : text[i]);
  }
  return decoded;
}

}  // namespace barkprint
