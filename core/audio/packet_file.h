#pragma once

#include <memory>
#include <string>
#include <vector>

#include "core/audio/ffmpeg.h"

struct AVCodecParameters;

namespace barkprint {

// A stream's packet, with all that is needed to store it without decoding it again.
struct CodedPacket {
  std::shared_ptr<const AVCodecParameters> codec;
  std::string bytes;
  double seconds = 0;  // Of audio before it, in its connection.
};

// Copies the packets of one connection.
class PacketCopier {
 public:
  // The result has no codec if the packet was only a header.
  CodedPacket Copy(const AVCodecContext& decoder, const AVPacket& packet, double seconds);

 private:
  std::shared_ptr<const AVCodecParameters> codec_;
  std::vector<std::string> headers_;  // Of a later link of chained Vorbis, as they arrive.
};

// Packets as they came, in a file that players open: MP3 and AAC bare, and the rest in Matroska.
// A file that is cut off by a crash still plays. Methods throw Error.
class PacketFile {
 public:
  // Adds the fitting extension to `stem`.
  PacketFile(const std::string& stem, const CodedPacket& first);
  PacketFile(const PacketFile&) = delete;
  PacketFile& operator=(const PacketFile&) = delete;
  ~PacketFile();

  bool Suits(const CodedPacket& packet) const { return packet.codec == codec_; }
  void Write(const CodedPacket& packet);

 private:
  void Check(int result) const;

  std::string path_;
  std::shared_ptr<const AVCodecParameters> codec_;
  double first_seconds_;
  std::unique_ptr<AVFormatContext, void (*)(AVFormatContext*)> format_;
  bool started_ = false;
};

}  // namespace barkprint
