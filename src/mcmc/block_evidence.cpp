#include "mcmc/block_evidence.h"

namespace lcar {

BlockEvidence::BlockEvidence(const Model& model, const int term, const JointTerms& joint,
                             const bool reweighs)
    : model_(model),
      term_index_(term),
      term_(model.terms[term]),
      reweighs_(reweighs),
      border_(term_.size(), joint.directions() + 1) {
  Matrix design = Matrix::Zero(model.rows(), border_.cols());
  joint.fill_design(design);
  design_ = Panel(design);
}

void BlockEvidence::tune(const Tuning& tuning) {
  tuning_ = &tuning;
  design_.values().leftCols(tuning.x.cols()) = tuning.x;
  weigh(tuning.surrogate.weight);
}

void BlockEvidence::weigh(const Vector& weight) {
  const Index m = design_.cols() - 1;
  node_weight_ = term_.node_weights(weight);
  gram_ = weighted_product(design_, weight, design_).topLeftCorner(m, m);
  Vector scale = weight;
  for (int i = 0; i < model_.rows(); ++i) scale[i] *= term_.weight(i);
  scatter_rows(design_, scale, term_.node(), border_);
}

// Each eta is taken to be Gaussian, as warm-up saw it, and then given its observation.
// `pull` is that one's log-gradient at the tuned centre. The likelihood's derivatives are
// averaged over two points, one SD either side.
Surrogate BlockEvidence::expand(const Vector& pull, const Vector& precision,
                                const double dispersion) const {
  const Vector variance =
      tuning_->variance.array() / (1 + precision.cwiseProduct(tuning_->variance).array());
  const Vector centre = tuning_->centre + variance.cwiseProduct(pull);
  const Vector sd = variance.cwiseSqrt();
  const Derivatives low = model_.likelihood->derivatives(centre - sd, dispersion);
  const Derivatives high = model_.likelihood->derivatives(centre + sd, dispersion);
  return Surrogate::about(
      centre, {(low.gradient + high.gradient) / 2,
               reweighs_ ? (low.weight + high.weight) / 2 : tuning_->surrogate.weight});
}

void BlockEvidence::observe(const State& state, const double freedom, Rng& rng) {
  const Index p = model_.x.cols();
  const Index m = design_.cols() - 1;
  const Vector eta = linear_eta(model_, *tuning_, state);
  const Vector precision = (1 / freedom - 1) * tuning_->surrogate.weight;
  Vector gradient = Vector::Zero(model_.rows());
  if (freedom < 1) gradient = precision.cwiseSqrt().cwiseProduct(rng.normals(eta.size()));
  surrogate_ = expand(gradient + precision.cwiseProduct(eta - tuning_->centre), precision,
                      state.dispersion);

  gain_ = 1 / freedom;
  const Vector weight = surrogate_.weight + precision;
  if (!state.pollutants.empty()) {
    design_.values().leftCols(p) = current_design(model_, *tuning_, state);
  }
  if (reweighs_ || !state.pollutants.empty()) weigh(freedom * weight);
  gradient += surrogate_.gradient(eta) +
              weight.cwiseProduct(term_.to_rows(state.terms[term_index_].total()));
  border_.values().col(m) = freedom * term_.from_rows(gradient);
  dense_ = {design_.values().leftCols(m).transpose() * gradient, gain_ * gram_};
}

Vector BlockEvidence::to_rows(const Vector& step) const {
  return design_.values().leftCols(step.size()) * step;
}

}  // namespace lcar
