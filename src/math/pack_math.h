// Elementary functions of a Pack.
#ifndef LCAR_MATH_PACK_MATH_H_
#define LCAR_MATH_PACK_MATH_H_

#include "math/pack.h"

namespace lcar::packed {

constexpr double kLog2High = 0x1.62e42feep-1;
constexpr double kLog2Low = 0x1.a39ef35793c76p-33;

// exp(x) = 2^k exp(r), with k the integer nearest x / log(2), and exp(r) by its Taylor
// series to degree 13. Adding kRounder leaves k in the low bits.
template <int kWidth>
LCAR_INLINE inline Pack<kWidth> exp(const Pack<kWidth>& values) {
  using Real = typename Lanes<kWidth>::Real;
  using Bits = typename Lanes<kWidth>::Bits;
  constexpr double kRounder = 0x1.8p52;
  const Pack<kWidth> raised = if_below(values, -708.0, -708.0, values);
  const Real x = if_below(709.0, raised, 709.0, raised).value;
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
  return series * reinterpret_cast<Real>((reinterpret_cast<Bits>(rounded) + 1023) << 52);
}

// log(x) = k log(2) + 2 atanh(s), with s = (m - 1) / (m + 1) for the m = x / 2^k within a
// factor sqrt(2) of 1, and atanh by its Taylor series to degree 21. x must be positive,
// finite and not subnormal.
template <int kWidth>
LCAR_INLINE inline Pack<kWidth> log_of_normal(const Pack<kWidth>& values) {
  using Real = typename Lanes<kWidth>::Real;
  using Bits = typename Lanes<kWidth>::Bits;
  constexpr std::uint64_t kOne = 0x3ff0000000000000;
  constexpr std::uint64_t kRootHalf = 0x3fe6a09e667f3bcd;
  constexpr std::uint64_t kTwoTo52 = 0x4330000000000000;
  const Real x = values.value;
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
  return k * kLog2High + (2 * s + (s * s2 * series + k * kLog2Low));
}

// log(1 + exp(x)). The last part restores what adding 1 has rounded away.
template <int kWidth>
LCAR_INLINE inline Pack<kWidth> softplus(const Pack<kWidth>& x) {
  const Pack<kWidth> small = exp(if_below(x, 0.0, x, 0.0 - x));
  const Pack<kWidth> sum = 1.0 + small;
  return if_below(x, 0.0, 0.0, x) +
         (log_of_normal(sum) + (small - (sum - 1.0)) * (2.0 - sum));
}

// 1 / sqrt(x) for a positive x. Halving the exponent gives it within 4%, and each of
// Newton's steps then doubles the correct digits.
template <int kWidth>
LCAR_INLINE inline Pack<kWidth> inverse_root(const Pack<kWidth>& x) {
  using Real = typename Lanes<kWidth>::Real;
  using Bits = typename Lanes<kWidth>::Bits;
  Real root =
      reinterpret_cast<Real>(0x5fe6eb50c7b537a9 - (reinterpret_cast<Bits>(x.value) >> 1));
  const Real half = 0.5 * x.value;
#pragma GCC unroll 4
  for (int step = 0; step < 4; ++step) root *= 1.5 - half * root * root;
  return root;
}

}  // namespace lcar::packed

#endif  // LCAR_MATH_PACK_MATH_H_
