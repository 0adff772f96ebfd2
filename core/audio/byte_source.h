#pragma once

#include <cstdint>
#include <memory>
#include <optional>
#include <span>
#include <string>
#include <string_view>

#include "core/base/cancel.h"

namespace barkprint {

// Where encoded audio comes from. Methods throw Error. One thread at a time.
class ByteSource {
 public:
  virtual ~ByteSource() = default;

  // Waits for at least one byte. Returns 0 at the end.
  size_t Read(std::span<char> out);

  // The next `count` bytes, or all that are left, without using them up.
  std::string_view Peek(size_t count);

  // Known exactly when Seek works.
  virtual std::optional<int64_t> size() const { return std::nullopt; }
  void Seek(int64_t position);

 protected:
  // For a source that starts anew.
  void DropPeeked() { peeked_.clear(); }

 private:
  virtual size_t ReadMore(std::span<char> out) = 0;
  virtual void MoveTo(int64_t position);

  std::string peeked_;
};

// A file, a pipe, or an unnamed temporary file.
class FileSource final : public ByteSource {
 public:
  // "-" is standard input.
  static std::unique_ptr<FileSource> Open(const std::string& path, CancelCheck cancelled = {});

  // The same, with a pipe first copied to a temporary file: some formats can only be read by
  // seeking.
  static std::unique_ptr<FileSource> OpenSeekable(const std::string& path,
                                                  CancelCheck cancelled = {});

  // An empty file in TMPDIR, to Append to. It has no name, so it never outlives the process.
  static std::unique_ptr<FileSource> Temporary(CancelCheck cancelled = {});

  // Takes ownership of `descriptor`.
  FileSource(int descriptor, CancelCheck cancelled);
  FileSource(const FileSource&) = delete;
  FileSource& operator=(const FileSource&) = delete;
  ~FileSource() override;

  void Append(std::string_view bytes);

  std::optional<int64_t> size() const override { return size_; }
  int64_t position() const { return position_; }  // If it has a size.

 private:
  size_t ReadMore(std::span<char> out) override;
  void MoveTo(int64_t position) override { position_ = position; }

  int descriptor_;
  CancelCheck cancelled_;
  std::optional<int64_t> size_;
  int64_t position_ = 0;
};

}  // namespace barkprint
