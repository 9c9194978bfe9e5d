// A whole model: eta = X beta + the terms + the exposure, and a likelihood.
#ifndef LCAR_MODEL_MODEL_H_
#define LCAR_MODEL_MODEL_H_

#include "model/joint_errors.h"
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
  // If not empty, that prior is of each group's dispersion over its unit here.
  Vector dispersion_units;
  CoefficientPrior zero_prior;
  Matrix x;
  CoefficientPrior prior;
  std::vector<TermSpec> terms;
  // A model has at most one of these three.
  std::optional<WithinSpec> within;
  std::optional<UncertainSpec> uncertain;
  std::optional<JointErrorsSpec> joint_errors;
};

// Read-only once built, so that chains can share it. Its rows are sorted by their node
// in the largest term, whose sweeps then run through memory in order.
struct Model {
  Model(const ModelSpec& spec, Monitor& monitor);
  int rows() const { return count(order); }

  // The exposure, for an update that serves one kind of exposure alone.
  template <typename Kind>
  const Kind& exposure_as() const {
    return dynamic_cast<const Kind&>(*exposure);
  }

  // The terms' positions, from the one with most nodes to the one with fewest.
  Indices terms_by_size() const;
  // The derivative of eta in beta, with the exposure's unknowns at their start.
  Matrix design_at(const Vector& beta) const;
  // What the log posterior of the dispersions' logarithms adds to the rows' log_kernel().
  double log_dispersion_weight(const Vector& dispersion) const;

  Indices order;     // The row of the spec that each row came from.
  Indices position;  // The row that each row of the spec became.
  Response response;
  std::unique_ptr<const Likelihood> likelihood;
  VariancePrior dispersion_prior;
  Vector dispersion_units;
  CoefficientPrior zero_prior;
  Matrix x;
  CoefficientPrior prior;
  std::vector<Term> terms;
  std::unique_ptr<const Exposure> exposure;  // Never null.
};

}  // namespace lcar

#endif  // LCAR_MODEL_MODEL_H_
