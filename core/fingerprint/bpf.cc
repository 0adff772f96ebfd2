#include "core/fingerprint/bpf.h"

#include <fmt/core.h>

#include <optional>
#include <utility>

#include "core/base/bytes.h"
#include "core/fingerprint/checksum.h"
#include "core/fingerprint/piece_codec.h"

namespace barkprint {
namespace {

enum Record : uint8_t { kPiece = 1, kDetails = 2, kEnd = 3 };

constexpr std::string_view kMagic = "BPF\x1a";
constexpr int kVersionBytes = 2;
constexpr int kChecksumBytes = 4;
constexpr size_t kLongestLength = 3;  // Bytes of a record's length: records stay under 2 MiB.

void PutRecord(Record record, std::string_view body, std::string& out) {
  out.push_back(static_cast<char>(record));
  PutSized(body, out);
}

Error Malformed(std::string_view cause) {
  return InvalidInput(fmt::format("malformed fingerprint: {}", cause));
}

// The size of the record at the front of `bytes`, if all of it is there.
size_t WholeRecordSize(std::string_view bytes) {
  for (size_t last = 1; last < bytes.size(); ++last) {
    if (last > kLongestLength) throw Malformed("a record is too long");
    if ((bytes[last] & 0x80) != 0) continue;
    const size_t size = last + 1 + ByteReader(bytes.substr(1)).Varint();
    return size <= bytes.size() ? size : 0;
  }
  return 0;
}

AudioDetails DecodeDetails(std::string_view body) {
  AudioDetails details;
  for (ByteReader reader(body); !reader.empty();) {
    const std::string key(reader.Sized());
    details[key] = reader.Sized();
  }
  return details;
}

}  // namespace

bool IsBpf(std::string_view head) { return head.starts_with(kMagic); }

BpfWriter::BpfWriter() : bytes_(kMagic) {
  PutBigEndian(kFingerprintVersion, kVersionBytes, bytes_);
}

void BpfWriter::Add(const Piece& piece) { AddEncoded(EncodePiece(piece)); }

void BpfWriter::AddEncoded(std::string_view piece) { PutRecord(kPiece, piece, bytes_); }

void BpfWriter::Finish(const AudioDetails& details) {
  std::string body;
  for (const auto& [key, value] : details) {
    PutSized(key, body);
    PutSized(value, body);
  }
  PutRecord(kDetails, body, bytes_);
  body.clear();
  PutBigEndian(Checksum(checksum_, bytes_), kChecksumBytes, body);
  PutRecord(kEnd, body, bytes_);
}

std::string BpfWriter::Take() {
  checksum_ = Checksum(checksum_, bytes_);
  return std::exchange(bytes_, {});
}

void BpfReader::Push(std::string_view bytes) {
  pending_ += bytes;
  std::string_view rest = pending_;
  while (!rest.empty()) {
    if (ended_) throw Malformed("bytes follow its end");
    const size_t used = started_ ? ReadRecord(rest) : ReadHeader(rest);
    if (used == 0) break;
    checksum_ = Checksum(checksum_, rest.substr(0, used));
    rest.remove_prefix(used);
  }
  pending_.erase(0, pending_.size() - rest.size());
}

size_t BpfReader::ReadHeader(std::string_view bytes) {
  if (bytes.size() < kMagic.size() + kVersionBytes) return 0;
  if (!IsBpf(bytes)) throw Malformed("it does not start as a .bpf file does");
  const uint64_t version = ByteReader(bytes.substr(kMagic.size())).BigEndian(kVersionBytes);
  if (version != kFingerprintVersion) {
    throw InvalidInput(
        fmt::format("the fingerprint has format version {}, and this Barkprint reads {}", version,
                    kFingerprintVersion));
  }
  started_ = true;
  return kMagic.size() + kVersionBytes;
}

size_t BpfReader::ReadRecord(std::string_view bytes) {
  const size_t size = WholeRecordSize(bytes);
  if (size == 0) return 0;
  std::optional<Piece> piece;
  try {
    ByteReader reader(bytes);
    const uint8_t record = reader.Byte();
    const std::string_view body = reader.Sized();
    if (record == kPiece) piece = DecodePiece(body);
    if (record == kDetails) details_ = DecodeDetails(body);
    ended_ = record == kEnd;
    if (ended_ && ByteReader(body).BigEndian(kChecksumBytes) != checksum_) {
      throw InvalidInput("its checksum is wrong, so it was damaged");
    }
  } catch (const Error& error) {
    throw Malformed(error.what());
  }
  if (piece) {
    if (piece->number < next_number_) {
      throw Malformed(fmt::format("piece {} follows piece {}", piece->number, next_number_ - 1));
    }
    next_number_ = piece->number + 1;
    sink_(std::move(*piece));
  }
  return size;
}

const AudioDetails& BpfReader::Finish() const {
  if (!ended_) throw Malformed("it is cut off");
  return details_;
}

}  // namespace barkprint
