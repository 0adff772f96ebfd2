#pragma once

#include <deque>
#include <exception>
#include <functional>
#include <map>
#include <optional>
#include <string>

#include "core/audio/audio_hash.h"
#include "core/audio/byte_source.h"
#include "core/audio/ffmpeg.h"

namespace barkprint {

// Valid UTF-8 under the keys title, artist, album, composer, label and isrc.
using Tags = std::map<std::string, std::string>;

struct DemuxOptions {
  bool hash = false;
  const char* format = nullptr;  // FFmpeg's name for it, if it is known.
  int programme = 0;             // Of a transport stream. 0 takes any.
  std::string language;
  std::function<void(std::string_view)> on_id3;  // Sees the timed tags of a transport stream.
};

// Finds the audio stream in any container, by content alone, and reads its packets.
class Demuxer {
 public:
  // `source` must outlive the demuxer. Throws kInvalidInput if it holds no audio.
  Demuxer(ByteSource& source, const DemuxOptions& options);
  // Of an input that FFmpeg reads by itself.
  Demuxer(Ffmpeg<AVFormatContext> opened, const DemuxOptions& options);

  // The next packet, valid until the next call, or null at the end.
  const AVPacket* Next();

  const AVFormatContext& format() const { return *format_; }
  const AVStream& stream() const { return *stream_; }
  int audio_streams() const { return audio_streams_; }
  bool ended_early() const { return ended_early_; }
  bool has_duration() const;
  Tags tags() const;

  // Of the packets read so far. Needs DemuxOptions::hash.
  std::string hash() const { return hash_.value().Hex(); }

 private:
  void Open(const DemuxOptions& options);
  int TryToOpen(const char* format_name);
  void ChooseStream(const DemuxOptions& options);
  int ReadPacket();
  void RethrowSourceError();
  void FollowNewStream();

  static int ReadBytes(void* self, uint8_t* buffer, int size);
  static int64_t SeekBytes(void* self, int64_t offset, int whence);

  ByteSource* source_ = nullptr;
  Tags cart_;
  int programme_ = 0;                    // Of the chosen stream, if it has one.
  std::deque<Ffmpeg<AVPacket>> rivals_;  // Of another audio stream, since the last of ours.
  std::function<void(std::string_view)> on_id3_;
  int64_t position_ = 0;  // In the source.
  std::optional<int64_t> byte_to_spoil_;
  std::exception_ptr source_error_;  // Exceptions cannot pass through FFmpeg.
  Ffmpeg<AVIOContext> io_;
  Ffmpeg<AVFormatContext> format_;
  Ffmpeg<AVPacket> packet_;
  AVStream* stream_ = nullptr;
  int audio_streams_ = 0;
  bool first_wav_packet_ = false;
  std::optional<int64_t> plain_samples_at_;  // In a WAV file that has nothing after them.
  bool ended_early_ = false;
  std::optional<AudioHash> hash_;
};

}  // namespace barkprint
