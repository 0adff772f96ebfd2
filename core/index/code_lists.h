#pragma once

#include <faiss/invlists/InvertedLists.h>

#include <functional>
#include <memory>
#include <vector>

#include "core/index/index_kernels.h"

namespace barkprint::inline index {

// FAISS's inverted lists, with the codes in the layout that the vector kernel reads: blocks of
// kBlockCodes, byte by byte. Blocks have one size, so growing leaves no holes in the heap.
class CodeLists final : public faiss::InvertedLists {
 public:
  struct alignas(64) Block {
    CodeColumns codes;
  };
  using BlockPointer = std::unique_ptr<Block>;

  explicit CodeLists(size_t count) : InvertedLists(count, kCodeBytes), lists_(count) {}

  size_t list_size(size_t list) const override { return lists_[list].ids.size(); }
  const int64_t* get_ids(size_t list) const override { return lists_[list].ids.data(); }
  // As with FAISS's own BlockInvertedLists, only a scanner that knows the layout can read these.
  const uint8_t* get_codes(size_t list) const override;
  static const BlockPointer* BlocksOf(const uint8_t* codes);
  // In FAISS's usual layout. Valid until this thread's next call.
  const uint8_t* get_single_code(size_t list, size_t offset) const override;

  size_t add_entries(size_t list, size_t count, const int64_t* ids, const uint8_t* codes) override;
  void update_entries(size_t list, size_t offset, size_t count, const int64_t* ids,
                      const uint8_t* codes) override;
  void resize(size_t list, size_t size) override;

  // Replaces a whole list.
  void Assign(size_t list, std::vector<int64_t> ids, const std::vector<Block>& blocks);

  // Returns how many entries it removed. Unlike FAISS's remove_ids, it takes one list at a time.
  size_t RemoveIf(size_t list, const std::function<bool(int64_t id)>& gone);

 private:
  struct List {
    std::vector<int64_t> ids;
    std::vector<BlockPointer> blocks;
  };

  std::vector<List> lists_;
};

}  // namespace barkprint::inline index
