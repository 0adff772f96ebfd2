// Times each vector kernel beside its scalar form, at the sizes of a 10 s query.

#include <benchmark/benchmark.h>

#include <vector>

#include "bench/scalar_kernels.h"

namespace barkprint {
namespace {

template <auto Kernel>
void Wavelet(benchmark::State& state) {
  const AlignedVector<float> input(4096, 1);
  AlignedVector<float> smooth(kEnvelopeRate);
  for ([[maybe_unused]] const auto round : state) {
    for (int step = 1; step <= 128; step *= 2) {
      benchmark::DoNotOptimize(Kernel(input.data(), step, input.data(), smooth.data()));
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
    Kernel({words.data(), 107}, &words[200], words.data(), counts.size(), counts.data());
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

BENCHMARK(Wavelet<scalar::WaveletScale>);
BENCHMARK(Wavelet<WaveletScale>);
BENCHMARK(Entropy<scalar::CrossEntropy>);
BENCHMARK(Entropy<CrossEntropy>);
BENCHMARK(Scan<scalar::CountDisagreements>);
BENCHMARK(Scan<CountDisagreements>);
BENCHMARK(Codes<scalar::SumCodes>);
BENCHMARK(Codes<SumCodes>);

}  // namespace
}  // namespace barkprint

BENCHMARK_MAIN();
