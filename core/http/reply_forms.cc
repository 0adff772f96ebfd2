#include "core/http/reply_forms.h"
#include "core/base/text.h"

#include <fmt/core.h>
#include <uriparser/Uri.h>
#include <zlib.h>

#include <regex>

namespace barkprint::inline http {

void Compress(const HttpRequest& request, HttpReply& reply) {
  constexpr size_t kLeastBytes = 2000;
  constexpr int kGzipWindow = 31;
  z_stream packer{};
  if (reply.body.size() < kLeastBytes ||
      request.Header("accept-encoding").find("gzip") == std::string::npos ||
      deflateInit2(&packer, Z_BEST_SPEED, Z_DEFLATED, kGzipWindow, 8, Z_DEFAULT_STRATEGY) != Z_OK)
    return;
  std::string packed(deflateBound(&packer, reply.body.size()), '\0');
  packer.next_in = reinterpret_cast<Bytef*>(reply.body.data());
  packer.avail_in = reply.body.size();
  packer.next_out = reinterpret_cast<Bytef*>(packed.data());
  packer.avail_out = packed.size();
  if (deflate(&packer, Z_FINISH) == Z_STREAM_END) {
    reply.body = packed.substr(0, packer.total_out);
    reply.headers["Content-Encoding"] = "gzip";
  }
  deflateEnd(&packer);
}

std::string Attachment(const std::string& name, const std::string& extension) {
  constexpr size_t kLongestName = 150;
  std::string safe(CutUtf8(Printable(name), kLongestName));
  std::erase_if(safe, [](char letter) {
    return std::string_view("/\\:*?\"<>|").find(letter) != std::string_view::npos;
  });
  safe += extension;
  std::string escaped(3 * safe.size() + 1, '\0');
  escaped.resize(uriEscapeA(safe.c_str(), escaped.data(), URI_FALSE, URI_FALSE) - escaped.data());
  return "attachment; filename*=UTF-8''" + escaped;
}

ByteSpan ChooseRange(const HttpRequest& request, HttpReply& reply) {
  static const std::regex kOneRange(R"(bytes=(?:(\d{1,18})-(\d{1,18})?|-(\d{1,18})))");
  if (!reply.stream) return {};
  if (!reply.stream_bytes) {
    reply.headers["Transfer-Encoding"] = "chunked";
    return {};
  }
  const int64_t size = *reply.stream_bytes;
  int64_t first = 0;
  int64_t end = size;
  const std::string asked = request.Header("range");
  if (std::smatch part; std::regex_match(asked, part, kOneRange)) {
    first =
        part[1].matched ? std::stoll(part[1]) : size - std::min<int64_t>(size, std::stoll(part[3]));
    if (part[2].matched) end = std::min<int64_t>(size, std::stoll(part[2]) + 1);
    if (first >= end) {
      reply = {.status = 416, .headers = {{"Content-Range", fmt::format("bytes */{}", size)}}};
      return {};
    }
    reply.status = 206;
    reply.headers["Content-Range"] = fmt::format("bytes {}-{}/{}", first, end - 1, size);
  }
  reply.headers["Accept-Ranges"] = "bytes";
  reply.headers["Content-Length"] = std::to_string(end - first);
  return {first, end - first};
}

}  // namespace barkprint::inline http
