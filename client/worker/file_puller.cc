#include "client/worker/file_puller.h"

#include "client/worker/logger_files.h"
#include "core/base/bytes.h"
#include "core/base/sha256.h"

namespace barkprint::inline worker {
namespace {

constexpr size_t kIdentifyingBytes = 1 << 20;
constexpr size_t kBoxHeaderBytes = 8;
constexpr size_t kFarthestIndex = 1 << 20;

// The same recording of air has the same id under any name. A pipe has none.
std::string SourceIdOf(ByteSource& source) {
  if (!source.size()) return "";
  Sha256 hash;
  hash.Add(std::to_string(*source.size()));
  const int64_t last =
      std::max<int64_t>(0, *source.size() - static_cast<int64_t>(kIdentifyingBytes));
  for (const int64_t position : {last, last / 2, int64_t{0}}) {
    source.Seek(position);
    hash.Add(source.Peek(kIdentifyingBytes));
  }
  source.Seek(0);
  return hash.Hex();
}

void PullFingerprint(const PullOptions& options, ByteSource& source, Outbox& outbox) {
  if (options.recorder != nullptr)
    options.tell(options.label + ": a fingerprint has no audio to record");
  if (options.mark_code) options.tell(options.label + ": a fingerprint holds no marks");
  BpfReader reader([&](Piece piece) {
    if (!options.describe) piece.sound.reset();
    outbox.WaitForRoom(options.net.cancelled);
    outbox.Add(piece);
  });
  std::string buffer(1 << 16, '\0');
  while (const size_t count = source.Read(buffer)) reader.Push({buffer.data(), count});
  reader.Finish();
}

}  // namespace

bool NeedsSeeking(ByteSource& pipe) {
  for (size_t at = 0; at < kFarthestIndex;) {
    const std::string_view head = pipe.Peek(at + kBoxHeaderBytes);
    if (head.size() < at + kBoxHeaderBytes || head.substr(4, 4) != "ftyp") return false;
    const size_t size = ByteReader(head.substr(at)).BigEndian(4);
    if (head.ends_with("moov")) return false;
    if (head.ends_with("mdat") || size < kBoxHeaderBytes) break;
    at += size;
  }
  return true;
}

void PullFile(const PullOptions& options, ByteSource& source, Listener& listener, Outbox& outbox) {
  const bool is_fingerprint = IsBpf(source.Peek(4));
  if (options.live && !source.size() && !is_fingerprint) {
    listener.StartLive();
  } else {
    listener.StartRecording({.id = SourceIdOf(source),
                             .start_time = options.start_time,
                             .seconds = options.start_time ? 0 : SecondsOf(source)});
  }
  if (is_fingerprint) return PullFingerprint(options, source, outbox);
  FollowingReader reader(source, listener.read_options());
  listener.Listen(reader);
}

}  // namespace barkprint::inline worker
