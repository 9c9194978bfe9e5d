// A whole model: eta = X beta + the terms of the field, and a likelihood.
#ifndef LCAR_MODEL_MODEL_H_
#define LCAR_MODEL_MODEL_H_

#include "model/likelihood.h"
#include "model/term.h"

namespace lcar {

// beta ~ N(mean, precision^-1).
struct CoefficientPrior {
  Vector gradient(const Vector& beta) const { return precision * (mean - beta); }

  Vector mean;
  Matrix precision;
};

// A model as R describes it. Every row has a response.
struct ModelSpec {
  Response response;
  Matrix x;
  CoefficientPrior prior;
  std::vector<TermSpec> terms;
};

// Read-only once built, so that chains can share it. Its rows are sorted by their node
// in the first term.
struct Model {
  Model(const ModelSpec& spec, Monitor& monitor);
  int rows() const { return count(order); }

  Indices order;  // The row of the spec that each row came from.
  Response response;
  std::unique_ptr<const Likelihood> likelihood;
  Matrix x;
  CoefficientPrior prior;
  std::vector<Term> terms;
};

}  // namespace lcar

#endif  // LCAR_MODEL_MODEL_H_
