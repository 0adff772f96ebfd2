#pragma once

#include <chrono>
#include <deque>
#include <optional>

#include "client/net/segment_list.h"

namespace barkprint::inline net {

// Fetches the segments of one variant of an HLS or DASH stream. Its bytes are those of one run:
// segments that follow each other, and that one decoder can read. Throws kUnavailable with the
// cause.
class SegmentStream final : public ByteSource {
 public:
  struct Run {
    double lost_seconds = 0;     // Between the run before and this one.
    std::optional<double> time;  // As in MediaSegment.
  };

  // `text` is the playlist at `url`. `session` must outlive the stream.
  SegmentStream(HttpSession& session, const std::string& url, const std::string& text);

  // Whether the playlist had ended when it was first read.
  bool is_recording() const { return is_recording_; }
  double target_seconds() const { return target_seconds_; }
  double run_seconds() const { return run_seconds_; }  // So far.
  void OnTitle(TitleSink sink) { on_title_ = std::move(sink); }

  // Skips what is left of the run. Nothing once the playlist has ended.
  std::optional<Run> NextRun();

 private:
  using Clock = std::chrono::steady_clock;

  struct Fetched {
    MediaSegment segment;
    std::string bytes;
    double lost_seconds = 0;
  };

  size_t ReadMore(std::span<char> out) override;
  void OpenNextVariant(std::string problem);
  void Begin(SegmentList playlist);
  void Enqueue(SegmentList playlist);
  SegmentList Parse(const std::string& text, const std::string& url) const;
  SegmentList Load();
  void WaitForSegments();
  std::optional<Fetched> FetchNext();
  std::string FetchPatiently(const MediaSegment& segment);
  std::string Fetch(const MediaResource& resource);
  bool ContinuesRun(const Fetched& next) const;
  void Serve(Fetched fetched);

  HttpSession& session_;
  std::deque<std::string> other_variants_;
  std::string url_;
  bool is_recording_ = false;
  bool ended_ = false;
  double target_seconds_ = 0;
  std::deque<MediaSegment> waiting_;
  double next_place_ = 0;  // Of the first that is not waiting yet.
  Clock::time_point last_growth_;
  double last_seconds_ = 0;

  std::pair<std::string, std::string> key_;  // The last one's URL and bytes.
  std::optional<MediaSegment> served_;
  std::optional<Fetched> next_;  // It starts the next run.
  double run_seconds_ = 0;
  std::string bytes_;
  size_t read_ = 0;
  TitleSink on_title_;
};

}  // namespace barkprint::inline net
