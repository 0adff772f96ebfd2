#include "core/audio/packet_file.h"

extern "C" {
#include <libavcodec/avcodec.h>
#include <libavformat/avformat.h>
}

#include <cmath>
#include <cstring>

#include "core/base/error.h"

namespace barkprint {
namespace {

constexpr size_t kVorbisHeaders = 3;

void CloseOutput(AVFormatContext* format) {
  avio_closep(&format->pb);
  avformat_free_context(format);
}

// The muxer, and the file's extension.
std::pair<const char*, const char*> ContainerOf(const CodedPacket& packet) {
  const AVCodecID codec = packet.codec->codec_id;
  if (codec == AV_CODEC_ID_MP3) return {"data", ".mp3"};
  if (codec == AV_CODEC_ID_MP2) return {"data", ".mp2"};
  if (codec == AV_CODEC_ID_AAC && packet.bytes.starts_with('\xFF')) return {"data", ".aac"};
  return {"matroska", ".mka"};
}

// In Xiph's lacing: the count less one, the sizes of all but the last, and then the headers.
void SetHeaders(const std::vector<std::string>& headers, AVCodecParameters& codec) {
  std::string laced(1, static_cast<char>(headers.size() - 1));
  for (size_t i = 0; i + 1 < headers.size(); ++i) {
    laced.append(headers[i].size() / 255, '\xFF')
        .push_back(static_cast<char>(headers[i].size() % 255));
  }
  for (const std::string& header : headers) laced += header;
  av_freep(&codec.extradata);
  codec.extradata = static_cast<uint8_t*>(av_mallocz(laced.size() + AV_INPUT_BUFFER_PADDING_SIZE));
  codec.extradata_size =
      static_cast<int>(laced.copy(reinterpret_cast<char*>(codec.extradata), laced.size()));
}

}  // namespace

CodedPacket PacketCopier::Copy(const AVCodecContext& decoder, const AVPacket& packet,
                               double seconds) {
  std::string bytes(reinterpret_cast<const char*>(packet.data), packet.size);
  if (decoder.codec_id == AV_CODEC_ID_VORBIS && std::string_view(bytes).substr(1, 6) == "vorbis") {
    if (bytes[0] == 1) headers_.clear();
    headers_.push_back(std::move(bytes));
    codec_.reset();
    return {};
  }
  if (!codec_ || codec_->sample_rate != decoder.sample_rate ||
      codec_->ch_layout.nb_channels != decoder.ch_layout.nb_channels) {
    const std::shared_ptr<AVCodecParameters> codec(
        avcodec_parameters_alloc(),
        [](AVCodecParameters* done) { avcodec_parameters_free(&done); });
    avcodec_parameters_from_context(codec.get(), &decoder);
    codec->codec_tag = 0;
    if (headers_.size() == kVorbisHeaders) SetHeaders(headers_, *codec);
    codec_ = codec;
  }
  return {codec_, std::move(bytes), seconds};
}

PacketFile::PacketFile(const std::string& stem, const CodedPacket& first)
    : codec_(first.codec), first_seconds_(first.seconds), format_(nullptr, CloseOutput) {
  const auto [muxer, extension] = ContainerOf(first);
  path_ = stem + extension;
  AVFormatContext* format = nullptr;
  Check(avformat_alloc_output_context2(&format, nullptr, muxer, nullptr));
  format_.reset(format);
  AVStream* stream = avformat_new_stream(format, nullptr);
  stream->time_base = {1, 1000};
  Check(avcodec_parameters_copy(stream->codecpar, codec_.get()));
  format->flush_packets = 1;  // So that a segment can be exported while its file is still open.
  Check(avio_open(&format->pb, ("file:" + path_).c_str(), AVIO_FLAG_WRITE));
  Check(avformat_write_header(format, nullptr));
  started_ = true;
}

PacketFile::~PacketFile() {
  if (started_) av_write_trailer(format_.get());
}

void PacketFile::Write(const CodedPacket& packet) {
  const Ffmpeg<AVPacket> out(av_packet_alloc());
  Check(av_new_packet(out.get(), static_cast<int>(packet.bytes.size())));
  std::memcpy(out->data, packet.bytes.data(), packet.bytes.size());
  out->pts =
      std::llround((packet.seconds - first_seconds_) / av_q2d(format_->streams[0]->time_base));
  out->dts = out->pts;
  out->flags = AV_PKT_FLAG_KEY;
  Check(av_write_frame(format_.get(), out.get()));
}

void PacketFile::Check(int result) const {
  if (result < 0)
    throw Error(ErrorCode::kFailedPrecondition,
                "cannot write " + path_ + ": " + FfmpegMessage(result));
}

}  // namespace barkprint
