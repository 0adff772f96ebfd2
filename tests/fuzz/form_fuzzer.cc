#include <cstdint>
#include <cstdlib>

#include "core/base/error.h"
#include "core/http/form_reader.h"

namespace {

std::string PartsOf(std::string_view body, size_t step) {
  std::string parts;
  try {
    barkprint::FormReader reader("multipart/form-data; boundary=b", [&](const auto& part) {
      parts += "\n" + part.name + "\n";
      return [&](std::string_view bytes) { parts += bytes; };
    });
    for (size_t at = 0; at < body.size(); at += step) reader.Push(body.substr(at, step));
    reader.Finish();
  } catch (const barkprint::Error&) {
    return "refused";
  }
  return parts;
}

}  // namespace

// A form gives the same parts or an Error, however its bytes arrive.
extern "C" int LLVMFuzzerTestOneInput(const uint8_t* data, size_t size) {
  const std::string body =
      "--b\r\nContent-Disposition: form-data; " +
      std::string(reinterpret_cast<const char*>(data), std::min<size_t>(size, 2000)) + "\r\n--b--";
  if (PartsOf(body, 3) != PartsOf(body, body.size())) std::abort();
  return 0;
}
