#include "mcmc/classes/class_jump.h"

#include <algorithm>
#include <limits>
#include <utility>

#include "math/log_sum.h"

namespace lcar {
namespace {

// The Cauchy scales of the proposals about a mode.
constexpr double kVarianceScale = 0.15;
constexpr double kRhoScale = 0.5;

double cauchy(Rng& rng) { return std::tan(kPi * (rng.uniform() - 0.5)); }

double log_cauchy(const double x) { return -std::log1p(x * x); }

// `by_label` lists the classes in the order that their intercepts must have. The empty
// ones are spread by their prior between the occupied ones, if `rng` is not null. Returns
// the log-density of that, less the prior's.
double fill_gaps(Classes& classes, const Indices& by_label, const double sd, Rng* rng) {
  constexpr double kInfinity = std::numeric_limits<double>::infinity();
  const int groups = count(by_label);
  const auto bound = [&](const int label) {
    return label < 0         ? -kInfinity
           : label == groups ? kInfinity
                             : classes.intercept[by_label[label]] / sd;
  };
  double log_density = 0;
  for (int below = -1, above = 0; above <= groups; ++above) {
    if (above < groups && classes.size[by_label[above]] == 0) continue;
    if (!(bound(below) < bound(above))) return kInfinity;
    std::vector<double> drawn;
    for (int k = 1; k < above - below; ++k) {
      log_density += std::log(k / normal_mass(bound(below), bound(above)));
      if (rng != nullptr)
        drawn.push_back(sd * rng->normal_between(bound(below), bound(above)));
    }
    std::sort(drawn.begin(), drawn.end());
    for (const double value : drawn) classes.intercept[by_label[++below]] = value;
    below = above;
  }
  return log_density;
}

}  // namespace

ClassJump::ClassJump(const Context& context, const int term, const bool searches)
    : ModeJump(context, term),
      searches_(searches),
      prior_(*term_.classes()),
      choose_delta_(prior_, term_.size()),
      cholesky_(term_.size(), term_.structure().layout().graph.edges,
                Matrix(term_.size(), 0)) {}

// Every label keeps a little probability, so that a few stray nodes do not bar the way
// back.
ModeJump::Mode ClassJump::describe(const State& state, const Tuning& tuning) const {
  const double floor = 0.2 / prior_.groups / term_.size();
  const TermState& effects = state.terms[term_index_];
  Mode mode{Matrix(prior_.groups, term_.size()), tuning.hyper[term_index_]};
  const ClassConditional conditional(term_, tuning.surrogate, state.eta, effects);
  const Indices by_label = invert(effects.classes.labels());
  Vector weight;
  for (int j = 0; j < term_.size(); ++j) {
    conditional(j, weight);
    weight = (weight.array() - log_sum_exp(weight)).exp() + floor;
    mode.by_node.col(j) = (gather(weight, by_label) / weight.sum()).array().log();
  }
  return mode;
}

void ClassJump::propose(TermState& effects, Rng& rng) const {
  const Mode& mode = modes[rng.index(count(modes))];
  for (int j = 0; j < term_.size(); ++j) {
    effects.classes.assign(j, rng.categorical(mode.by_node.col(j)));
  }
  effects.hyper.smooth =
      Variance::from_log(mode.hyper.smooth.log + kVarianceScale * cauchy(rng));
  effects.hyper.shape[0] = logistic(logit(mode.hyper.shape[0]) + kRhoScale * cauchy(rng));
  term_.structure().assemble(effects.hyper.shape, effects.precision);
}

double ClassJump::log_weight(TermState& effects, Rng* rng) const {
  Classes& classes = effects.classes;
  const Hyper& hyper = effects.hyper;
  const Indices labels = gather(classes.labels(), classes.of);
  const double logit_rho = logit(hyper.shape[0]);
  Vector by_mode(count(modes));
  for (int m = 0; m < count(modes); ++m) {
    const Mode& mode = modes[m];
    by_mode[m] = log_cauchy((hyper.smooth.log - mode.hyper.smooth.log) / kVarianceScale) +
                 log_cauchy((logit_rho - logit(mode.hyper.shape[0])) / kRhoScale);
    for (int j = 0; j < term_.size(); ++j) by_mode[m] += mode.by_node(labels[j], j);
  }
  const double log_proposal = log_sum_exp(by_mode) + choose_delta_(classes, rng);
  return prior_.log_labels(classes.total_distance(prior_), term_.size(), classes.delta) +
         term_.log_prior(hyper.smooth, hyper.nugget) + log_logistic_density(logit_rho) +
         term_.structure().log_shape_prior(hyper.shape) - log_proposal;
}

// An empty class's column is zero, so its intercept integrates to a constant.
double ClassJump::integrate(const Vector& gradient, Vector& beta, TermState& effects,
                            Rng* rng) {
  Classes& classes = effects.classes;
  const Vector& weight = tuning_->surrogate.weight;
  const Index p = beta.size();
  const int nodes = term_.size();
  Matrix design = Matrix::Zero(model_.rows(), p + prior_.groups);
  design.leftCols(p) = x_;
  for (int i = 0; i < model_.rows(); ++i)
    design(i, p + classes.of[term_.node()[i]]) = term_.weight(i);
  const Matrix weighted = weight.asDiagonal() * design;
  Panel border(nodes, design.cols() + 1);
  for (Index k = 0; k < design.cols(); ++k) {
    border.values().col(k) = term_.from_rows(weighted.col(k));
  }
  border.values().col(design.cols()) = term_.from_rows(gradient);
  Quadratic dense{design.transpose() * gradient, design.transpose() * weighted};
  dense.gradient.head(p) += model_.prior.precision * model_.prior.mean;
  dense.precision.topLeftCorner(p, p) += model_.prior.precision;
  dense.precision.diagonal().tail(prior_.groups).array() += 1 / (prior_.sd * prior_.sd);

  const double scale = 1 / effects.hyper.smooth.value;
  const int edges = count(term_.structure().layout().graph.edges);
  const double log_factor =
      cholesky_.factorise(scale * effects.precision.diagonal + term_.node_weights(weight),
                          Vector::Constant(edges, -scale * effects.precision.coupling),
                          {}, border, Vector::Ones(nodes), dense);
  if (rng != nullptr) {
    const Vector drawn = dense.draw(*rng);
    beta = drawn.head(p);
    classes.intercept = drawn.tail(prior_.groups);
    effects.smooth = cholesky_.draw(conditional_gradient(border, drawn), *rng);
  }
  return term_.structure().log_det(effects.hyper.shape) / 2 +
         term_.log_gaussian(effects.hyper.smooth) + log_factor + dense.log_integral();
}

Vector ClassJump::predictor(const Vector& beta, const TermState& effects) const {
  return x_ * beta + term_.to_rows(effects.total());
}

void ClassJump::apply(State& state, const Proposal /*proposal*/, Rng& rng) {
  // The move is made only between states where double arithmetic can be trusted.
  const auto is_tame = [](const Hyper& hyper) {
    return std::abs(hyper.smooth.log) < 16 && std::abs(logit(hyper.shape[0])) < 16;
  };

  TermState& current = state.terms[term_index_];
  Vector beta = state.beta;
  TermState effects = current;
  propose(effects, rng);
  if (!is_tame(effects.hyper) || !is_tame(current.hyper)) return refuse();

  x_ = current_design(model_, state, tuning_->x, x_);
  const Vector before = predictor(state.beta, current);
  const Vector gradient = linear_gradient(model_, *tuning_, state) +
                          tuning_->surrogate.weight.cwiseProduct(before);
  double log_ratio = integrate(gradient, beta, effects, &rng);
  const Indices as_proposed = order_by(prior_.groups, [](const int g) { return g; });
  log_ratio -= fill_gaps(effects.classes, as_proposed, prior_.sd, &rng);
  if (!std::isfinite(log_ratio)) return refuse();  // The intercepts are out of order.
  log_ratio +=
      fill_gaps(current.classes, invert(current.classes.labels()), prior_.sd, nullptr);
  log_ratio += log_weight(effects, &rng) - log_weight(current, nullptr) -
               integrate(gradient, state.beta, current, nullptr);
  if (searches_ && early) {
    if (!rng.accept(log_ratio)) return refuse();
    log_ratio = std::numeric_limits<double>::infinity();
  }
  const Change change{predictor(beta, effects) - before, beta - state.beta};
  if (!accept(change, log_ratio, state, rng)) return;
  current = std::move(effects);
}

}  // namespace lcar
