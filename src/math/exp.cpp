#include "math/exp.h"

#include <algorithm>
#include <cstdint>
#include <cstdlib>
#include <cstring>

// GCC misaligns the stack for AVX on Windows.
#if defined(__x86_64__) && !defined(_WIN32)
#define LCAR_HAS_AVX2_PATH
#endif

namespace lcar {
namespace {

// The vector types of GCC and Clang, which compile for any processor.
template <int kWidth>
struct Lanes;

template <>
struct Lanes<2> {
  using Real = double __attribute__((vector_size(16)));
  using Bits = std::uint64_t __attribute__((vector_size(16)));
};

template <>
struct Lanes<4> {
  using Real = double __attribute__((vector_size(32)));
  using Bits = std::uint64_t __attribute__((vector_size(32)));
};

// exp(x) = 2^k exp(r), with k the integer nearest x / log(2), and exp(r) by its Taylor
// series to degree 13. Adding kRounder leaves k in the low bits. It is inlined so that it
// takes the instructions of its caller.
template <int kWidth>
[[gnu::always_inline]] inline void exp_lanes(double* values) {
  using Real = typename Lanes<kWidth>::Real;
  using Bits = typename Lanes<kWidth>::Bits;
  constexpr double kRounder = 0x1.8p52;
  constexpr double kLog2High = 0x1.62e42feep-1;
  constexpr double kLog2Low = 0x1.a39ef35793c76p-33;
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

template <int kWidth>
[[gnu::always_inline]] inline void exp_all(double* values, const Index size) {
  const Index whole = size - size % kWidth;
  for (Index i = 0; i < whole; i += kWidth) exp_lanes<kWidth>(values + i);
  if (whole == size) return;
  double rest[kWidth] = {};
  for (Index i = whole; i < size; ++i) rest[i - whole] = values[i];
  exp_lanes<kWidth>(rest);
  for (Index i = whole; i < size; ++i) values[i] = rest[i - whole];
}

#ifdef LCAR_HAS_AVX2_PATH
[[gnu::target("avx2,fma")]] void exp_avx2(double* values, const Index size) {
  exp_all<4>(values, size);
}

bool choose_avx2() {
  __builtin_cpu_init();
  return __builtin_cpu_supports("avx2") && __builtin_cpu_supports("fma") &&
         std::getenv("LCAR_PORTABLE") == nullptr;
}
#else
bool choose_avx2() { return false; }
#endif

const bool kUsesAvx2 = choose_avx2();

}  // namespace

bool uses_avx2() { return kUsesAvx2; }

void exp_in_place(VectorRef x) {
#ifdef LCAR_HAS_AVX2_PATH
  if (kUsesAvx2) return exp_avx2(x.data(), x.size());
#endif
  exp_all<2>(x.data(), x.size());
}

}  // namespace lcar
