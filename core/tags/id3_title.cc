#include "core/tags/id3_title.h"

#include <taglib/id3v2header.h>
#include <taglib/id3v2tag.h>

#include "core/audio/stream_title.h"
#include "core/tags/code_page.h"

namespace barkprint::inline tags {
namespace {

constexpr size_t kHeaderBytes = 10;

TagLib::ByteVector VectorOf(std::string_view bytes) {
  return {bytes.data(), static_cast<unsigned>(bytes.size())};
}

// TagLib itself reads a tag only from a file of audio.
class LooseTag final : public TagLib::ID3v2::Tag {
 public:
  explicit LooseTag(std::string_view bytes) {
    header()->setData(VectorOf(bytes.substr(0, kHeaderBytes)));
    parse(VectorOf(bytes.substr(kHeaderBytes)));
  }
};

}  // namespace

size_t Id3Size(std::string_view bytes) {
  if (bytes.size() < kHeaderBytes || !bytes.starts_with("ID3")) return 0;
  return TagLib::ID3v2::Header(VectorOf(bytes.substr(0, kHeaderBytes))).completeTagSize();
}

std::string TitleOfId3(std::string_view tag) {
  if (Id3Size(tag) <= kHeaderBytes + kHeaderBytes || Id3Size(tag) > tag.size()) return "";
  const LooseTag parsed(tag);
  return WithoutMisreadUtf8(StreamTitleOf(parsed.artist().to8Bit(/*unicode=*/true),
                                          parsed.title().to8Bit(/*unicode=*/true)));
}

}  // namespace barkprint::inline tags
