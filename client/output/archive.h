#pragma once

#include <google/protobuf/message.h>

#include <memory>
#include <string>

#include "core/base/draft_file.h"
#include "core/base/sha256.h"

// A file of messages: a backup, or an exported catalog. docs/formats.md gives the layout.

namespace barkprint::inline output {

enum class ArchiveKind { kBackup, kCatalog };

// The file appears whole or not at all.
class ArchiveWriter {
 public:
  // `file` must outlive the writer.
  ArchiveWriter(DraftFile& file, ArchiveKind kind);

  void Add(const google::protobuf::Message& message);
  void Commit();

 private:
  void Write(std::string_view bytes);

  DraftFile& file_;
  Sha256 hash_;
};

// Methods throw kInvalidInput, with the cause, for a file that is damaged or of another kind.
class ArchiveReader {
 public:
  // `name` is for messages. `input` must outlive the reader.
  ArchiveReader(std::istream& input, std::string name, ArchiveKind kind);

  // Returns false at the end, once the file is known to be whole.
  bool Next(google::protobuf::Message& message);

 private:
  std::string Read(size_t size);
  [[noreturn]] void Refuse(const std::string& cause) const;

  std::istream& input_;
  std::string name_;
  Sha256 hash_;
};

}  // namespace barkprint::inline output
