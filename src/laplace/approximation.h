// The nested Laplace approximation of a model's posterior.
#ifndef LCAR_LAPLACE_APPROXIMATION_H_
#define LCAR_LAPLACE_APPROXIMATION_H_

#include "math/tasks.h"
#include "model/draws.h"
#include "model/pointwise.h"

namespace lcar {

struct Approximation {
  std::vector<Draws> chains;  // Independent draws, grouped as a sampler's would be.
  Pointwise pointwise;
  // The rows' log leave-one-out densities, in the order of the spec, if they are wanted.
  // A draw's "point" is the number of its column.
  Matrix predictive;

  // Of the summary, free of Monte Carlo error. That is beta; then the effects of the
  // terms that keep every draw; then the terms' levels, where they have one.
  Vector mean;
  Matrix covariance;

  // Signs of a poor approximation. The first is roughly the error in the hyperparameters'
  // posterior means, in standard deviations.
  double hyper_error = 0;
  double skewness = 0;  // The largest of any combination of the coefficients tried.

  int points = 0;  // In the integration over the hyperparameters.
};

// Makes `draws` draws for each chain. `combinations` has a column for each linear
// combination of the summary whose skewness matters.
Approximation approximate(const Model& model, const DrawSettings& settings, int draws,
                          const Matrix& combinations, int cores, Monitor& monitor);

}  // namespace lcar

#endif  // LCAR_LAPLACE_APPROXIMATION_H_
