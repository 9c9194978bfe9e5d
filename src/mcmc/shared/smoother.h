// How much of a pattern in the rows some terms can take up.
#ifndef LCAR_MCMC_SHARED_SMOOTHER_H_
#define LCAR_MCMC_SHARED_SMOOTHER_H_

#include "model/model.h"

namespace lcar {

// Approximates the joint posterior mean of the terms' effects, were each row a Gaussian
// observation of their sum with the surrogate's precision. It only tunes proposals, so a
// few conjugate-gradient steps are enough.
class Smoother {
 public:
  // Where a term's effects are in the vectors below. `nugget` is empty if it has none.
  struct Place {
    Range smooth;
    Range nugget;
  };

  // None of the `terms` may have a basis. `hyper` is by term, and `weight` by row.
  Smoother(const Model& model, const Indices& terms, const std::vector<Hyper>& hyper,
           const Vector& weight);

  int size() const { return size_; }
  const Place& place(const int k) const { return parts_[k].place; }

  // Improves `effects`, a first guess at the fit to `observed`, which is by row.
  void fit(const Vector& observed, VectorRef effects) const;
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
  std::vector<Part> parts_;
  int size_ = 0;
};

}  // namespace lcar

#endif  // LCAR_MCMC_SHARED_SMOOTHER_H_
