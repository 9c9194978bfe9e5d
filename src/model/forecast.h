// Continuing the draws of a term past its last fitted step.
#ifndef LCAR_MODEL_FORECAST_H_
#define LCAR_MODEL_FORECAST_H_

#include <cstdint>
#include <optional>

#include "model/registry.h"

namespace lcar {

// A normal prior for a term's level, with a mean for each draw. Precision 0 is flat.
struct LevelPrior {
  Vector mean;
  double precision = 0;
};

// A term's effects at each step are a weighted sum of those at the steps before, plus
// an innovation. Innovations are independent between steps, and each is a draw from a
// Structure. This covers autoregressions, random walks and independent effects.
//
// Every matrix has a row for each posterior draw.
struct Autoregression {
  Matrix lags;  // The weights, starting with that of the latest step.
  // The structure of one copy's innovation. Each of its settings is one number, and is
  // given here as a vector with an element for each draw.
  StructureSpec innovation;
  std::map<std::string, Vector>
      constants;  // Its further settings, the same in all draws.
  // A column for each copy, and for each pair of copies, as Correlated reports them.
  Matrix variances;
  Matrix correlations;
  // The mean that was moved out of the effects and into the coefficients: one column,
  // or one for each copy. The autoregression is of the effects with that mean put back.
  Matrix levels;
  // If not empty, the variance of a shock that is added to each effect, and not carried
  // on.
  Vector shocks;
  // If present, the level was not kept, and is drawn again given the centred effects.
  std::optional<LevelPrior> level_prior;
};

struct ForecastSpec {
  int width = 1;  // The number of effects at one step: for each copy in turn, its nodes.
  Indices gaps;   // How far each step to forecast lies after the one before it.
  // Without one, the term goes on as a random walk whose steps are as large as those
  // between its fitted steps.
  std::optional<Autoregression> prior;
  std::uint32_t seed = 0;
};

// `past` and the result have a row for each draw, holding the effects of each step in
// turn.
Matrix forecast(const Eigen::Map<const Matrix>& past, const ForecastSpec& spec,
                Monitor& monitor);

}  // namespace lcar

#endif  // LCAR_MODEL_FORECAST_H_
