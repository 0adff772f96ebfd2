#include "core/fingerprint/fft.h"

#include <fftw3.h>

#include <algorithm>
#include <array>
#include <list>
#include <string>
#include <tuple>

#include "core/base/error.h"
#include "core/base/mutex.h"

namespace barkprint {

std::string_view FftPlans();  // fft_plans.txt

namespace {

constexpr size_t kCachedPlans = 64;

using Shape = std::tuple<Fft::Kind, int, int>;
using Plan = std::shared_ptr<fftwf_plan_s>;

// In FFTW only executing a plan is thread-safe. The cache destroys plans while it holds the lock.
RecursiveMutex planner_mutex;

fftwf_complex* Raw(const Complex* values) {
  return reinterpret_cast<fftwf_complex*>(const_cast<Complex*>(values));
}

Plan MakePlan(Fft::Kind kind, int size, int rows) {
  // FFTW's own guesses for the large sizes take up to 2.5 times as long. A build of FFTW with other
  // codelets refuses these plans, and guesses.
  [[maybe_unused]] static const int kHasPlans =
      fftwf_import_wisdom_from_string(std::string(FftPlans()).c_str());
  // FFTW_ESTIMATE reads only the arrays' alignment, and gives the same plan in every run.
  const AlignedVector<Complex> in(1);
  const AlignedVector<Complex> out(1);
  const std::array<int, 2> sizes = {rows, size};
  const int rank = rows > 1 ? 2 : 1;
  const int* shape = &sizes[2 - rank];
  fftwf_plan plan = nullptr;
  if (kind == Fft::Kind::kRealForward) {
    plan = fftwf_plan_dft_r2c(rank, shape, *Raw(in.data()), Raw(out.data()), FFTW_ESTIMATE);
  } else if (kind == Fft::Kind::kRealInverse) {
    plan = fftwf_plan_dft_c2r(rank, shape, Raw(in.data()), *Raw(out.data()), FFTW_ESTIMATE);
  } else {
    plan = fftwf_plan_dft(rank, shape, Raw(in.data()), Raw(out.data()),
                          kind == Fft::Kind::kComplexForward ? FFTW_FORWARD : FFTW_BACKWARD,
                          FFTW_ESTIMATE);
  }
  if (plan == nullptr) throw Error(ErrorCode::kInternal, "FFTW could not plan a transform");
  return {plan, [](fftwf_plan done) {
            const Lock lock(planner_mutex);
            fftwf_destroy_plan(done);
          }};
}

}  // namespace

Fft::Fft(Kind kind, int size, int rows) {
  static std::list<std::pair<Shape, Plan>> cache;  // Last used first.
  const Shape shape(kind, size, rows);
  const Lock lock(planner_mutex);
  const auto found = std::find_if(cache.begin(), cache.end(),
                                  [&](const auto& entry) { return entry.first == shape; });
  if (found != cache.end()) {
    cache.splice(cache.begin(), cache, found);
  } else {
    cache.emplace_front(shape, MakePlan(kind, size, rows));
    if (cache.size() > kCachedPlans) cache.pop_back();
  }
  plan_ = cache.front().second;
}

void Fft::operator()(const float* in, Complex* out) const {
  fftwf_execute_dft_r2c(plan_.get(), const_cast<float*>(in), Raw(out));
}

void Fft::operator()(const Complex* in, Complex* out) const {
  fftwf_execute_dft(plan_.get(), Raw(in), Raw(out));
}

void Fft::operator()(Complex* in, float* out) const {
  fftwf_execute_dft_c2r(plan_.get(), Raw(in), out);
}

int Fft::QuickSize(int least) {
  for (int size = std::max(4, (least + 3) / 4 * 4);; size += 4) {
    int rest = size;
    for (const int factor : {2, 3, 5}) {
      while (rest % factor == 0) rest /= factor;
    }
    if (rest == 1) return size;
  }
}

}  // namespace barkprint
