#include "mcmc/variances/scale_lines.h"

namespace lcar {

void ScaleLines::tune(const Tuning& tuning, const Policy& policy) {
  tuning_ = &tuning;
  worthwhile_ = true;
  if (!term_.has_basis()) {
    node_weight_ = term_.node_weights(tuning_->surrogate.weight);

    const double most = model_.terms.size() > 1 ? policy.scale_data_share_in_sum
                                                : policy.scale_data_share;
    worthwhile_ = term_.has_nugget() || data_share(tuning_->hyper[term_index_]) < most;
  }
  projection_ = regression(model_, *tuning_);
}

// The mean share of a node's conditional precision that comes from the data.
double ScaleLines::data_share(const Hyper& hyper) const {
  Precision precision;
  term_.structure().assemble(hyper.shape, precision);
  return node_weight_
      .cwiseQuotient(node_weight_ + precision.diagonal / hyper.smooth.value)
      .mean();
}

ScaleLines::Line ScaleLines::find(const State& state, const Vector& direction) const {
  Line line;
  line.eta = term_.to_rows(direction);
  line.beta = -(projection_.transpose() * line.eta);
  Matrix scratch;
  line.eta.noalias() += current_design(model_, state, tuning_->x, scratch) * line.beta;
  if (term_.has_nugget()) share_with_other(state.terms[term_index_], line);
  line.slope += line.eta.dot(linear_gradient(model_, *tuning_, state)) +
                line.beta.dot(model_.prior.gradient(state.beta));
  line.curvature += line.eta.cwiseAbs2().dot(tuning_->surrogate.weight) +
                    line.beta.dot(model_.prior.precision * line.beta);
  return line;
}

// At each node the other part takes up the share of the change that its conditional
// prior allows.
void ScaleLines::share_with_other(const TermState& effects, Line& line) const {
  const bool other_is_nugget = part_ == Part::kSmooth;
  const Hyper& hyper = effects.hyper;
  const double precision = 1 / (other_is_nugget ? hyper.nugget : hyper.smooth).value;
  line.other = -term_.from_rows(tuning_->surrogate.weight.cwiseProduct(line.eta));
  Vector pull;
  if (other_is_nugget) {
    line.other.array() /= node_weight_.array() + precision;
    term_.structure().project(line.other);
    pull = line.other;
  } else {
    line.other.array() /= (node_weight_ + precision * effects.precision.diagonal).array();
    pull = term_.structure().multiply(effects.precision, line.other);
  }
  line.slope -= precision * pull.dot(other_is_nugget ? effects.nugget : effects.smooth);
  line.curvature += precision * pull.dot(line.other);
  line.eta += term_.to_rows(line.other);
}

}  // namespace lcar
