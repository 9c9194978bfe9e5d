#include "math/log_gamma.h"

#include "math/pack_math.h"

namespace lcar {

// Stirling's series, after a small x has been raised by 12.
Eigen::ArrayXd log_gamma(Eigen::ArrayXd x) {
  constexpr double kRaise = 12;
  constexpr double kHalfLogTwoPi = 0.918938533204672742;
  double* values = x.data();
  for_packs(x.size(), [=](const auto at) LCAR_INLINE {
    const auto own = at(values);
    const auto raised = if_below(own, kRaise, own + kRaise, own);
    const auto inverse = 1.0 / raised;
    const auto r = inverse * inverse;
    const auto series =
        1.0 / 12 -
        r * (1.0 / 360 - r * (1.0 / 1260 - r * (1.0 / 1680 - r * (1.0 / 1188))));
    const auto stirling = (raised - 0.5) * packed::log_of_normal(raised) - raised +
                          kHalfLogTwoPi + series * inverse;
    if (if_below(own, kRaise, 1.0, 0.0).sum() == 0) return at.put(values, stirling);
    const auto ends = own * (own + 11.0);  // (x + k) (x + 11 - k) = ends + k (11 - k).
    const auto product = ends * (ends + 10.0) * ((ends + 18.0) * (ends + 24.0)) *
                         ((ends + 28.0) * (ends + 30.0));
    at.put(values, stirling - packed::log_of_normal(if_below(own, kRaise, product, 1.0)));
  });
  return x;
}

}  // namespace lcar
