#pragma once

#include <memory>
#include <string>

#include "core/watermark/mark.h"
#include "core/watermark/mark_key.h"

namespace barkprint::inline watermark {

enum class MarkMethod { kLevels, kImf, kChirp };

// The next mono samples. Empty at the end.
using SampleSource = std::function<std::span<const float>()>;

// The paper's two methods hold a whole recording, so they throw kInvalidInput for one of more than
// 10 minutes.

std::unique_ptr<Marker> MakeMarker(MarkMethod method, const MarkKey& key,
                                   const MarkingOptions& options, FrameSink sink);

// By their start. Only kImf reads `original`, which has the same sample rate.
std::vector<Mark> ReadMarks(MarkMethod method, const MarkKey& key, int sample_rate,
                            const SampleSource& heard, const SampleSource& original = {});

}  // namespace barkprint::inline watermark
