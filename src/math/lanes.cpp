#include "math/lanes.h"

#include <cstdlib>

namespace lcar {
namespace {

int choose_width() {
#ifdef LCAR_HAS_WIDE_PATHS
  __builtin_cpu_init();
  if (__builtin_cpu_supports("avx2") && __builtin_cpu_supports("fma") &&
      std::getenv("LCAR_PORTABLE") == nullptr) {
    const bool wider =
        __builtin_cpu_supports("avx512dq") && __builtin_cpu_supports("avx512vl");
    return wider ? 8 : 4;
  }
#endif
  return 2;
}

}  // namespace

const int kLaneWidth = choose_width();

}  // namespace lcar
