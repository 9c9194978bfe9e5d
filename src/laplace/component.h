// One point of the design, as a component of the posterior.
#ifndef LCAR_LAPLACE_COMPONENT_H_
#define LCAR_LAPLACE_COMPONENT_H_

#include "laplace/conditional.h"

namespace lcar {

// The summary of x: its coefficients, the effects that are kept for every draw, and then
// the terms' levels.
struct Summariser {
  explicit Summariser(const Latent& latent);

  Matrix of(const Matrix& columns) const;

  Indices picked;             // The elements of x that come first.
  Matrix averagers;           // Their products with x are the levels.
  std::vector<Range> values;  // By term.
  Indices level;              // By term, or -1.
  Range levels;
};

// The Gaussian at the finder's mode, and what it implies for the summary. Of that, only
// the levels depend on the Gaussian's constrained part.
class Component {
 public:
  struct Draw {
    Vector summary;
    std::vector<Vector> effects;  // By term. Empty in a draw of the summary alone.
  };

  Component(const ModeFinder& finder, const Summariser& summariser);

  const Conditional& conditional() const { return conditional_; }
  const Vector& mean() const { return mean_; }
  Matrix covariance() const { return factor_ * factor_.transpose(); }

  // The leading term of the skewness of each column's combination of the summary.
  Vector skewness(const Matrix& combinations) const;

  Draw draw_summary(Rng& rng) const;
  std::vector<Draw> draw_whole(int draws, Rng& rng) const;

 private:
  const ModeFinder& finder_;
  const Summariser& summariser_;
  Conditional conditional_;
  Vector mean_;
  Index own_;           // The columns of factor_ that come from the Gaussian's own.
  Matrix factor_;       // A root of the summary's covariance.
  Matrix with_levels_;  // The constrained part's covariance with the levels.
};

}  // namespace lcar

#endif  // LCAR_LAPLACE_COMPONENT_H_
