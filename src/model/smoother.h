// How much of a pattern in the rows some terms can take up.
#ifndef LCAR_MODEL_SMOOTHER_H_
#define LCAR_MODEL_SMOOTHER_H_

#include "model/model.h"

namespace lcar {

// When conjugate gradients stop. The default is enough to tune a proposal.
struct Accuracy {
  int steps = 100;
  // The squared residual of the equations must fall below this share of its first value,
  // or below `of_misfit` times the penalised sum of squares that the fit still leaves.
  double of_first = 1e-6;
  double of_misfit = 0;
};

// The joint posterior mean of the terms' effects, were each row a Gaussian observation of
// their sum with the surrogate's precision. It needs no factorisation, and so serves any
// structure on any map.
class Smoother {
 public:
  // Where a term's effects are in the vectors below. `nugget` is empty if it has none.
  struct Place {
    Range smooth;
    Range nugget;
  };

  // `hyper` is by term, and `weight` by row.
  Smoother(const Model& model, const Indices& terms, const std::vector<Hyper>& hyper,
           const Vector& weight);

  int size() const { return size_; }
  const Place& place(const int k) const { return parts_[k].place; }

  // The prior's precision for the k-th of the terms, for a caller to give it weights.
  Precision& precision(const int k) { return parts_[k].precision; }
  // Lets the model's coefficients take up their part of a pattern too.
  void add_coefficients(const Model& model);
  // The rows' precision times `rows`, with any coefficients integrated out.
  Vector weigh(const Vector& rows) const;

  // Improves `effects`, a first guess at the fit to `observed`, which is by row. Returns
  // whether it reached the accuracy. For Accuracy::of_misfit the guess must be zero.
  bool fit(const Vector& observed, VectorRef effects, const Accuracy& accuracy = {},
           Monitor* monitor = nullptr) const;
  Matrix fit_columns(const Matrix& observed) const;
  Vector to_rows(const ConstVectorRef& effects) const;

 private:
  struct Part {
    const Term& term;
    const Hyper& hyper;
    Place place;
    Precision precision;
    Vector weight;  // By node.
  };

  Vector from_rows(const Vector& rows) const;
  Vector multiply(const ConstVectorRef& effects) const;
  Vector precondition(const Vector& residual) const;

  const Vector& weight_;
  Matrix explained_;  // The coefficients take this times its transpose off the weights.
  std::vector<Part> parts_;
  int size_ = 0;
};

}  // namespace lcar

#endif  // LCAR_MODEL_SMOOTHER_H_
