#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "core/fingerprint/fingerprinter.h"

// Seeded test signals.

namespace barkprint {

inline constexpr int kTestRate = 12000;
using Samples = std::vector<float>;

// Overlapping notes of random pitch, length and timbre. The seed makes the composition, and
// `speed` plays the same one faster and higher.
Samples Music(uint32_t seed, double seconds, int rate = kTestRate, double speed = 1);

Samples Noise(uint32_t seed, double seconds, float level = 0.05F);

// The sum of sines at these frequencies.
Samples Tones(const std::vector<double>& hertz, double seconds);

// As heard in a hall, whose echo of a second is louder than the direct sound.
Samples InHall(const Samples& samples, uint32_t seed);

// The fingerprint as the second release made it.
Fingerprint WithoutCarriers(Fingerprint pieces);

// The fingerprint as the first release made it.
Fingerprint WithoutPeaks(Fingerprint pieces);

Samples Cut(const Samples& samples, double from_seconds, double seconds);
Samples Joined(const std::vector<Samples>& parts);

// Adds `other`, times `gain`, from `at_seconds` on.
Samples Mixed(Samples samples, const Samples& other, float gain = 1, double at_seconds = 0);

inline Fingerprint Print(const Samples& samples) { return FingerprintOf(samples, kTestRate); }

}  // namespace barkprint
