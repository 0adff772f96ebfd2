#pragma once

#include <cstdint>
#include <string>
#include <string_view>

namespace barkprint {

// The whole of a file, or its first `most_bytes`. Throws kNotFound with the path and the cause.
std::string ReadFile(const std::string& path, size_t most_bytes = SIZE_MAX);

struct DecodedText {
  std::string text;       // UTF-8, with every line ending as "\n".
  bool is_guess = false;  // It was in no Unicode encoding, and was read as Windows-1252.
};

// Whether text that was read as Windows-1252 has words of nothing but accented letters and signs,
// as Cyrillic, Greek and East Asian text then does. The libraries' detectors need far more text
// than a tag or a few cells hold.
bool LooksMisread(std::string_view text);

// Throws kInvalidInput for a name that is neither empty nor that of a code page.
void CheckCodePage(const std::string& name);

// Reads UTF-8, UTF-16 and UTF-32, and else `code_page`, such as CP1251. Without one it takes
// Windows-1252, as Excel saves it, and throws kInvalidInput with a line that then looks misread.
DecodedText DecodeTextFile(std::string_view bytes, const std::string& code_page = "");

}  // namespace barkprint
