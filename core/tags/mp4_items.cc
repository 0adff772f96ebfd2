#include "core/tags/mp4_items.h"

#include <algorithm>
#include <array>
#include <optional>

#include "core/base/bytes.h"

namespace barkprint::inline tags {
namespace {

constexpr int64_t kBoxHeaderBytes = 8;
constexpr int64_t kLongHeaderBytes = 16;
constexpr size_t kMostBoxes = 1000;
constexpr int64_t kLongestText = 4096;
constexpr std::string_view kUtf8Text{"\0\0\0\1", 4};  // A data box's type, before its locale.

constexpr std::array<std::pair<const char*, std::string_view>, 4> kItems = {
    {{"title", "\251nam"}, {"artist", "\251ART"}, {"album", "\251alb"}, {"composer", "\251wrt"}}};

struct Box {
  std::string type;
  int64_t first = 0;  // Of its content.
  int64_t end = 0;
};

std::string_view BytesAt(ByteSource& source, int64_t position, int64_t count) {
  source.Seek(position);
  return source.Peek(count);
}

std::vector<Box> BoxesIn(ByteSource& source, const Box& parent) {
  std::vector<Box> boxes;
  for (int64_t at = parent.first;
       parent.end - at >= kLongHeaderBytes && boxes.size() < kMostBoxes;) {
    ByteReader header(BytesAt(source, at, kLongHeaderBytes));
    uint64_t size = header.BigEndian(4);
    Box box{std::string(header.Take(4)), at + (size == 1 ? kLongHeaderBytes : kBoxHeaderBytes)};
    if (size == 1) size = header.BigEndian(8);
    if (size < static_cast<uint64_t>(box.first - at) ||
        size > static_cast<uint64_t>(parent.end - at))
      break;
    at = box.end = at + static_cast<int64_t>(size);
    boxes.push_back(std::move(box));
  }
  return boxes;
}

std::optional<Box> ItemList(ByteSource& source) {
  Box box{.end = source.size().value_or(0)};
  if (!BytesAt(source, 0, kBoxHeaderBytes).ends_with("ftyp")) return std::nullopt;
  for (const std::string_view type : {"moov", "udta", "meta", "ilst"}) {
    const std::vector<Box> boxes = BoxesIn(source, box);
    const auto found = std::ranges::find(boxes, type, &Box::type);
    if (found == boxes.end()) return std::nullopt;
    box = *found;
    if (type == "meta") box.first += 4;  // Its version and flags.
  }
  return box;
}

}  // namespace

TagValues ReadMp4Items(ByteSource& source) {
  const std::optional<Box> list = ItemList(source);
  if (!list) return {};
  TagValues values;
  for (const Box& item : BoxesIn(source, *list)) {
    const auto* known =
        std::ranges::find(kItems, item.type, [](const auto& one) { return one.second; });
    if (known == kItems.end()) continue;
    for (const Box& data : BoxesIn(source, item)) {
      const std::string_view bytes =
          BytesAt(source, data.first, std::min(data.end - data.first, kLongestText));
      if (data.type == "data" && bytes.size() > kBoxHeaderBytes && bytes.starts_with(kUtf8Text))
        values[known->first].emplace_back(bytes.substr(kBoxHeaderBytes));
    }
  }
  return values;
}

}  // namespace barkprint::inline tags
