#pragma once

#include <chrono>
#include <deque>
#include <optional>

#include "client/net/segment_cursor.h"
#include "client/net/segment_list.h"
#include "core/base/details.h"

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

  // `text` is the playlist at `url`, which may lead as far as `reach`. `session` must outlive the
  // stream.
  SegmentStream(HttpSession& session, const std::string& url, const std::string& text, Reach reach);

  // Whether the playlist had ended when it was first read.
  bool is_recording() const { return is_recording_; }
  double target_seconds() const { return target_seconds_; }
  double run_seconds() const { return run_seconds_; }  // So far.
  // The seconds of the run's audio that aired. The end is known before its bytes are read.
  std::pair<double, double> aired_part() const;

  void OnTitle(TitleSink sink) { on_title_ = std::move(sink); }

  // Skips what is left of the run. Nothing once the playlist has ended.
  std::optional<Run> NextRun();

 private:
  struct Fetched {
    MediaSegment segment;
    std::string bytes;
    double lost_seconds = 0;
  };

  size_t ReadMore(std::span<char> out) override;
  void OpenNextVariant(std::string problem);
  void Begin(SegmentList playlist);
  bool Reload(const std::string& url);
  void TryOtherVariants();
  void ReadClock(const std::vector<SegmentList::TimeSource>& sources);
  bool WasHeard(const SegmentCursor::Next& next, const std::string& bytes);
  SegmentList Parse(const std::string& text, const std::string& url);
  SegmentList Load(const std::string& url);
  void WaitForSegments();
  std::optional<Fetched> FetchNext();
  std::string FetchPatiently(const MediaSegment& segment);
  std::string Fetch(const MediaResource& resource);
  bool ContinuesRun(const Fetched& next) const;
  void Serve(Fetched fetched);

  HttpSession& session_;
  Reach reach_;
  std::deque<std::string> other_variants_;
  std::string url_;
  Details variables_;  // Of the master playlist.
  bool is_recording_ = false;
  bool ended_ = false;
  double target_seconds_ = 0;
  SegmentCursor cursor_;
  std::deque<size_t> hashes_;  // Of the latest segments.
  bool recognized_ = false;    // One of an unrelated list was among them.
  double clock_offset_ = 0;    // Of a DASH manifest's clock from ours.
  std::optional<double> clock_read_at_;
  std::pair<std::string, std::string> key_;  // The last one's URL and bytes.
  std::optional<MediaSegment> served_;
  std::optional<Fetched> next_;  // It starts the next run.
  double run_seconds_ = 0;
  double skipped_seconds_ = 0;
  std::string bytes_;
  size_t read_ = 0;
  TitleSink on_title_;
};

}  // namespace barkprint::inline net
