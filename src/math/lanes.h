// Runs a kernel with the widest vector instructions that the processor has.
#ifndef LCAR_MATH_LANES_H_
#define LCAR_MATH_LANES_H_

#include <cstdint>
#include <cstring>

// GCC misaligns the stack for AVX on Windows.
#if defined(__x86_64__) && !defined(_WIN32)
#define LCAR_HAS_AVX2_PATH
#endif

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

// Whether AVX2 and FMA are used. They are if the processor has them, unless the
// environment variable LCAR_PORTABLE is set.
bool uses_avx2();

#ifdef LCAR_HAS_AVX2_PATH
template <typename Kernel, typename... Arguments>
[[gnu::target("avx2,fma")]] void run_avx2(const Arguments... arguments) {
  Kernel::template run<4>(arguments...);
}
#endif

// Calls Kernel::run<width>(), which must always be inlined, so that it takes the
// instructions of its caller.
template <typename Kernel, typename... Arguments>
void run_widest(const Arguments... arguments) {
#ifdef LCAR_HAS_AVX2_PATH
  if (uses_avx2()) return run_avx2<Kernel>(arguments...);
#endif
  Kernel::template run<2>(arguments...);
}

}  // namespace lcar

#endif  // LCAR_MATH_LANES_H_
