// Times FFTW's ways to do the fingerprint's large transforms, and prints the quickest as wisdom.
//
//   fft_plans SIZE... > core/fingerprint/fft_plans.txt
//
// Run it on an idle machine. Each size is planned forward and backward, as Fft asks for it.

#include <fftw3.h>

#include <cstdio>

#include "bench/support/music.h"
#include "core/fingerprint/fft.h"

namespace barkprint {
namespace {

void Run(const std::vector<std::string>& sizes) {
  for (const std::string& text : sizes) {
    const int size = std::stoi(text);
    AlignedVector<Complex> in(size);
    AlignedVector<Complex> out(size);
    for (const int sign : {FFTW_FORWARD, FFTW_BACKWARD}) {
      fftwf_destroy_plan(fftwf_plan_dft_1d(size, reinterpret_cast<fftwf_complex*>(in.data()),
                                           reinterpret_cast<fftwf_complex*>(out.data()), sign,
                                           FFTW_MEASURE));
    }
  }
  fftwf_export_wisdom_to_file(stdout);
}

}  // namespace
}  // namespace barkprint

int main(int argc, char** argv) {
  return barkprint::RunBenchmark(argc, argv, 1, "fft_plans SIZE...", barkprint::Run);
}
