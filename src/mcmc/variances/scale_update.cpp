#include "mcmc/variances/scale_update.h"

namespace lcar {

void ScaleUpdate::tune(const Tuning& tuning) {
  tuning_ = &tuning;
  worthwhile_ = true;
  if (!term_.has_basis()) {
    node_weight_ = term_.node_weights(tuning_->surrogate.weight);
    // An iteration of several terms costs more, so this is cheap beside it.
    const double most = model_.terms.size() > 1 ? 0.6 : 0.25;
    worthwhile_ = term_.has_nugget() || data_share(tuning.hyper[term_index_]) < most;
  }
  projection_ = regression(model_, tuning);
}

// The mean share of a node's conditional precision that comes from the data.
double ScaleUpdate::data_share(const Hyper& hyper) const {
  Precision precision;
  term_.structure().assemble(hyper.shape, precision);
  return node_weight_
      .cwiseQuotient(node_weight_ + precision.diagonal / hyper.smooth.value)
      .mean();
}

ScaleUpdate::Line ScaleUpdate::find_line(const State& state, const Vector& scaled) const {
  Line line;
  line.eta = term_.to_rows(scaled);
  line.beta = -(projection_.transpose() * line.eta);
  if (state.pollutants.empty()) {
    line.eta.noalias() += tuning_->x * line.beta;
  } else {
    line.eta += current_design(model_, *tuning_, state) * line.beta;
  }
  if (term_.has_nugget()) share_with_other(state.terms[term_index_], line);
  line.slope += line.eta.dot(linear_gradient(model_, *tuning_, state)) +
                line.beta.dot(model_.prior.gradient(state.beta));
  line.curvature += line.eta.cwiseAbs2().dot(tuning_->surrogate.weight) +
                    line.beta.dot(model_.prior.precision * line.beta);
  return line;
}

// At each node the other part takes up the share of the change that its conditional
// prior allows.
void ScaleUpdate::share_with_other(const TermState& effects, Line& line) const {
  const bool other_is_nugget = part_ == Part::kSmooth;
  const Hyper& hyper = effects.hyper;
  const double precision = 1 / (other_is_nugget ? hyper.nugget : hyper.smooth).value;
  line.other = -term_.from_rows(tuning_->surrogate.weight.cwiseProduct(line.eta));
  Vector pull;
  if (other_is_nugget) {
    line.other.array() /= node_weight_.array() + precision;
    pull = line.other;
  } else {
    line.other.array() /= (node_weight_ + precision * effects.precision.diagonal).array();
    pull = term_.structure().multiply(effects.precision, line.other);
  }
  line.slope -= precision * pull.dot(other_is_nugget ? effects.nugget : effects.smooth);
  line.curvature += precision * pull.dot(line.other);
  line.eta += term_.to_rows(line.other);
}

void ScaleUpdate::apply(State& state, const Proposal proposal, Rng& rng) {
  if (!runs(proposal)) return;
  TermState& effects = state.terms[term_index_];
  const bool smooth = part_ == Part::kSmooth;
  Vector& scaled = smooth ? effects.smooth : effects.nugget;
  const Line line = find_line(state, scaled);

  Hyper hyper = effects.hyper;
  Variance& variance = smooth ? hyper.smooth : hyper.nugget;
  const Variance current = variance;
  const auto move_to = [&](const double log_variance) {
    variance = Variance::from_log(log_variance);
    return std::sqrt(variance.value / current.value) - 1;
  };
  const auto gain = [&](const double step) {
    return step * (line.slope - line.curvature * step / 2);
  };
  const auto log_density = [&](const double log_variance) {
    const double step = move_to(log_variance);
    return gain(step) + term_.log_prior(hyper.smooth, hyper.nugget);
  };
  slice_.advance();
  const double step = move_to(slice_.real(log_density, current.log, 1, rng));

  const Change change{step * line.eta, step * line.beta};
  if (!accept_change(model_, *tuning_, change, 0, state, rng)) return;
  effects.hyper = hyper;
  scaled *= 1 + step;
  if (term_.has_nugget()) (smooth ? effects.nugget : effects.smooth) += step * line.other;
}

}  // namespace lcar
