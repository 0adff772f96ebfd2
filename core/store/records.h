#pragma once

#include <map>
#include <optional>
#include <string>
#include <string_view>

#include "core/base/error.h"
#include "core/fingerprint/piece_codec.h"
#include "core/store/database.h"

// How values are stored. The readers throw kDataLoss for a damaged one.

namespace barkprint::inline store {

// A stored block fills about one page, and a candidate's stretch lies in two.
inline constexpr int64_t kBlockSeconds = 16;

// Successive pieces, without the sections that only queries use.
std::string EncodeBlock(PieceSpan pieces);
// The same in less room, for pieces of one stored block.
std::string EncodeStoredBlock(PieceSpan pieces);
// The same for a station's air, whose pieces keep their sound.
std::string EncodeAirBlock(PieceSpan pieces);

// Appends the block's pieces that are numbered `first` to `end` - 1.
void DecodeBlock(std::string_view block, int64_t first, int64_t end, Fingerprint& out,
                 PieceParts parts = PieceParts::kAll);
Fingerprint DecodeBlock(std::string_view block);

template <typename Message>
Message DecodeMessage(std::string_view bytes) {
  Message message;
  if (!message.ParseFromArray(bytes.data(), static_cast<int>(bytes.size()))) {
    throw Error(ErrorCode::kDataLoss, "a stored " + message.GetTypeName() + " is damaged");
  }
  return message;
}

template <typename Message>
std::optional<Message> FindOne(const Database& database, const std::string& key) {
  const std::optional<std::string> bytes = database.Get(key);
  return bytes ? std::optional(DecodeMessage<Message>(*bytes)) : std::nullopt;
}

// The messages whose keys start with `kind`, by the rest of their keys.
template <typename Message>
std::map<std::string, Message> ListAll(const Database& database, char kind) {
  std::map<std::string, Message> all;
  database.Scan(KeyRange::WithPrefix({kind}), [&](std::string_view key, std::string_view value) {
    all.emplace(key.substr(1), DecodeMessage<Message>(value));
    return true;
  });
  return all;
}

}  // namespace barkprint::inline store
