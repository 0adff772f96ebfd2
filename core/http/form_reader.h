#pragma once

#include <functional>
#include <string>

#include "core/http/message.h"

namespace barkprint::inline http {

// Reads a body of multipart/form-data, by RFC 7578, as it arrives. Methods throw kInvalidInput.
class FormReader {
 public:
  struct Part {
    std::string name;
    std::optional<std::string> file_name;
  };

  // Returns what takes the part's bytes.
  using PartVisitor = std::function<ChunkSink(const Part&)>;

  static bool IsForm(const std::string& content_type);

  FormReader(const std::string& content_type, PartVisitor visit);

  void Push(std::string_view bytes);
  void Finish() const;

 private:
  enum class Place { kInContent, kInHeaders, kAfterEnd };

  // Both return whether they came to the end of their part.
  bool TakeContent();
  bool TakeHeaders();

  PartVisitor visit_;
  std::string delimiter_;
  std::string waiting_ = "\r\n";  // So that the first delimiter is like the others.
  Place place_ = Place::kInContent;
  ChunkSink sink_;
};

}  // namespace barkprint::inline http
