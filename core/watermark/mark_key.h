#pragma once

#include <cstdint>
#include <string>
#include <vector>

namespace barkprint::inline watermark {

// The secret that makes a mark, and without which none can be found.
class MarkKey {
 public:
  static MarkKey Random();
  // Of a key file's text. Throws kInvalidInput, without quoting it.
  static MarkKey Parse(std::string_view text);

  std::string Text() const;

  // Each is the same for the same key and purpose, and unrelated to any other.
  std::vector<uint32_t> Numbers(const std::string& purpose, size_t count) const;
  std::vector<int8_t> Signs(const std::string& purpose, size_t count) const;  // 1 or -1.

 private:
  explicit MarkKey(std::string hex) : hex_(std::move(hex)) {}

  std::string hex_;
};

}  // namespace barkprint::inline watermark
