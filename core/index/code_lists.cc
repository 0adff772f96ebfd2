#include "core/index/code_lists.h"

#include <algorithm>

namespace barkprint::inline index {

const uint8_t* CodeLists::get_codes(size_t list) const {
  return reinterpret_cast<const uint8_t*>(lists_[list].blocks.data());
}

const CodeLists::BlockPointer* CodeLists::BlocksOf(const uint8_t* codes) {
  return reinterpret_cast<const BlockPointer*>(codes);
}

const uint8_t* CodeLists::get_single_code(size_t list, size_t offset) const {
  thread_local std::array<uint8_t, kCodeBytes> code;
  const CodeColumns& columns = lists_[list].blocks[offset / kBlockCodes]->codes;
  for (size_t byte = 0; byte < kCodeBytes; ++byte) code[byte] = columns[byte][offset % kBlockCodes];
  return code.data();
}

size_t CodeLists::add_entries(size_t list, size_t count, const int64_t* ids, const uint8_t* codes) {
  const size_t offset = list_size(list);
  resize(list, offset + count);
  update_entries(list, offset, count, ids, codes);
  return offset;
}

void CodeLists::update_entries(size_t list, size_t offset, size_t count, const int64_t* ids,
                               const uint8_t* codes) {
  for (size_t entry = offset; entry < offset + count; ++entry) {
    lists_[list].ids[entry] = *ids++;
    for (auto& column : lists_[list].blocks[entry / kBlockCodes]->codes)
      column[entry % kBlockCodes] = *codes++;
  }
}

void CodeLists::resize(size_t list, size_t size) {
  auto& [ids, blocks] = lists_[list];
  // Doubling would leave a third of the ids' memory unused.
  if (size > ids.capacity()) ids.reserve(std::max(size, ids.size() + ids.size() / 8 + kBlockCodes));
  ids.resize(size);
  const size_t needed = (size + kBlockCodes - 1) / kBlockCodes;
  while (blocks.size() < needed) blocks.push_back(std::make_unique<Block>());
  blocks.resize(needed);
}

void CodeLists::Assign(size_t list, std::vector<int64_t> ids, const std::vector<Block>& blocks) {
  lists_[list] = {std::move(ids)};
  for (const Block& block : blocks) lists_[list].blocks.push_back(std::make_unique<Block>(block));
}

size_t CodeLists::RemoveIf(size_t list, const std::function<bool(int64_t)>& gone) {
  const std::vector<int64_t>& ids = lists_[list].ids;
  const size_t before = ids.size();
  size_t size = before;
  for (size_t entry = size; entry-- > 0;) {
    if (!gone(ids[entry])) continue;
    --size;
    update_entry(list, entry, ids[size], get_single_code(list, size));
  }
  resize(list, size);
  return before - size;
}

}  // namespace barkprint::inline index
