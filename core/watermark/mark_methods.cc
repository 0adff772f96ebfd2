#include "core/watermark/mark_methods.h"

#include <algorithm>
#include <numeric>

#include "core/base/error.h"
#include "core/watermark/cell_marker.h"
#include "core/watermark/cell_reader.h"
#include "core/watermark/chirp_mark.h"
#include "core/watermark/imf_mark.h"

namespace barkprint::inline watermark {
namespace {

constexpr float kAnyShareOfHost = 100;  // These methods set their own level.
constexpr size_t kLongestWholeSeconds = 600;

void Gather(std::span<const float> more, size_t per_second, std::vector<float>& all) {
  all.insert(all.end(), more.begin(), more.end());
  if (all.size() > kLongestWholeSeconds * per_second)
    throw InvalidInput("the methods imf and chirp take up to 10 minutes of audio");
}

std::vector<float> AllOf(const SampleSource& source, int sample_rate) {
  std::vector<float> all;
  for (auto samples = source(); !samples.empty(); samples = source())
    Gather(samples, sample_rate, all);
  return all;
}

// Makes the mark from the mean of the channels, and adds it to each.
class WholeMarker final : public Marker {
 public:
  using Make = decltype(&ImfMark);

  WholeMarker(Make make, MarkKey key, const MarkingOptions& options, FrameSink sink)
      : make_(make),
        key_(std::move(key)),
        options_(options),
        mixer_(options, kAnyShareOfHost, std::move(sink)) {}

  void Push(std::span<const float> frames) override {
    Gather(frames, static_cast<size_t>(options_.sample_rate) * options_.channels, host_);
  }

  void Finish() override {
    const size_t channels = options_.channels;
    std::vector<float> mono(host_.size() / channels);
    for (size_t i = 0; i < host_.size(); ++i)
      mono[i / channels] += host_[i] / static_cast<float>(channels);
    const std::vector<float> mark = make_(mono, key_, options_);
    std::vector<float> frame(channels);
    for (size_t i = 0; i < mark.size(); ++i) {
      std::ranges::fill(frame, mark[i]);
      mixer_.Push({&host_[i * channels], channels}, frame);
    }
    mixer_.Finish();
  }

 private:
  Make make_;
  MarkKey key_;
  MarkingOptions options_;
  MarkMixer mixer_;
  std::vector<float> host_;
};

}  // namespace

std::unique_ptr<Marker> MakeMarker(MarkMethod method, const MarkKey& key,
                                   const MarkingOptions& options, FrameSink sink) {
  if (method == MarkMethod::kLevels)
    return std::make_unique<CellMarker>(key, options, std::move(sink));
  return std::make_unique<WholeMarker>(method == MarkMethod::kImf ? ImfMark : ChirpMark, key,
                                       options, std::move(sink));
}

std::vector<Mark> ReadMarks(MarkMethod method, const MarkKey& key, int sample_rate,
                            const SampleSource& heard, const SampleSource& original) {
  std::vector<Mark> marks;
  if (method == MarkMethod::kLevels) {
    CellReader reader(std::make_shared<CellCode>(key), sample_rate,
                      [&](const Mark& mark) { JoinMark(mark, marks); });
    for (auto samples = heard(); !samples.empty(); samples = heard()) reader.Push(samples);
    reader.Finish();
    std::ranges::stable_sort(marks, {}, &Mark::start_seconds);
    return marks;
  }
  const std::vector<float> all = AllOf(heard, sample_rate);
  const std::optional<Mark> mark =
      method == MarkMethod::kImf
          ? ReadImfMark(all, AllOf(original, sample_rate), sample_rate, key).mark
          : ReadChirpMark(all, sample_rate, key).mark;
  if (mark) marks.push_back(*mark);
  return marks;
}

}  // namespace barkprint::inline watermark
