// Unbounded coordinates for the hyperparameters.
#ifndef LCAR_LAPLACE_COORDINATES_H_
#define LCAR_LAPLACE_COORDINATES_H_

#include "laplace/latent.h"

namespace lcar {

// Any dispersion, and then for each term, the largest first: its variances, as
// Term::from_free() reads them, then the logits of its shape. A discrete shape has no
// coordinate; it is set by the `candidate`.
class Coordinates {
 public:
  struct Value {
    Hypers hyper;
    double log_prior = 0;  // Density in these coordinates, up to a constant.
  };

  explicit Coordinates(const Model& model);

  // The coordinates of each term. The dispersion is a group of its own if there are three
  // coordinates or fewer, and otherwise joins the largest term, on which it depends.
  const std::vector<Range>& groups() const { return groups_; }
  int candidates() const { return candidates_; }  // 1 without a discrete shape.
  Value at(const Vector& theta, int candidate) const;
  Vector start() const;
  // Where other modes than that at `theta` might be. Variances that act on about the same
  // rows can stand in for each other, so each of those in turn takes over their sum.
  std::vector<Vector> rival_starts(const Vector& theta) const;

 private:
  Vector with_variances(const Hypers& hyper, Vector theta) const;

  const Model& model_;
  Indices terms_;
  int size_ = 0;
  std::vector<Range> groups_;
  int candidates_ = 1;
};

}  // namespace lcar

#endif  // LCAR_LAPLACE_COORDINATES_H_
