#include "mcmc/effects/block_evidence.h"

#include "math/products.h"

namespace lcar {

BlockEvidence::BlockEvidence(const Model& model, const int term, const JointTerms& joint,
                             const bool reweighs)
    : model_(model),
      term_index_(term),
      term_(model.terms[term]),
      joint_(joint),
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

// Each row's eta is taken to be Gaussian, with the mean and variance that warm-up saw,
// and is then conditioned on its noisy observation.
void BlockEvidence::observe(const State& state, const double freedom, Rng& rng) {
  gain_ = 1 / freedom;
  eta_ = linear_eta(model_, *tuning_, state);
  precision_ = (gain_ - 1) * tuning_->surrogate.weight;
  pull_.setZero(model_.rows());
  if (freedom < 1) pull_ = precision_.cwiseSqrt().cwiseProduct(rng.normals(eta_.size()));
  const Vector variance = tuning_->variance.array() /
                          (1 + precision_.cwiseProduct(tuning_->variance).array());
  centre_ =
      tuning_->centre +
      variance.cwiseProduct(pull_ + precision_.cwiseProduct(eta_ - tuning_->centre));
  sd_ = variance.cwiseSqrt();
  x_ = &current_design(model_, state, tuning_->x, scratch_);
  if (!has_fixed_design(model_)) design_.values().leftCols(x_->cols()) = *x_;
  set_extras(state, state.extras);
}

void BlockEvidence::set_extras(const State& state, const Extras& extras) {
  extras_ = extras;
  Derivatives at = mean_derivatives(*model_.likelihood, centre_, sd_, extras);
  if (!reweighs_) at.weight = tuning_->surrogate.weight;
  surrogate_ = Surrogate::about(centre_, at);

  const Index m = design_.cols() - 1;
  const Vector weight = surrogate_.weight + precision_;
  if (reweighs_ || !has_fixed_design(model_)) weigh(weight / gain_);
  const Vector gradient =
      pull_ + surrogate_.gradient(eta_) +
      weight.cwiseProduct(term_.to_rows(state.terms[term_index_].total()));
  border_.values().col(m) = term_.from_rows(gradient) / gain_;
  dense_ = {Vector(m), gain_ * gram_};
  dense_.gradient.head(x_->cols()) = column_products(*x_, gradient);
  joint_.from_rows(gradient, dense_.gradient);
}

// The stand-in meets the likelihood at the centre.
double BlockEvidence::log_kernel(const Vector& eta) const {
  return model_.likelihood->log_kernel(centre_, extras_).sum() +
         (eta - centre_).dot(surrogate_.gradient((eta + centre_) / 2));
}

double BlockEvidence::log_height(const State& state) const {
  return log_kernel(eta_ - term_.to_rows(state.terms[term_index_].total()));
}

double BlockEvidence::misfit(const State& state) const {
  return model_.likelihood->log_kernel(state.eta, extras_).sum() - log_kernel(eta_);
}

Vector BlockEvidence::to_rows(const Vector& step) const {
  Vector rows = Vector::Zero(model_.rows());
  add_columns(*x_, step, rows);
  joint_.add_to_rows(step, rows);
  return rows;
}

}  // namespace lcar
