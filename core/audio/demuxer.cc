#include "core/audio/demuxer.h"

extern "C" {
#include <libavcodec/avcodec.h>
#include <libavformat/avformat.h>
#include <libavutil/opt.h>
}

#include <array>
#include <span>
#include <utility>

#include "core/audio/cart_chunk.h"
#include "core/audio/stream_choice.h"
#include "core/audio/wav_length.h"
#include "core/base/error.h"
#include "core/base/text.h"

namespace barkprint {
namespace {

constexpr int kBufferBytes = 1 << 16;
constexpr int kStreamBufferBytes = 1 << 13;
constexpr int64_t kLiveAnalysis = AV_TIME_BASE;
constexpr int kMostErrorsInARow = 100;

// Formats that hold their own audio. Playlists and scripts, which name other files, are not here.
constexpr const char* kFormats =
    "aac,ac3,aiff,amr,ape,asf,au,avi,caf,dsf,dts,dv,eac3,flac,flv,iff,loas,matroska,mlp,mov,mp3,"
    "mpc,mpc8,mpeg,mpegts,mxf,nistsphere,nut,ogg,oma,rm,shn,sox,tak,truehd,tta,voc,w64,wav,wtv,wv,"
    "xwma";

// Our key, and what containers call it. FFmpeg compares them without regard to case.
constexpr std::array<std::pair<const char*, const char*>, 13> kTagNames = {{
    {"title", "title"},
    {"artist", "artist"},
    {"artist", "album_artist"},
    {"artist", "author"},
    {"album", "album"},
    {"composer", "composer"},
    {"label", "label"},
    {"label", "publisher"},
    {"label", "organization"},
    {"label", "WM/Publisher"},
    {"isrc", "isrc"},
    {"isrc", "TSRC"},
    {"isrc", "WM/ISRC"},
}};

std::string_view Bytes(const AVPacket& packet) {
  return {reinterpret_cast<const char*>(packet.data), static_cast<size_t>(packet.size)};
}

// 0 if it is in none.
int ProgrammeOf(AVFormatContext& format, const AVStream& stream) {
  const AVProgram* programme = av_find_program_from_stream(&format, nullptr, stream.index);
  return programme == nullptr ? 0 : programme->id;
}

// The later links of a chained Ogg file deliver their tags, and Opus its header, as packets.
bool IsInBandTag(const AVPacket& packet) {
  const std::string_view bytes = Bytes(packet);
  return bytes.starts_with("OpusTags") || bytes.starts_with("OpusHead") ||
         bytes.starts_with("\x03vorbis");
}

// Some editors write a Vorbis stream's headers twice, which FFmpeg refuses. It does skip a page
// whose checksum is wrong, so this returns a byte to spoil in the page that repeats them.
std::optional<int64_t> RepeatedVorbisHeader(ByteSource& source) {
  constexpr std::string_view kPage = "OggS";
  constexpr std::string_view kHeader = "\x01vorbis";
  constexpr size_t kFlagsAt = 5;
  constexpr char kStartsStream = 2;
  if (!source.size() || source.Peek(kPage.size()) != kPage) return std::nullopt;
  const std::string_view head = source.Peek(kBufferBytes);
  const size_t again = head.find(kHeader, head.find(kHeader) + 1);
  if (again == std::string_view::npos ||
      (head[head.rfind(kPage, again) + kFlagsAt] & kStartsStream) != 0)
    return std::nullopt;
  return again;
}

// FLAC without its header, which FFmpeg knows only by a file's name. Its frames start alike. Leaves
// the source at its start.
bool HoldsFlacFrames(ByteSource& source) {
  constexpr size_t kSameBytes = 4;
  source.Seek(0);
  const std::string_view head = source.Peek(kBufferBytes);
  std::map<std::string_view, int> starts;
  for (size_t at = 0; (at = head.find('\xFF', at)) < head.size() - 1; ++at) {
    if ((head[at + 1] & 0xFE) == 0xF8 && ++starts[head.substr(at, kSameBytes)] == 3) return true;
  }
  return false;
}

constexpr size_t kTarHeaderBytes = 262;

// FFmpeg would find the MP3 frames in one, and take all of its files for one recording.
bool IsArchive(std::string_view head) {
  return head.starts_with("PK\3\4") || (head.size() == kTarHeaderBytes && head.ends_with("ustar"));
}

}  // namespace

Demuxer::Demuxer(ByteSource& source, const DemuxOptions& options)
    : source_(&source), packet_(av_packet_alloc()) {
  SilenceFfmpeg();
  if (source.Peek(1).empty()) throw InvalidInput("the input is empty");
  if (IsArchive(source.Peek(kTarHeaderBytes)))
    throw InvalidInput("it is an archive and no audio: \"barkprint ingest FILE\" opens one");
  cart_ = CartDetails(source);
  Open(options);
  ChooseStream(options);
  const AVCodecParameters& codec = *stream_->codecpar;
  if (first_wav_packet_ && codec.codec_id == AV_CODEC_ID_PCM_S16LE && codec.block_align > 0 &&
      codec.block_align == 2 * codec.ch_layout.nb_channels && codec.block_align <= kBufferBytes &&
      source.size()) {
    const int64_t start = avio_tell(io_.get());
    if (stream_->duration == (*source.size() - start) / codec.block_align)
      plain_samples_at_ = start;
  }
  if (!options.hash) return;
  hash_.emplace();
  if (av_get_exact_bits_per_sample(codec.codec_id) > 0) {
    hash_->StartRaw(codec.sample_rate, codec.ch_layout.nb_channels);
  }
}

Demuxer::Demuxer(Ffmpeg<AVFormatContext> opened, const DemuxOptions& options)
    : format_(std::move(opened)), packet_(av_packet_alloc()) {
  ChooseStream(options);
}

int Demuxer::ReadBytes(void* self, uint8_t* buffer, int size) {
  auto& demuxer = *static_cast<Demuxer*>(self);
  if (demuxer.source_error_) return AVERROR_EOF;
  try {
    const size_t count =
        demuxer.source_->Read({reinterpret_cast<char*>(buffer), static_cast<size_t>(size)});
    const int64_t spoiled = demuxer.byte_to_spoil_.value_or(-1) - demuxer.position_;
    if (spoiled >= 0 && spoiled < static_cast<int64_t>(count)) buffer[spoiled] = 0;
    demuxer.position_ += static_cast<int64_t>(count);
    return count == 0 ? AVERROR_EOF : static_cast<int>(count);
  } catch (const std::exception&) {
    // As an end, so that FFmpeg still hands over the packets that it holds.
    demuxer.source_error_ = std::current_exception();
    return AVERROR_EOF;
  }
}

int64_t Demuxer::SeekBytes(void* self, int64_t offset, int whence) {
  ByteSource& source = *static_cast<Demuxer*>(self)->source_;
  if ((whence & AVSEEK_SIZE) != 0) return *source.size();
  if ((whence & ~AVSEEK_FORCE) != SEEK_SET || offset < 0) return AVERROR(EINVAL);
  try {
    source.Seek(offset);
    return static_cast<Demuxer*>(self)->position_ = offset;
  } catch (const std::exception&) {
    return AVERROR(EIO);
  }
}

void Demuxer::RethrowSourceError() {
  if (source_error_) std::rethrow_exception(std::exchange(source_error_, nullptr));
}

int Demuxer::TryToOpen(const char* format_name) {
  FfmpegOptions settings;
  const AVInputFormat* known_format =
      format_name == nullptr ? nullptr : av_find_input_format(format_name);
  if (const std::string_view head = source_->Peek(512); IsWav(head)) {
    static const AVInputFormat* const kWav = av_find_input_format("wav");
    known_format = kWav;
    first_wav_packet_ = true;
    // Looking for DTS disguised as PCM would cost more than fingerprinting a clip does. It cannot
    // be turned off, but it can be kept to one small packet.
    settings.Set("max_size", "1024");
    settings.Set("max_probe_packets", "1");
    if (!WavLengthIsRight(*source_)) settings.Set("ignore_length", "1");
  }
  byte_to_spoil_ = RepeatedVorbisHeader(*source_);
  const int room = source_->size() ? kBufferBytes : kStreamBufferBytes;
  io_.reset(avio_alloc_context(static_cast<uint8_t*>(av_malloc(room)), room, 0, this, ReadBytes,
                               nullptr, source_->size() ? SeekBytes : nullptr));
  AVFormatContext* format = avformat_alloc_context();
  format->pb = io_.get();
  // The bytes must make nothing open a file or a URL.
  settings.Set("protocol_whitelist", "none");
  settings.Set("indexmem",
               "4096");  // For seeking, which we never do. It would grow to 1 MB a stream.
  settings.Set("format_whitelist", kFormats);
  const int result = avformat_open_input(&format, "", known_format, settings.get());
  format_.reset(format);
  return result;
}

void Demuxer::Open(const DemuxOptions& options) {
  int result = TryToOpen(options.format);
  if (result < 0 && !source_error_ && source_->size() && HoldsFlacFrames(*source_)) {
    position_ = 0;
    result = TryToOpen("flac");
  }
  if (result >= 0) return;
  RethrowSourceError();
  throw InvalidInput("not audio, or in a format that cannot be read");
}

void Demuxer::ChooseStream(const DemuxOptions& options) {
  // Only formats without a header need their start decoded to tell what they hold.
  if ((format_->ctx_flags & AVFMTCTX_NOHEADER) != 0 || format_->nb_programs > 0) {
    if (source_ == nullptr || !source_->size()) format_->max_analyze_duration = kLiveAnalysis;
    avformat_find_stream_info(format_.get(), nullptr);
  }
  try {
    stream_ = &ChooseAudioStream(*format_, options);
  } catch (const Error&) {
    RethrowSourceError();
    throw;
  }
  on_id3_ = options.on_id3;
  programme_ = ProgrammeOf(*format_, *stream_);
  for (AVStream* stream : std::span(format_->streams, format_->nb_streams)) {
    audio_streams_ += static_cast<int>(stream->codecpar->codec_type == AVMEDIA_TYPE_AUDIO);
    if (stream != stream_ && !(on_id3_ && stream->codecpar->codec_id == AV_CODEC_ID_TIMED_ID3))
      stream->discard = AVDISCARD_ALL;
  }
  if (options.programme != 0 || !options.language.empty()) audio_streams_ = 1;
}

int Demuxer::ReadPacket() {
  if (!plain_samples_at_) {
    const int result = av_read_frame(format_.get(), packet_.get());
    if (std::exchange(first_wav_packet_, false)) {
      av_opt_set_int(format_->priv_data, "max_size",
                     source_->size() ? kBufferBytes : kStreamBufferBytes, 0);
    }
    return result;
  }
  // Even one small packet of looking for DTS is a tenth of a clip's cost.
  const int frame_bytes = stream_->codecpar->block_align;
  const int result =
      av_get_packet(io_.get(), packet_.get(), kBufferBytes / frame_bytes * frame_bytes);
  if (result < 0) return result;
  packet_->pts = packet_->dts = (packet_->pos - *plain_samples_at_) / frame_bytes;
  packet_->duration = packet_->size / frame_bytes;
  packet_->flags = AV_PKT_FLAG_KEY;
  return 0;
}

// Where FFmpeg reads a transport stream itself, audio that moves to a new PID shows as a new
// stream, while ours falls silent.
void Demuxer::FollowNewStream() {
  constexpr size_t kPacketsOfASecond = 45;
  AVStream& other = *format_->streams[packet_->stream_index];
  const int programme = ProgrammeOf(*format_, other);
  if (other.codecpar->codec_type != AVMEDIA_TYPE_AUDIO || other.discard == AVDISCARD_ALL ||
      (programme != 0 && programme_ != 0 && programme != programme_) ||
      (!rivals_.empty() && rivals_.front()->stream_index != other.index))
    return;
  rivals_.emplace_back(av_packet_clone(packet_.get()));
  if (rivals_.size() == kPacketsOfASecond) stream_ = &other;
}

const AVPacket* Demuxer::Next() {
  for (int errors = 0; errors < kMostErrorsInARow;) {
    if (!rivals_.empty() && rivals_.front()->stream_index == stream_->index) {
      packet_ = std::move(rivals_.front());
      rivals_.pop_front();
      return packet_.get();
    }
    av_packet_unref(packet_.get());
    const int result = ReadPacket();
    if (result == AVERROR_EXIT) throw Error(ErrorCode::kCancelled, "interrupted");
    if (result < 0) RethrowSourceError();
    if (result == AVERROR_EOF) return nullptr;
    if (source_ == nullptr && result < 0 && result != AVERROR_INVALIDDATA &&
        result != AVERROR(EAGAIN))
      throw Error(ErrorCode::kUnavailable, "the stream broke off: " + FfmpegMessage(result));
    if (result < 0) {
      ++errors;
    } else if (packet_->stream_index == stream_->index && packet_->size > 0) {
      rivals_.clear();
      if (hash_ && !IsInBandTag(*packet_)) hash_->Add(Bytes(*packet_));
      return packet_.get();
    } else if (on_id3_ && format_->streams[packet_->stream_index]->codecpar->codec_id ==
                              AV_CODEC_ID_TIMED_ID3) {
      on_id3_(Bytes(*packet_));
    } else if (source_ == nullptr) {
      FollowNewStream();
    }
  }
  ended_early_ = true;
  return nullptr;
}

bool Demuxer::has_duration() const { return format_->duration > 0; }

Tags Demuxer::tags() const {
  Tags tags;
  // Ogg keeps its tags in the stream, and files made from it may. Elsewhere a stream's lone title
  // names the stream, as in "Stereo".
  const bool in_stream = std::string_view(format_->iformat->name) == "ogg" ||
                         av_dict_get(stream_->metadata, "artist", nullptr, 0) != nullptr;
  for (const AVDictionary* metadata :
       {format_->metadata, in_stream ? stream_->metadata : nullptr}) {
    for (const auto& [key, name] : kTagNames) {
      const AVDictionaryEntry* entry = av_dict_get(metadata, name, nullptr, 0);
      const std::string_view value = entry == nullptr ? "" : Trim(entry->value);
      if (!value.empty()) tags.try_emplace(key, ToUtf8(value));
    }
  }
  tags.insert(cart_.begin(), cart_.end());
  return tags;
}

}  // namespace barkprint
