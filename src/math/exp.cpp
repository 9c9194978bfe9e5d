#include "math/exp.h"

#include <limits>

#include "math/lanes.h"

namespace lcar {
namespace {

constexpr double kLog2High = 0x1.62e42feep-1;
constexpr double kLog2Low = 0x1.a39ef35793c76p-33;

// exp(x) = 2^k exp(r), with k the integer nearest x / log(2), and exp(r) by its Taylor
// series to degree 13. Adding kRounder leaves k in the low bits.
template <int kWidth>
[[gnu::always_inline]] inline void exp_lanes(double* values) {
  using Real = typename Lanes<kWidth>::Real;
  using Bits = typename Lanes<kWidth>::Bits;
  constexpr double kRounder = 0x1.8p52;
  Real x;
  std::memcpy(&x, values, sizeof x);
  x = x < -708 ? Real{} - 708 : x;
  x = x > 709 ? Real{} + 709 : x;
  const Real rounded = x * 0x1.71547652b82fep0 + kRounder;
  const Real k = rounded - kRounder;
  const Real r = x - k * kLog2High - k * kLog2Low;
  const Real r2 = r * r;
  const Real r4 = r2 * r2;
  const Real low = (1.0 / 2 + r * (1.0 / 6)) + r2 * (1.0 / 24 + r * (1.0 / 120));
  const Real middle =
      (1.0 / 720 + r * (1.0 / 5040)) + r2 * (1.0 / 40320 + r * (1.0 / 362880));
  const Real high = (1.0 / 3628800 + r * (1.0 / 39916800)) +
                    r2 * (1.0 / 479001600 + r * (1.0 / 6227020800));
  const Real series = 1 + (r + r2 * (low + r4 * (middle + r4 * high)));
  const Real result =
      series * reinterpret_cast<Real>((reinterpret_cast<Bits>(rounded) + 1023) << 52);
  std::memcpy(values, &result, sizeof result);
}

// log(x) = k log(2) + 2 atanh(s), with s = (m - 1) / (m + 1) for the m = x / 2^k within a
// factor sqrt(2) of 1, and atanh by its Taylor series to degree 21.
template <int kWidth>
[[gnu::always_inline]] inline void log_lanes(double* values) {
  using Real = typename Lanes<kWidth>::Real;
  using Bits = typename Lanes<kWidth>::Bits;
  using Limits = std::numeric_limits<double>;
  constexpr std::uint64_t kOne = 0x3ff0000000000000;
  constexpr std::uint64_t kRootHalf = 0x3fe6a09e667f3bcd;
  constexpr std::uint64_t kTwoTo52 = 0x4330000000000000;
  Real x;
  std::memcpy(&x, values, sizeof x);
  const Bits biased = (reinterpret_cast<Bits>(x) + (kOne - kRootHalf)) >> 52;
  const Real k = reinterpret_cast<Real>(biased | kTwoTo52) - (0x1p52 + 1023);
  const Real m =
      reinterpret_cast<Real>(reinterpret_cast<Bits>(x) + kOne - (biased << 52));
  const Real s = (m - 1) / (m + 1);
  const Real s2 = s * s;
  const Real s4 = s2 * s2;
  const Real s8 = s4 * s4;
  const Real low = (2.0 / 3 + s2 * (2.0 / 5)) + s4 * (2.0 / 7 + s2 * (2.0 / 9));
  const Real middle = (2.0 / 11 + s2 * (2.0 / 13)) + s4 * (2.0 / 15 + s2 * (2.0 / 17));
  const Real series = low + s8 * (middle + s8 * (2.0 / 19 + s2 * (2.0 / 21)));
  Real result = k * kLog2High + (2 * s + (s * s2 * series + k * kLog2Low));
  result = x < Limits::min() ? Real{} - Limits::infinity() : result;
  result = x < 0 ? Real{} + Limits::quiet_NaN() : result;
  result = x <= Limits::max() ? result : x;
  std::memcpy(values, &result, sizeof result);
}

template <bool kLogarithm>
struct EachKernel {
  template <int kWidth>
  [[gnu::always_inline]] static void apply(double* values) {
    kLogarithm ? log_lanes<kWidth>(values) : exp_lanes<kWidth>(values);
  }

  template <int kWidth>
  [[gnu::always_inline]] static void run(double* values, const Index size) {
    const Index whole = size - size % kWidth;
    for (Index i = 0; i < whole; i += kWidth) apply<kWidth>(values + i);
    if (whole == size) return;
    double rest[kWidth] = {};
    for (Index i = whole; i < size; ++i) rest[i - whole] = values[i];
    apply<kWidth>(rest);
    for (Index i = whole; i < size; ++i) values[i] = rest[i - whole];
  }
};

}  // namespace

void exp_in_place(VectorRef x) { run_widest<EachKernel<false>>(x.data(), x.size()); }

void log_in_place(VectorRef x) { run_widest<EachKernel<true>>(x.data(), x.size()); }

}  // namespace lcar
