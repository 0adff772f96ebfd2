#pragma once

#include <complex>
#include <cstddef>
#include <memory>
#include <new>
#include <vector>

struct fftwf_plan_s;

namespace barkprint {

// Aligns to a cache line, which suits FFTW and every vector width.
template <typename T>
struct AlignedAllocator {
  using value_type = T;
  static constexpr std::align_val_t kAlignment{64};

  T* allocate(size_t count) { return static_cast<T*>(operator new(count * sizeof(T), kAlignment)); }
  void deallocate(T* memory, size_t /*count*/) { operator delete(memory, kAlignment); }
  bool operator==(const AlignedAllocator&) const = default;
};

template <typename T>
using AlignedVector = std::vector<T, AlignedAllocator<T>>;
using Complex = std::complex<float>;

// An unnormalized FFTW transform, out of place, between aligned arrays. Any thread may use one.
// Plans are shared through a bounded cache, since callers choose the sizes.
class Fft {
 public:
  enum class Kind {
    kRealForward,     // Keeps its input.
    kComplexForward,  // Keeps its input.
    kComplexInverse,  // Keeps its input.
    kRealInverse,     // Spoils its input.
  };

  // The least size from `least` on that is a multiple of 4 and is quick to transform.
  static int QuickSize(int least);

  // With `rows` above 1, the transform has two dimensions and `size` is the length of a row.
  Fft(Kind kind, int size, int rows = 1);

  void operator()(const float* in, Complex* out) const;
  void operator()(const Complex* in, Complex* out) const;
  void operator()(Complex* in, float* out) const;

 private:
  std::shared_ptr<fftwf_plan_s> plan_;
};

}  // namespace barkprint
