// A whole model: eta = X beta + the field + the exposure, and a likelihood.
#ifndef LCAR_MODEL_MODEL_H_
#define LCAR_MODEL_MODEL_H_

#include "model/classes.h"
#include "model/likelihood.h"
#include "model/term.h"
#include "model/uncertain.h"
#include "model/within.h"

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
  VariancePrior dispersion_prior;
  Matrix x;
  CoefficientPrior prior;
  Vector level;  // The change in beta that adds 1 to eta; zero without an intercept.
  std::vector<TermSpec> terms;
  std::optional<ClassPrior> classes;
  std::optional<WithinSpec> within;
  Uncertain uncertain;
};

// Read-only once built, so that chains can share it. Its rows are sorted by their node
// in the first term.
struct Model {
  Model(const ModelSpec& spec, Monitor& monitor);
  int rows() const { return count(order); }

  // The derivative of eta in beta.
  Matrix design_at(const Vector& beta) const;

  Indices order;  // The row of the spec that each row came from.
  Response response;
  std::unique_ptr<const Likelihood> likelihood;
  VariancePrior dispersion_prior;
  Matrix x;
  CoefficientPrior prior;
  Vector level;
  std::vector<Term> terms;
  std::optional<ClassPrior> classes;
  std::unique_ptr<const Within> within;  // Null if there is none.
  Uncertain uncertain;
};

}  // namespace lcar

#endif  // LCAR_MODEL_MODEL_H_
