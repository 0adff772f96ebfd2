#include "core/sound/sound_file.h"

#include "core/audio/following_reader.h"
#include "core/base/text.h"
#include "core/describe/describing_fingerprinter.h"
#include "core/tags/all_tags.h"
#include "core/tags/code_page.h"

namespace barkprint::inline sound {
namespace {

constexpr size_t kChunkBytes = 1 << 18;

// Unwinds the reading when the sink wants no more.
struct SinkClosed : std::exception {};

template <typename Reader, typename Options>
Reader OpenAudio(ByteSource& source, const Options& options) {
  source.Seek(0);
  try {
    return Reader(source, options);
  } catch (const Error& error) {
    if (error.code() != ErrorCode::kInvalidInput) throw;
    throw NotAudio(error);
  }
}

}  // namespace

SoundFile::SoundFile(const std::string& path, const CancelCheck& cancelled)
    : source_(FileSource::OpenSeekable(path, cancelled)),
      is_fingerprint_(IsBpf(source_->Peek(4))) {}

std::optional<std::string> SoundFile::AudioHash() {
  if (is_fingerprint_) {
    AudioDetails details = ReadPieces({}, /*hash=*/true, [](const Piece& /*piece*/) {});
    if (details.contains(kAudioHashKey)) hash_ = details[kAudioHashKey];
    return hash_;
  }
  auto demuxer = OpenAudio<Demuxer>(*source_, DemuxOptions{.hash = true});
  while (demuxer.Next() != nullptr) {
  }
  return hash_ = demuxer.hash();
}

Tags SoundFile::TagsInCodePage(const std::string& code_page) {
  if (is_fingerprint_) return {};
  recoded_ = true;
  Tags tags = OpenAudio<Demuxer>(*source_, DemuxOptions{}).tags();
  return ReadInCodePage(WithAllValues(std::move(tags), *source_), code_page);
}

AudioReader SoundFile::Decode() { return OpenAudio<AudioReader>(*source_, ReadOptions{}); }

FollowingReader SoundFile::Follow(int sample_rate) {
  return OpenAudio<FollowingReader>(*source_, ReadOptions{.sample_rate = sample_rate});
}

void SoundFile::ReadSamples() {
  AudioReader reader = Decode();
  for (auto samples = reader.Next(); !samples.empty(); samples = reader.Next())
    listener_(samples, reader.sample_rate());
}

AudioDetails SoundFile::ReadPieces(const FingerprintOptions& options, bool hash,
                                   const Fingerprinter::Sink& sink) {
  if (is_fingerprint_) {
    BpfReader reader(sink);
    ReadBytes([&](const std::string& bytes, bool /*last*/) {
      reader.Push(bytes);
      return true;
    });
    return reader.Finish();
  }
  auto reader =
      OpenAudio<FollowingReader>(*source_, ReadOptions{.demux = {.hash = hash && !hash_}});
  DescribingFingerprinter fingerprinter(reader.sample_rate(), {options, describe_}, sink);
  for (auto samples = reader.Next(); !samples.empty(); samples = reader.Next()) {
    fingerprinter.Push(samples);
    if (listener_) listener_(samples, reader.sample_rate());
  }
  fingerprinter.Finish();
  warning_ = reader.warning();
  if (hash && !hash_) hash_ = reader.hash();
  AudioDetails details = reader.tags();
  if (hash) details = WithAllValues(std::move(details), *source_);
  if (hash && !recoded_) warning_ = JoinWarnings(warning_, CodePageWarning(details));
  if (hash_) details[kAudioHashKey] = *hash_;
  return details;
}

void SoundFile::ReadAsBpf(const FingerprintOptions& options, bool hash, const ByteSink& sink) {
  if (is_fingerprint_) return ReadBytes(sink);
  BpfWriter writer;
  try {
    writer.Finish(ReadPieces(options, hash, [&](const Piece& piece) {
      writer.Add(piece);
      if (writer.waiting_bytes() >= kChunkBytes && !sink(writer.Take(), false)) throw SinkClosed();
    }));
  } catch (const SinkClosed&) {
    return;
  }
  sink(writer.Take(), true);
}

void SoundFile::ReadBytes(const ByteSink& sink) {
  source_->Seek(0);
  for (int64_t left = *source_->size(); true;) {
    std::string bytes(std::min<size_t>(left, kChunkBytes), '\0');
    bytes.resize(source_->Read(bytes));
    left -= std::ssize(bytes);
    const bool last = left == 0 || bytes.empty();
    if (!sink(std::move(bytes), last) || last) return;
  }
}

}  // namespace barkprint::inline sound
