#include "client/worker/listener.h"

#include <cmath>

#include <fmt/format.h>
#include "core/base/mark_id.h"
#include "core/base/text.h"
#include "core/base/text_file.h"
#include "core/fingerprint/kernels.h"
#include "core/tags/code_page.h"
#include "core/tags/id3_title.h"

namespace barkprint::inline worker {
namespace {

// A live stream may start narrow and become wide, so it is never kept below this rate.
constexpr int kLiveRateOfNarrowAudio = 16000;
constexpr size_t kMostWaitingTitles = 1000;
constexpr float kLargestSample = 16;

// An ICY title comes as its bytes, and an ID3 tag's as if they were Windows-1252.
std::string InCodePage(const std::string& title, const std::string& code_page) {
  if (code_page.empty()) return title;
  try {
    if (!IsUtf8(title)) return DecodeTextFile(title, code_page).text;
    const Tags changed = ReadInCodePage({{"title", title}}, code_page);
    return changed.empty() ? title : changed.at("title");
  } catch (const Error&) {
    return title;  // A damaged title must not take the station off the air.
  }
}

double WallClock() { return ToSeconds(Now()); }

}  // namespace

void FlushAircheck(const PullOptions& options, const Outbox& outbox) {
  const std::optional<Outbox::Source> source = outbox.source();
  if (options.recorder == nullptr || !source) return;
  options.recorder->Flush(outbox.station_id(), [&](double seconds) -> std::optional<double> {
    if (source->live || !source->start_time) return std::nullopt;
    return ToSeconds(*source->start_time) + seconds;
  });
}

void Listener::StartRecording(const Outbox::Source& source) {
  is_recording_ = true;
  outbox_.Open(source);
}

void Listener::StartLive(double segment_seconds) {
  connection_ = segment_seconds;
  in_segments_ = segment_seconds > 0;
}

double Listener::seconds() const {
  return samples_ == 0 ? 0 : static_cast<double>(samples_) / sample_rate_;
}

CancelCheck Listener::NotingWaits(CancelCheck cancelled) {
  return [this, cancelled = std::move(cancelled)] {
    arrivals_.NotePoll();
    return cancelled();
  };
}

ReadOptions Listener::read_options(AiredPart aired_part) {
  aired_part_ =
      aired_part ? std::move(aired_part) : [] { return std::pair<double, double>(0, INFINITY); };
  const StreamOptions& stream = options_.net.stream;
  ReadOptions read{.demux = {.programme = stream.programme,
                             .language = stream.language,
                             .on_id3 =
                                 [this](std::string_view tag) {
                                   if (const std::string title = TitleOfId3(tag); !title.empty())
                                     NoteTitle(title);
                                 }},
                   .sample_rate = sample_rate_,
                   .least_sample_rate = is_recording_ ? 0 : kLiveRateOfNarrowAudio,
                   .live = !is_recording_,
                   .on_title = std::bind_front(&Listener::NoteTitle, this),
                   .on_jump = std::bind_front(&Listener::Lose, this)};
  if (options_.recorder != nullptr) {
    options_.recorder->StartStream();
    read.on_packet = [this, before = seconds()](const AVCodecContext& decoder,
                                                const AVPacket& packet, double seconds) {
      const auto [first, end] = aired_part_();
      if (seconds >= first && seconds < end)
        options_.recorder->Add(decoder, packet, before + seconds - first);
    };
  }
  return read;
}

void Listener::StartClock() {
  if (options_.start_time)
    options_.tell(options_.label + ": the stream is live, so --start-time does not apply");
  clock_.emplace(
      sample_rate_,
      LiveClock::Sink{.start =
                          [this](double time) {
                            origin_ = time;
                            outbox_.Open({.live = true, .start_time = ToMicros(time)});
                          },
                      .samples = std::bind_front(&Listener::Fingerprint, this),
                      .skip_to = std::bind_front(&Listener::SkipTo, this)},
      [this](double now) {
        return attended_ ? Arrival{now, *attended_} : arrivals_.At(now);
      },
      options_.live);
  follower_.emplace(sample_rate_, [this](std::span<const float> samples, double now,
                                         std::optional<double> attended) {
    attended_ = attended;
    clock_->Push(samples, now);
  });
}

std::optional<double> Listener::TimeOf(double seconds) const {
  if (!clock_) return seconds;
  const std::optional<double> pushed = follower_->OutputSeconds(seconds);
  return pushed ? clock_->TimeOf(*pushed) : std::nullopt;
}

// `first` counts the reader's samples before these.
std::span<const float> Listener::Aired(std::span<const float> samples, int64_t first) const {
  const auto index_of = [&](double seconds) {
    return static_cast<size_t>(std::clamp(seconds * sample_rate_ - static_cast<double>(first), 0.0,
                                          static_cast<double>(samples.size())));
  };
  const auto [from, end] = aired_part_();
  return samples.first(index_of(end)).subspan(index_of(from));
}

void Listener::Hear(std::span<const float> samples) {
  samples_ += std::ssize(samples);
  if (!clock_) return Fingerprint(samples);
  const double before = follower_->pace();
  follower_->Push(samples, WallClock(), arrivals_, /*measured=*/!in_segments_);
  if (std::abs(follower_->pace() - before) > 0.01)
    options_.tell(
        fmt::format("{}: it brings {:.2f} s of audio each second, and is followed at that pace",
                    options_.label, follower_->pace()));
}

void Listener::Listen(FollowingReader& reader, const std::function<void(double)>& on_audio) {
  CheckSampleRate(reader.sample_rate());
  sample_rate_ = reader.sample_rate();
  if (!is_recording_ && !clock_) StartClock();
  if (clock_ && connection_) clock_->Connect(*connection_);
  connection_.reset();
  connected_ = true;
  if (const std::optional<double> time = std::exchange(stated_time_, {});
      clock_ && time && !clock_->StateTime(*time, WallClock()) &&
      !std::exchange(warned_of_time_, true)) {
    options_.tell(options_.label + ": its playlist states times in the future, which are not used");
  }
  int64_t read = 0;
  for (auto samples = reader.Next(); !samples.empty(); samples = reader.Next()) {
    if (const std::span<const float> aired = Aired(samples, read); !aired.empty()) Hear(aired);
    read += std::ssize(samples);
    Flush();
    if (on_audio) on_audio(static_cast<double>(samples.size()) / sample_rate_);
  }
  if (const std::string warning = reader.warning(); is_recording_ && !warning.empty())
    options_.tell(options_.label + ": " + warning);
}

void Listener::Lose(double seconds) {
  if (clock_ && !connection_) {
    follower_->Break();
    clock_->Lose(seconds, WallClock());
  }
  if (!is_recording_ || seconds <= 0) return;
  if (sample_rate_ == 0) sample_rate_ = kLiveRateOfNarrowAudio;
  samples_ += std::llround(seconds * sample_rate_);
  SkipTo((samples_ + sample_rate_ - 1) / sample_rate_);
  to_drop_ = next_number_ * sample_rate_ - samples_;
}

void Listener::StateTime(double time) { stated_time_ = time; }

void Listener::NoteTitle(const std::string& title) {
  if (titles_.size() == kMostWaitingTitles) titles_.pop_front();
  titles_.emplace_back(seconds(), Normalized(InCodePage(title, options_.title_encoding)));
}

void Listener::Fingerprint(std::span<const float> samples) {
  if (!fingerprinter_) {
    fingerprinter_.emplace(
        sample_rate_,
        DescribingFingerprinter::Options{.fingerprint = {.pitch_variants = options_.net.stream.wide,
                                                         .first_number = next_number_,
                                                         .prompt = !is_recording_},
                                         .describe = options_.describe},
        [this](const Piece& piece) {
          if (is_recording_) outbox_.WaitForRoom(options_.net.cancelled);
          outbox_.Add(piece);
          FlushAircheck(options_, outbox_);
        });
    if (options_.mark_code) {
      mark_reader_.emplace(options_.mark_code, sample_rate_,
                           [this, start = static_cast<double>(next_number_)](const Mark& mark) {
                             outbox_.AddMark(MarkIdText(mark.id), start + mark.start_seconds,
                                             start + mark.end_seconds);
                           });
    }
  }
  const int64_t dropped = std::min(to_drop_, std::ssize(samples));
  to_drop_ -= dropped;
  if (is_recording_) return Analyze(samples.subspan(dropped));
  if (AllWithin(samples.data(), samples.size(), kLargestSample)) return Analyze(samples);
  // A damaged frame can decode to anything, and must not take the station off the air.
  std::vector<float> sane(samples.begin(), samples.end());
  for (float& sample : sane) sample = std::abs(sample) <= kLargestSample ? sample : 0;
  Analyze(sane);
}

// In steps, since the marks of some air must reach the outbox no later than its pieces.
void Listener::Analyze(std::span<const float> samples) {
  while (!samples.empty()) {
    const size_t step = std::min<size_t>(samples.size(), sample_rate_);
    if (mark_reader_) mark_reader_->Push(samples.first(step));
    fingerprinter_->Push(samples.first(step));
    samples = samples.subspan(step);
  }
}

void Listener::EndRun() {
  if (mark_reader_) mark_reader_->Finish();
  mark_reader_.reset();
  if (fingerprinter_) fingerprinter_->Finish();
  fingerprinter_.reset();
}

void Listener::SkipTo(int64_t second) {
  EndRun();
  next_number_ = second;
  // After a short outage the play may go on, so the server is left to see the gap itself.
  if (!connected_ || racing()) outbox_.SetUnheardUntil(second);
}

void Listener::Flush() {
  for (; !titles_.empty(); titles_.pop_front()) {
    const auto& [pushed, title] = titles_.front();
    const std::optional<double> time = TimeOf(pushed);
    if (!time) break;
    // The title of audio that was dropped holds for what follows.
    outbox_.AddTitle(*time < 0 ? std::nullopt : std::optional(*time - origin_), title);
  }
  if (options_.recorder != nullptr && clock_)
    options_.recorder->Flush(outbox_.station_id(), std::bind_front(&Listener::TimeOf, this));
}

void Listener::Disconnect() {
  if (!clock_) titles_.clear();
  if (clock_) follower_->Break();
  if (clock_) options_.net.cancelled() ? clock_->Leave() : clock_->Disconnect();
  arrivals_ = {};
  connected_ = false;
  Flush();
}

void Listener::Wait() {
  if (clock_) clock_->Wait(WallClock());
  Flush();
}

void Listener::Finish() {
  Disconnect();
  if (clock_) clock_->Stop(WallClock());
  Flush();
  EndRun();
}

}  // namespace barkprint::inline worker
