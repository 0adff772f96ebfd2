#include "core/http/form_reader.h"

// clang-format off
#include <cstdint>  // Boost 1.83's header uses it, and does not include it.
#include <boost/beast/http/rfc7230.hpp>
// clang-format on

#include "core/base/error.h"
#include "core/base/text.h"

namespace barkprint::inline http {
namespace {

constexpr size_t kMostPartHeaderBytes = 8192;

// As in `form-data; name="title"`.
std::optional<std::string> ParameterOf(const std::string& header, const char* name) {
  const std::string list = header.substr(std::min(header.find(';'), header.size()));
  for (const auto& [key, value] : boost::beast::http::param_list(list)) {
    if (boost::beast::iequals(key, name)) return std::string(value);
  }
  return std::nullopt;
}

}  // namespace

bool FormReader::IsForm(const std::string& content_type) {
  return FoldCase(content_type).starts_with("multipart/form-data");
}

FormReader::FormReader(const std::string& content_type, PartVisitor visit)
    : visit_(std::move(visit)) {
  const std::string boundary = ParameterOf(content_type, "boundary").value_or("");
  if (boundary.empty()) throw InvalidInput("the form's Content-Type names no boundary");
  delimiter_ = "\r\n--" + boundary;
}

void FormReader::Push(std::string_view bytes) {
  if (place_ != Place::kAfterEnd) waiting_ += bytes;
  while (place_ != Place::kAfterEnd &&
         (place_ == Place::kInContent ? TakeContent() : TakeHeaders())) {
  }
}

bool FormReader::TakeContent() {
  const size_t found = waiting_.find(delimiter_);
  const bool ends = found != std::string::npos;
  const size_t sure = ends ? found : waiting_.size() - std::min(waiting_.size(), delimiter_.size());
  if (sink_ && sure > 0) sink_(std::string_view(waiting_).substr(0, sure));
  waiting_.erase(0, ends ? found + delimiter_.size() : sure);
  if (ends) place_ = Place::kInHeaders;
  return ends;
}

bool FormReader::TakeHeaders() {
  if (waiting_.starts_with("--")) {
    place_ = Place::kAfterEnd;
    return true;
  }
  const size_t end = waiting_.find("\r\n\r\n");
  if (std::min(end, waiting_.size()) > kMostPartHeaderBytes)
    throw InvalidInput("a part of the form has more than 8 KiB of headers");
  if (end == std::string::npos) return false;
  std::string disposition;
  for (size_t line = waiting_.find("\r\n"); line < end;) {
    const size_t first = line + 2;
    line = waiting_.find("\r\n", first);
    const std::string header = waiting_.substr(first, line - first);
    if (FoldCase(header).starts_with("content-disposition:")) disposition = header;
  }
  const std::optional<std::string> name = ParameterOf(disposition, "name");
  if (!name) throw InvalidInput("a part of the form has no name");
  sink_ = visit_({*name, ParameterOf(disposition, "filename")});
  waiting_.erase(0, end + 4);
  place_ = Place::kInContent;
  return true;
}

void FormReader::Finish() const {
  if (place_ != Place::kAfterEnd) throw InvalidInput("the form is cut off");
}

}  // namespace barkprint::inline http
