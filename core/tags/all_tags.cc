#include "core/tags/all_tags.h"

#include <fmt/format.h>
#include <taglib/fileref.h>
#include <taglib/tiostream.h>
#include <taglib/tpropertymap.h>

#include <algorithm>
#include <array>

#include "core/base/error.h"
#include "core/base/text.h"
#include "core/tags/code_page.h"
#include "core/tags/mp4_items.h"

namespace barkprint::inline tags {
namespace {

#if TAGLIB_MAJOR_VERSION >= 2
using Offset = TagLib::offset_t;
using Start = TagLib::offset_t;
#else
using Offset = long;  // NOLINT(google-runtime-int)
using Start = size_t;
#endif

constexpr int64_t kMostBytesRead = 64 << 20;  // Tags hold pictures, and may claim any size.
constexpr size_t kMostValues = 100;

// Our key, and TagLib's.
constexpr std::array<std::pair<const char*, const char*>, 6> kProperties = {{
    {"title", "TITLE"},
    {"artist", "ARTIST"},
    {"album", "ALBUM"},
    {"composer", "COMPOSER"},
    {"label", "LABEL"},
    {"isrc", "ISRC"},
}};

class ReadOnlyStream final : public TagLib::IOStream {
 public:
  explicit ReadOnlyStream(ByteSource& source) : source_(source) {}

  TagLib::FileName name() const override { return ""; }
  bool readOnly() const override { return true; }
  bool isOpen() const override { return true; }
  Offset length() override { return source_.size().value_or(0); }
  Offset tell() const override { return position_; }

  void seek(Offset offset, Position from) override {
    if (from != Beginning) offset += from == Current ? position_ : length();
    position_ = std::max<Offset>(0, offset);
  }

  // A file that cannot be read seems to end. Its audio has been read, and has told of that.
  TagLib::ByteVector readBlock(size_t count) override {
    if (position_ >= length()) return {};
    try {
      source_.Seek(position_);
      const std::string_view bytes = source_.Peek(std::min<size_t>(count, budget_));
      position_ += std::ssize(bytes);
      budget_ -= std::ssize(bytes);
      return {bytes.data(), static_cast<unsigned>(bytes.size())};
    } catch (const Error&) {
      return {};
    }
  }

  void writeBlock(const TagLib::ByteVector& /*data*/) override {}
  void insert(const TagLib::ByteVector& /*data*/, Start /*start*/, size_t /*replace*/) override {}
  void removeBlock(Start /*start*/, size_t /*length*/) override {}
  void truncate(Offset /*length*/) override {}

 private:
  ByteSource& source_;
  Offset position_ = 0;
  int64_t budget_ = kMostBytesRead;
};

TagValues ReadWithTagLib(ByteSource& source) {
  ReadOnlyStream stream(source);
  const TagLib::FileRef file(&stream, /*readAudioProperties=*/false);
  if (file.isNull()) return {};
  const TagLib::PropertyMap properties = file.file()->properties();
  TagValues values;
  for (const auto& [key, name] : kProperties) {
    if (!properties.contains(name)) continue;
    for (const TagLib::String& value : properties[name])
      values[key].push_back(value.to8Bit(/*unicode=*/true));
  }
  return values;
}

std::vector<std::string> Distinct(const std::vector<std::string>& values) {
  std::vector<std::string> distinct;
  for (const std::string& value : values) {
    const std::string text = WithoutMisreadUtf8(ToUtf8(Trim(value)));
    if (!text.empty() && distinct.size() < kMostValues && std::ranges::count(distinct, text) == 0)
      distinct.push_back(text);
  }
  return distinct;
}

}  // namespace

Tags WithAllValues(Tags tags, ByteSource& source) {
  for (auto& [key, text] : tags) text = WithoutMisreadUtf8(text);
  if (tags.empty()) return tags;
  // TagLib keeps only the first of an MP4 file's items of one name.
  TagValues all = ReadMp4Items(source);
  all.merge(ReadWithTagLib(source));
  for (const auto& [key, found] : all) {
    const std::vector<std::string> values = Distinct(found);
    const std::string known = tags.contains(key) ? tags.at(key) : "";
    if (values.size() > 1 && known != fmt::format("{}", fmt::join(values, ";")))
      tags[key] = fmt::format("{}", fmt::join(values, "; "));
  }
  return tags;
}

void CompleteTags(ByteSource& source, const std::string& path) {
  ReadOnlyStream stream(source);
  const TagLib::FileRef from(&stream, /*readAudioProperties=*/false);
  const TagLib::FileRef to(path.c_str(), /*readAudioProperties=*/false);
  if (from.isNull() || to.isNull()) return;
  TagLib::PropertyMap tags = to.file()->properties();
  bool changed = false;
  for (const auto& [name, values] : from.file()->properties()) {
    changed = changed || !tags.contains(name) || tags[name] != values;
    tags.replace(name, values);
  }
  if (!changed) return;
  to.file()->setProperties(tags);
  if (!to.file()->save()) throw Error(ErrorCode::kFailedPrecondition, "cannot write the tags");
}

}  // namespace barkprint::inline tags
