#include "core/compare/carrier_kernels.h"

#include <algorithm>
#include <cmath>
#include <numbers>

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "core/compare/carrier_kernels.cc"
#include <hwy/foreach_target.h>
// foreach_target.h must come first.
#include <hwy/contrib/math/math-inl.h>
#include <hwy/highway.h>

#ifndef BARKPRINT_CARRIER_TABLES
#define BARKPRINT_CARRIER_TABLES
namespace barkprint::inline compare {
namespace {

// The transform of a frame is a sum over its bytes. This has those of a real first and second cell.
using CellSpectra = std::array<std::array<ComplexLanes, UINT8_MAX + 1>, 2>;

const CellSpectra& SpectraOfCells() {
  static const CellSpectra kSpectra = [] {
    CellSpectra spectra;
    for (int sample = 0; sample < kCarrierBins; ++sample) {
      for (int bin = 0; bin < kCarrierBins; ++bin) {
        const float angle = -2 * std::numbers::pi_v<float> * sample * bin / kCarrierBins;
        const float real = FrameWindow(sample) * std::cos(angle);
        const float imaginary = FrameWindow(sample) * std::sin(angle);
        for (uint64_t bits = 0; ComplexLanes & spectrum : spectra[sample / kCellSamples]) {
          const float sign = SignOf(bits++, sample % kCellSamples);
          spectrum.real[bin] += sign * real;
          spectrum.imaginary[bin] += sign * imaginary;
        }
      }
    }
    return spectra;
  }();
  return kSpectra;
}

const ComplexLanes kRootsOfOne = []() noexcept {
  ComplexLanes roots;
  for (int i = 0; i < kCarrierBins; ++i) {
    roots.real[i] = std::cos(2 * std::numbers::pi_v<float> * i / kCarrierBins);
    roots.imaginary[i] = std::sin(2 * std::numbers::pi_v<float> * i / kCarrierBins);
  }
  return roots;
}();

}  // namespace
}  // namespace barkprint::inline compare
#endif

HWY_BEFORE_NAMESPACE();
namespace barkprint::inline compare::HWY_NAMESPACE {
namespace hn = hwy::HWY_NAMESPACE;

using Floats = hn::CappedTag<float, kCarrierBins>;
using Vector = hn::Vec<Floats>;
constexpr Floats kFloats;

HWY_INLINE Vector Read(const float& from) { return hn::LoadU(kFloats, &from); }
HWY_INLINE void Write(Vector values, float& to) { hn::StoreU(values, kFloats, &to); }
HWY_INLINE Vector Splat(float value) { return hn::Set(kFloats, value); }
HWY_INLINE Vector Norm(Vector re, Vector im) { return hn::MulAdd(re, re, hn::Mul(im, im)); }

// (re, im) += a * b.
HWY_INLINE void AddProduct(Vector a_re, Vector a_im, Vector b_re, Vector b_im, Vector& re,
                           Vector& im) {
  re = hn::NegMulAdd(a_im, b_im, hn::MulAdd(a_re, b_re, re));
  im = hn::MulAdd(a_im, b_re, hn::MulAdd(a_re, b_im, im));
}

HWY_INLINE void AddCell(const std::array<ComplexLanes, UINT8_MAX + 1>& spectra, uint64_t real,
                        uint64_t imaginary, int cell, size_t lane, Vector& re, Vector& im,
                        float times = 1) {
  const ComplexLanes& of_real = spectra[real >> cell * kCellSamples & UINT8_MAX];
  const ComplexLanes& of_imaginary = spectra[imaginary >> cell * kCellSamples & UINT8_MAX];
  const Vector by = Splat(times);
  re = hn::MulAdd(by, hn::Sub(Read(of_real.real[lane]), Read(of_imaginary.imaginary[lane])), re);
  im = hn::MulAdd(by, hn::Add(Read(of_real.imaginary[lane]), Read(of_imaginary.real[lane])), im);
}

void CrossSpectrum(const CarrierPair& pair, ComplexLanes& sum, Lanes& power) {
  const CellSpectra& spectra = SpectraOfCells();
  const Carrier& heard = pair.heard;
  for (size_t lane = 0; lane < kCarrierBins; lane += hn::Lanes(kFloats)) {
    Vector sum_re = hn::Zero(kFloats);
    Vector sum_im = sum_re;
    Vector powers = Read(power[lane]);
    for (int first = -1; first < kCellsPerSecond; ++first) {
      Vector heard_re = hn::Zero(kFloats);
      Vector heard_im = heard_re;
      Vector re = heard_re;
      Vector im = heard_re;
      for (int half = 0; half < 2; ++half) {
        if ((pair.cells << 1 >> (first + half + 1) & 1) == 0) continue;
        const int cell = first + half;
        // A part of 1 or 3 is twice its sign, less or plus its sign.
        AddCell(spectra[half], heard.real, heard.imaginary, cell, lane, heard_re, heard_im, 2);
        AddCell(spectra[half], heard.real ^ ~heard.large_real,
                heard.imaginary ^ ~heard.large_imaginary, cell, lane, heard_re, heard_im);
        AddCell(spectra[half], pair.recorded.real, pair.recorded.imaginary, cell, lane, re, im);
      }
      AddProduct(heard_re, heard_im, re, hn::Neg(im), sum_re, sum_im);
      powers = hn::MulAdd(Norm(heard_re, heard_im), Norm(re, im), powers);
    }
    Write(sum_re, sum.real[lane]);
    Write(sum_im, sum.imaginary[lane]);
    Write(powers, power[lane]);
  }
}

using Rows = std::array<ComplexLanes, kCarrierBins>;

// The sum over i below 4 of in[first + i * step] * kRootsOfOne[i * turns].
HWY_INLINE void QuarterTransform(const Rows& in, int first, int step, int turns, size_t lane,
                                 Vector& re, Vector& im) {
  re = Read(in[first].real[lane]);
  im = Read(in[first].imaginary[lane]);
  for (int i = 1; i < 4; ++i) {
    const ComplexLanes& row = in[first + i * step];
    const int root = i * turns % kCarrierBins;
    AddProduct(Read(row.real[lane]), Read(row.imaginary[lane]), Splat(kRootsOfOne.real[root]),
               Splat(kRootsOfOne.imaginary[root]), re, im);
  }
}

// Turns each second's products back by each drift, and adds them up by bin.
HWY_INLINE void AddUp(std::span<const CarrierPair> pairs, const ComplexLanes* all_products,
                      const ComplexLanes& turn, Rows& sums) {
  ComplexLanes turned;
  turned.real.fill(1);
  int64_t tick = pairs.front().first_tick;
  for (const CarrierPair& pair : pairs) {
    const ComplexLanes& products = *all_products++;
    for (size_t lane = 0; lane < kDrifts; lane += hn::Lanes(kFloats)) {
      Vector by_re = Read(turned.real[lane]);
      Vector by_im = Read(turned.imaginary[lane]);
      for (int64_t at = tick; at < pair.first_tick; at += kTicksPerSecond) {
        Vector re = hn::Zero(kFloats);
        Vector im = re;
        AddProduct(by_re, by_im, Read(turn.real[lane]), Read(turn.imaginary[lane]), re, im);
        by_re = re;
        by_im = im;
      }
      Write(by_re, turned.real[lane]);
      Write(by_im, turned.imaginary[lane]);
      for (int bin = 0; bin < kCarrierBins; ++bin) {
        Vector re = Read(sums[bin].real[lane]);
        Vector im = Read(sums[bin].imaginary[lane]);
        AddProduct(Splat(products.real[bin]), Splat(products.imaginary[bin]), by_re, by_im, re, im);
        Write(re, sums[bin].real[lane]);
        Write(im, sums[bin].imaginary[lane]);
      }
    }
    tick = pair.first_tick;
  }
}

void ResponsePowers(std::span<const CarrierPair> pairs, const ComplexLanes* products,
                    const ComplexLanes& turn, const Lanes& variance,
                    std::array<Lanes, kCarrierBins>& out) {
  Rows sums;
  AddUp(pairs, products, turn, sums);
  Lanes gains;
  for (int bin = 0; bin < kCarrierBins; ++bin)
    gains[bin] = 1 / std::sqrt(kCarrierBins * variance[bin] + 1e-6F);
  Rows halfway;
  for (size_t lane = 0; lane < kDrifts; lane += hn::Lanes(kFloats)) {
    for (int bin = 0; bin < kCarrierBins; ++bin) {
      const Vector gain = Splat(gains[bin]);
      Write(hn::Mul(Read(sums[bin].real[lane]), gain), sums[bin].real[lane]);
      Write(hn::Mul(Read(sums[bin].imaginary[lane]), gain), sums[bin].imaginary[lane]);
    }
    // An inverse transform of 16 points, as two passes of 4.
    Vector re = hn::Zero(kFloats);
    Vector im = re;
    for (int row = 0; row < kCarrierBins; ++row) {
      QuarterTransform(sums, row % 4, 4, row / 4 * 4, lane, re, im);
      Write(re, halfway[row].real[lane]);
      Write(im, halfway[row].imaginary[lane]);
    }
    for (int delay = 0; delay < kCarrierBins; ++delay) {
      QuarterTransform(halfway, delay % 4 * 4, 1, delay, lane, re, im);
      Write(Norm(re, im), out[(delay + kEarlyDelays) % kCarrierBins][lane]);
    }
  }
}

void MixOdds(const std::array<Lanes, kCarrierBins>& powers, const std::array<ResponseOdds, 2>& odds,
             Lanes& out) {
  for (size_t lane = 0; lane < kDrifts; lane += hn::Lanes(kFloats)) {
    Vector weak = Splat(odds[0].constant);
    Vector strong = Splat(odds[1].constant);
    for (int delay = 0; delay < kCarrierBins; ++delay) {
      weak = hn::MulAdd(Read(powers[delay][lane]), Splat(odds[0].weights[delay]), weak);
      strong = hn::MulAdd(Read(powers[delay][lane]), Splat(odds[1].weights[delay]), strong);
    }
    const Vector most = hn::Max(hn::Max(weak, strong), hn::Zero(kFloats));
    const Vector least = Splat(-30);
    const Vector rest = hn::Add(hn::Add(hn::Exp(kFloats, hn::Max(hn::Sub(weak, most), least)),
                                        hn::Exp(kFloats, hn::Max(hn::Sub(strong, most), least))),
                                hn::Exp(kFloats, hn::Max(hn::Neg(most), least)));
    const Vector mixed = hn::Add(most, hn::Log(kFloats, hn::Mul(rest, Splat(1.0F / 3))));
    Write(mixed, out[lane]);
  }
}

void CorrelateCell(const Carrier& heard, const DelayLine& recorded, int cell, ComplexLanes& out) {
  for (size_t lane = 0; lane < kCarrierBins; lane += hn::Lanes(kFloats)) {
    Vector re = hn::Zero(kFloats);
    Vector im = re;
    for (int sample = cell * kCellSamples; sample < (cell + 1) * kCellSamples; ++sample) {
      const size_t at = DelayLine::At(sample) + lane;
      AddProduct(Splat(SignOf(heard.real, sample)), Splat(SignOf(heard.imaginary, sample)),
                 Read(recorded.real[at]), hn::Neg(Read(recorded.imaginary[at])), re, im);
    }
    Write(re, out.real[lane]);
    Write(im, out.imaginary[lane]);
  }
}

float FilteredEnergy(const DelayLine& recorded, int cell, const ComplexLanes& response) {
  constexpr hn::CappedTag<float, kCellSamples> kCell;
  auto energy = hn::Zero(kCell);
  for (size_t lane = 0; lane < kCellSamples; lane += hn::Lanes(kCell)) {
    const size_t first = DelayLine::At((cell + 1) * kCellSamples - 1) + lane;
    auto re = hn::Zero(kCell);
    auto im = re;
    for (int delay = 0; delay < kCarrierBins; ++delay) {
      const auto own_re = hn::LoadU(kCell, &recorded.real[first + delay]);
      const auto own_im = hn::LoadU(kCell, &recorded.imaginary[first + delay]);
      const auto by_re = hn::Set(kCell, response.real[delay]);
      const auto by_im = hn::Set(kCell, response.imaginary[delay]);
      re = hn::NegMulAdd(own_im, by_im, hn::MulAdd(own_re, by_re, re));
      im = hn::MulAdd(own_im, by_re, hn::MulAdd(own_re, by_im, im));
    }
    energy = hn::MulAdd(re, re, hn::MulAdd(im, im, energy));
  }
  return hn::GetLane(hn::SumOfLanes(kCell, energy));
}

}  // namespace barkprint::inline compare::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace barkprint::inline compare {

HWY_EXPORT(CrossSpectrum);
HWY_EXPORT(ResponsePowers);
HWY_EXPORT(MixOdds);
HWY_EXPORT(CorrelateCell);
HWY_EXPORT(FilteredEnergy);

float FrameWindow(int sample) {
  return std::sin(std::numbers::pi_v<float> * (static_cast<float>(sample) + 0.5F) / kCarrierBins);
}

DelayLine::DelayLine(const CarrierPair& pair) {
  for (int sample = 0; sample < kCarrierHz; ++sample) {
    const auto held = static_cast<float>(pair.recorded.levels[sample / kCellSamples] != 0);
    real[At(sample) + kEarlyDelays] = held * SignOf(pair.recorded.real, sample);
    imaginary[At(sample) + kEarlyDelays] = held * SignOf(pair.recorded.imaginary, sample);
  }
}

void ResponsePowers(std::span<const CarrierPair> pairs, const ComplexLanes* products,
                    const ComplexLanes& turn, const Lanes& variance,
                    std::array<Lanes, kCarrierBins>& out) {
  HWY_DYNAMIC_DISPATCH(ResponsePowers)(pairs, products, turn, variance, out);
}

ComplexLanes CrossSpectrum(const CarrierPair& pair, Lanes& power) {
  ComplexLanes products;
  HWY_DYNAMIC_DISPATCH(CrossSpectrum)(pair, products, power);
  return products;
}

Lanes MixedOdds(const std::array<Lanes, kCarrierBins>& powers,
                const std::array<ResponseOdds, 2>& odds) {
  Lanes mixed;
  HWY_DYNAMIC_DISPATCH(MixOdds)(powers, odds, mixed);
  return mixed;
}

void CorrelateCell(const Carrier& heard, const DelayLine& recorded, int cell, ComplexLanes& out) {
  HWY_DYNAMIC_DISPATCH(CorrelateCell)(heard, recorded, cell, out);
}

float FilteredEnergy(const DelayLine& recorded, int cell, const ComplexLanes& response) {
  return HWY_DYNAMIC_DISPATCH(FilteredEnergy)(recorded, cell, response);
}

}  // namespace barkprint::inline compare
#endif
