// Times each vector kernel beside its scalar form, at the sizes of a 10 s query, and the index's
// beside FAISS's own search. Also times two limits: the FFT alone, and reading memory.

#include <benchmark/benchmark.h>
#include <faiss/IndexFlat.h>
#include <faiss/IndexIVFPQ.h>

#include <cstring>
#include <random>
#include <vector>

#include "bench/speed/scalar_kernels.h"
#include "core/compare/sign_lanes.h"
#include "core/fingerprint/bark_bank.h"
#include "core/fingerprint/fingerprinter.h"
#include "core/index/index_kernels.h"
#include "core/index/search_index.h"

namespace barkprint {
namespace {

template <auto Kernel>
void Wavelet(benchmark::State& state) {
  const AlignedVector<float> window(size_t{kWindowParts} * kEnvelopeRate, 1);
  AlignedVector<float> history(size_t{2} * kEnvelopeRate, 1);
  WaveletLine input;
  WaveletLine smooth;
  std::fill_n(input.second(), kEnvelopeRate, 1);
  for ([[maybe_unused]] const auto round : state) {
    for (int step = 1; step <= 128; step *= 2) {
      benchmark::DoNotOptimize(Kernel(history.data(), input, step, window.data(), smooth));
    }
  }
}

template <auto Kernel>
void Entropy(benchmark::State& state) {
  const std::vector<float> values(size_t{3} * kBands * 64, 1);
  for ([[maybe_unused]] const auto round : state) {
    for (size_t at = 0; at < values.size(); at += size_t{3} * 64) {
      benchmark::DoNotOptimize(Kernel(&values[at], &values[at + 64], &values[at + 128], 64));
    }
  }
}

template <auto Kernel>
void Scan(benchmark::State& state) {
  const std::vector<uint64_t> words(4096, 12345);
  std::vector<uint64_t> counts(2048);
  for ([[maybe_unused]] const auto round : state) {
    Kernel({words.data(), 107}, &words[200], 1, words.data(), counts.size(), counts.data());
    benchmark::DoNotOptimize(counts.data());
    benchmark::ClobberMemory();
  }
}

template <auto Kernel>
void Codes(benchmark::State& state) {
  CodeColumns codes{};
  CodeTables tables{};
  CodeSums sums;
  for ([[maybe_unused]] const auto round : state) {
    benchmark::DoNotOptimize(codes.data());
    benchmark::DoNotOptimize(tables.data());
    benchmark::DoNotOptimize(Kernel(codes, tables, 1, codes, sums));
  }
}

std::vector<float> Noise(size_t count) {
  std::mt19937 random(count);
  std::normal_distribution<float> normal;
  std::vector<float> values(count);
  for (float& value : values) value = normal(random);
  return values;
}

// The same 2,048 places as in Scan, with the bits that a query of noise has strong.
void ScanInLanes(benchmark::State& state) {
  constexpr int kRate = 16000;
  const Fingerprint pieces = FingerprintOf(Noise(size_t{80} * kRate), kRate);
  const Backdrop backdrop{SignRun(pieces)};
  Scanner scanner(Pattern{SignRun(PieceSpan(pieces).first(10))});
  for ([[maybe_unused]] const auto round : state)
    benchmark::DoNotOptimize(scanner.Scan(backdrop, {0, 2048}));
}

constexpr int kQueryFrames = 7;
constexpr int kNeighbors = 32;

// The argument is the number of lists, or 0 for the flat index. A search goes through them all.
std::vector<float> Frames(const benchmark::State& state) {
  return Noise(kVectorSize * SearchIndex::kMostFlatFrames * (state.range(0) == 0 ? 1 : 3));
}

void OwnSearch(benchmark::State& state) {
  EmbeddedTrack track(1, {});
  track.vectors = Frames(state);
  track.ids.resize(track.vectors.size() / kVectorSize);
  const auto index = state.range(0) == 0
                         ? std::make_unique<FrameIndex>()
                         : std::make_unique<FrameIndex>(track.vectors, state.range(0), nullptr);
  index->Add(track);
  const std::vector<float> query = Noise(kVectorSize * kQueryFrames);
  for ([[maybe_unused]] const auto round : state)
    benchmark::DoNotOptimize(index->Search(query, kNeighbors));
}

// With codes of the same size, in the shape that FAISS searches quickest.
void FaissSearch(benchmark::State& state) {
  const std::vector<float> frames = Frames(state);
  faiss::IndexFlatIP flat(kVectorSize);
  faiss::IndexIVFPQ inverted(&flat, kVectorSize, std::max<int64_t>(state.range(0), 1), kCodeBytes,
                             8, faiss::METRIC_INNER_PRODUCT);
  inverted.nprobe = inverted.nlist;
  inverted.pq.cp.niter = 1;
  faiss::Index& index = state.range(0) == 0 ? static_cast<faiss::Index&>(flat) : inverted;
  const auto count = static_cast<int64_t>(frames.size() / kVectorSize);
  index.train(count, frames.data());
  index.add(count, frames.data());
  const std::vector<float> query = Noise(kVectorSize * kQueryFrames);
  std::vector<float> products(size_t{kQueryFrames} * kNeighbors);
  std::vector<int64_t> ids(products.size());
  for ([[maybe_unused]] const auto round : state)
    index.search(kQueryFrames, query.data(), kNeighbors, products.data(), ids.data());
}

// Both take an hour of 16 kHz samples.
constexpr int kHourRate = 16000;

void FingerprintAnHour(benchmark::State& state) {
  const std::vector<float> second = Noise(kHourRate);
  for ([[maybe_unused]] const auto round : state) {
    Fingerprinter fingerprinter(kHourRate, {},
                                [](Piece piece) { benchmark::DoNotOptimize(piece); });
    for (int i = 0; i < 3600; ++i) fingerprinter.Push(second);
  }
}

void TransformAnHour(benchmark::State& state) {
  const std::vector<float> noise = Noise(size_t{kLongestBlockSeconds} * kHourRate);
  const AlignedVector<float> block(noise.begin(), noise.end());
  const BarkBank bank(kHourRate, 0, kLongestBlockSeconds);
  for ([[maybe_unused]] const auto round : state) {
    for (int i = 0; i < 3600 * 2 / 7; ++i)
      benchmark::DoNotOptimize(bank.Envelopes(block.data(), *BarkBank::BorrowScratch()));
  }
}

void ReadMemory(benchmark::State& state) {
  const std::vector<char> bytes(size_t{1} << 29, 1);
  for ([[maybe_unused]] const auto round : state)
    benchmark::DoNotOptimize(std::memchr(bytes.data(), 0, bytes.size()));
  state.SetBytesProcessed(state.iterations() * std::ssize(bytes));
}

BENCHMARK(Wavelet<scalar::WaveletScale>);
BENCHMARK(Wavelet<WaveletScale>);
BENCHMARK(Entropy<scalar::CrossEntropy>);
BENCHMARK(Entropy<CrossEntropy>);
BENCHMARK(Scan<scalar::CountDisagreements>);
BENCHMARK(Scan<CountDisagreements>);
BENCHMARK(ScanInLanes);
BENCHMARK(Codes<scalar::SumCodes>);
BENCHMARK(Codes<SumCodes>);
BENCHMARK(OwnSearch)->Arg(0)->Arg(96);
BENCHMARK(FaissSearch)->Arg(0)->Arg(96);
BENCHMARK(FingerprintAnHour);
BENCHMARK(TransformAnHour);
BENCHMARK(ReadMemory);

}  // namespace
}  // namespace barkprint

BENCHMARK_MAIN();
