#include "math/lanes.h"

#include <cstdlib>

namespace lcar {
namespace {

#ifdef LCAR_HAS_AVX2_PATH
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

}  // namespace lcar
