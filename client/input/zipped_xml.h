#pragma once

#include <functional>
#include <memory>
#include <string>
#include <string_view>

struct zip;

namespace barkprint::inline input {

// A ZIP archive of XML files, which are read as they unpack. Methods throw kInvalidInput, also once
// more than kMostUnpackedBytes were unpacked in all.
class ZippedXml {
 public:
  // Names come without their prefixes.
  struct Element {
    std::string_view name;
    const char** attributes;

    std::string operator[](std::string_view attribute) const;  // Empty if it has none.
  };

  struct Visitor {
    std::function<void(const Element&)> open;
    // Gets the text since the last tag, and returns whether to go on.
    std::function<bool(std::string_view name, const std::string& text)> close;
  };

  // `bytes` must outlive it.
  explicit ZippedXml(std::string_view bytes);

  // Returns false if there is no such file.
  bool Read(const std::string& path, const Visitor& visitor);

 private:
  std::unique_ptr<zip, void (*)(zip*)> archive_;
  size_t unpacked_ = 0;
};

}  // namespace barkprint::inline input
