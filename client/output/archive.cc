#include "client/output/archive.h"

#include <fmt/core.h>

#include <istream>

#include "core/base/bytes.h"

namespace barkprint::inline output {
namespace {

constexpr int kArchiveVersion = 1;
constexpr size_t kNameBytes = 18;
constexpr int kSizeBytes = 4;
constexpr uint64_t kEndMark = 0xFFFFFFFF;
constexpr uint64_t kLongestRecord = 16 << 20;
constexpr size_t kHashDigits = 64;

std::string_view NameOf(ArchiveKind kind) {
  return kind == ArchiveKind::kBackup ? "Barkprint backup\n\x1a" : "Barkprint catalog\n";
}

std::string Number(uint64_t value) {
  std::string bytes;
  PutBigEndian(value, kSizeBytes, bytes);
  return bytes;
}

}  // namespace

ArchiveWriter::ArchiveWriter(DraftFile& file, ArchiveKind kind) : file_(file) {
  Write(NameOf(kind));
  Write(Number(kArchiveVersion));
}

void ArchiveWriter::Write(std::string_view bytes) {
  hash_.Add(bytes);
  file_.Write(bytes);
}

void ArchiveWriter::Add(const google::protobuf::Message& message) {
  const std::string bytes = message.SerializeAsString();
  Write(Number(bytes.size()));
  Write(bytes);
}

void ArchiveWriter::Commit() {
  Write(Number(kEndMark));
  file_.Write(hash_.Hex());
  file_.Commit();
}

ArchiveReader::ArchiveReader(std::istream& input, std::string name, ArchiveKind kind)
    : input_(input), name_(std::move(name)) {
  std::string head(kNameBytes, '\0');
  input_.read(head.data(), kNameBytes);
  hash_.Add(head);
  if (head != NameOf(kind)) {
    if (head == NameOf(ArchiveKind::kBackup)) Refuse("is a backup: use barkprint backup restore");
    if (head == NameOf(ArchiveKind::kCatalog)) Refuse("is a catalog: use barkprint import");
    Refuse(kind == ArchiveKind::kBackup ? "is no Barkprint backup" : "is no Barkprint catalog");
  }
  const uint64_t version = ByteReader(Read(kSizeBytes)).BigEndian(kSizeBytes);
  if (version != kArchiveVersion) {
    Refuse(fmt::format("has format {}, and this Barkprint reads format {}: upgrade Barkprint",
                       version, kArchiveVersion));
  }
}

void ArchiveReader::Refuse(const std::string& cause) const {
  throw InvalidInput(name_ + " " + cause);
}

std::string ArchiveReader::Read(size_t size) {
  std::string bytes(size, '\0');
  if (!input_.read(bytes.data(), static_cast<std::streamsize>(size))) Refuse("is cut short");
  hash_.Add(bytes);
  return bytes;
}

bool ArchiveReader::Next(google::protobuf::Message& message) {
  const uint64_t size = ByteReader(Read(kSizeBytes)).BigEndian(kSizeBytes);
  if (size == kEndMark) {
    const std::string hash = hash_.Hex();
    if (Read(kHashDigits) != hash) Refuse("is damaged: its checksum is wrong");
    if (input_.peek() != std::istream::traits_type::eof()) Refuse("goes on after its end");
    return false;
  }
  const google::protobuf::LogSilencer quiet;
  if (size > kLongestRecord || !message.ParseFromString(Read(size)))
    Refuse("is damaged: a record is malformed");
  return true;
}

}  // namespace barkprint::inline output
