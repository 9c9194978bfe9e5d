#include "math/exp.h"

#include <limits>

#include "math/pack_math.h"

namespace lcar {

void exp_in_place(VectorRef x) {
  double* values = x.data();
  for_packs(x.size(),
            [=](const auto at) LCAR_INLINE { at.put(values, packed::exp(at(values))); });
}

void log_in_place(VectorRef x) {
  using Limits = std::numeric_limits<double>;
  double* values = x.data();
  for_packs(x.size(), [=](const auto at) LCAR_INLINE {
    const auto own = at(values);
    auto result = packed::log_of_normal(own);
    result = if_below(own, Limits::min(), -Limits::infinity(), result);
    result = if_below(own, 0.0, Limits::quiet_NaN(), result);
    at.put(values, if_below(own, Limits::infinity(), result, own));
  });
}

}  // namespace lcar
