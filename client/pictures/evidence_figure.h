#pragma once

#include <functional>
#include <optional>
#include <string>
#include <vector>

#include "barkprint/v1/evidence.pb.h"
#include "core/calendar/time_zone.h"
#include "core/fingerprint/frame.h"

// What the evidence picture says, for readers who are not programmers. Times are in seconds: from
// the start of a clip, or since 1970 for a play.

namespace barkprint::inline pictures {

struct Interval {
  double first = 0;
  double end = 0;
};

struct EvidenceFigure {
  struct Frames {
    Interval times;
    FrameValues heard;
    FrameValues recording;
  };

  struct Peak {
    double second = 0;
    double hertz = 0;
    bool found = false;  // In the sound that was heard.
  };

  // A quarter of a second of one channel.
  struct Cell {
    double second = 0;
    int channel = 0;
    v1::CellEvidence::State state = v1::CellEvidence::STATE_UNSPECIFIED;
  };

  bool accepted = false;
  std::string verdict;  // As in "No match".
  std::string title;
  std::string summary;
  std::string reference;   // The ids of what is compared.
  std::string heard_name;  // What is compared with the recording, as in "The clip".
  std::string time_name;   // Of the time axis.
  std::function<std::string(double seconds)> time_text;

  std::optional<Frames> frames;
  double first_second = 0;
  double seconds_per_value = 1;
  std::vector<int> agreement;  // In percent: 0 for unrelated sound.
  std::vector<Interval> weak;

  Interval peak_times;
  std::vector<Peak> peaks;  // The recording's.

  Interval cell_times;
  std::vector<Cell> cells;

  int64_t FoundPeaks() const;
  int64_t CellsThat(v1::CellEvidence::State state) const;
  std::optional<double> MeanAgreement() const;
};

// One for each explanation, or one without a picture if there is none.
std::vector<EvidenceFigure> FiguresOfClip(const std::string& name,
                                          const v1::ExplainResponse& response);

EvidenceFigure FigureOfPlay(const v1::Segment& play, const Zones& zones);

// The stretches of 2 s or more in which the agreement is well below its usual height.
std::vector<Interval> WeakStretches(const std::vector<int>& agreement, double first_second,
                                    double seconds_per_value);

}  // namespace barkprint::inline pictures
