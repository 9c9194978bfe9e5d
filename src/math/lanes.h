// Runs a kernel with the widest vector instructions that the processor has.
#ifndef LCAR_MATH_LANES_H_
#define LCAR_MATH_LANES_H_

#include <cstdint>
#include <cstring>

// GCC misaligns the stack for AVX on Windows.
#if defined(__x86_64__) && !defined(_WIN32)
#define LCAR_HAS_WIDE_PATHS
#endif

// A kernel, and all that it calls, must be inlined to take its caller's instructions.
#define LCAR_INLINE __attribute__((always_inline))

namespace lcar {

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

template <>
struct Lanes<8> {
  using Real = double __attribute__((vector_size(64)));
  using Bits = std::uint64_t __attribute__((vector_size(64)));
};

// 8 with AVX-512, 4 with AVX2 and FMA, and otherwise 2. It is also 2 if the environment
// variable LCAR_PORTABLE is set.
extern const int kLaneWidth;

#ifdef LCAR_HAS_WIDE_PATHS
template <typename Kernel, typename... Arguments>
[[gnu::target("avx2,fma")]] auto run_avx2(const Arguments&... arguments) {
  return Kernel::template run<4>(arguments...);
}

template <typename Kernel, typename... Arguments>
[[gnu::target("avx512f,avx512dq,avx512vl,avx2,fma")]] auto run_avx512(
    const Arguments&... arguments) {
  return Kernel::template run<8>(arguments...);
}
#endif

// Calls Kernel::run<width>(), for a width of at most kMost.
template <typename Kernel, int kMost = 8, typename... Arguments>
auto run_widest(const Arguments&... arguments) {
#ifdef LCAR_HAS_WIDE_PATHS
  if constexpr (kMost == 8) {
    if (kLaneWidth == 8) return run_avx512<Kernel>(arguments...);
  }
  if (kLaneWidth >= 4) return run_avx2<Kernel>(arguments...);
#endif
  return Kernel::template run<2>(arguments...);
}

}  // namespace lcar

#endif  // LCAR_MATH_LANES_H_
