#include "mcmc/variances/ratio_curve.h"

#include <algorithm>

#include "math/ordering.h"
#include "math/pack_math.h"
#include "math/products.h"
#include "model/smoother.h"

namespace lcar {
namespace {

// The pivots of an incomplete Cholesky factor of R / variance + diag(weight), from the
// last node to the first: about each node's precision given its earlier neighbours alone.
Vector incomplete_pivots(const Structure& structure, const Precision& precision,
                         const double variance, const Vector& weight) {
  Indices later;
  Indices earlier;
  std::vector<double> squares;
  structure.visit_entries(precision, [&](const int i, const int j, const double value) {
    if (i == j) return;
    later.push_back(std::max(i, j));
    earlier.push_back(std::min(i, j));
    squares.push_back(value * value / (variance * variance));
  });
  const Vector whole = weight + precision.diagonal / variance;
  Vector pivots = whole;
  const Indices order = order_by_group(later, group_starts(later, structure.size()));
  for (auto e = order.rbegin(); e != order.rend(); ++e) {
    const int j = earlier[*e];
    pivots[j] = std::max(pivots[j] - squares[*e] / pivots[later[*e]], whole[j] / 8);
  }
  return pivots;
}

}  // namespace

HyperCoordinates::HyperCoordinates(const Model& model, const Term& term) {
  const Structure& structure = term.structure();
  const bool continuous = structure.candidates() == 0 && !structure.has_costly_shape();
  nugget = {1, term.variance_count()};
  dispersions = {
      nugget.end,
      nugget.end + (model.likelihood->has_dispersion() ? model.response.groups : 0)};
  shapes = {dispersions.end,
            dispersions.end + (continuous ? structure.shape_count() : 0)};
}

Vector HyperCoordinates::read(const Hyper& hyper, const Vector& dispersion) const {
  Vector values(size());
  values[0] = hyper.smooth.log;
  part(values, nugget).setConstant(hyper.nugget.log - values[0]);
  for (int g = 0; g < dispersions.size(); ++g) {
    values[dispersions.begin + g] = std::log(dispersion[g]) - values[0];
  }
  for (int k = 0; k < shapes.size(); ++k)
    values[shapes.begin + k] = logit(hyper.shape[k]);
  return values;
}

void HyperCoordinates::write(const Vector& values, Hyper& hyper,
                             Vector& dispersion) const {
  hyper.smooth = Variance::from_log(values[0]);
  if (nugget.size() > 0) hyper.nugget = Variance::from_log(values[0] + values[1]);
  for (int g = 0; g < dispersions.size(); ++g) {
    dispersion[g] = std::exp(values[0] + values[dispersions.begin + g]);
  }
  for (int k = 0; k < shapes.size(); ++k)
    hyper.shape[k] = logistic(values[shapes.begin + k]);
}

RatioCurve::RatioCurve(const Model& model, const int term, const int driver,
                       const Tuning& tuning)
    : term_index_(term),
      term_(model.terms[term]),
      structure_(term_.structure()),
      driver_(driver),
      rest_(tuning.centre - term_.to_rows(tuning.effects[term])),
      beta_(tuning.beta),
      distance_(term_.size() * term_.variance_count()),
      gaps_(term_.size()),
      sums_(kMaxBlock) {
  structure_.assemble(tuning.hyper[term].shape, precision_);
  const HyperCoordinates coordinates(model, term_);
  const int visits = count(tuning.visits);
  Matrix seen(coordinates.size(), visits);
  for (int k = 0; k < visits; ++k) {
    seen.col(k) =
        coordinates.read(tuning.visits[k].hyper[term], tuning.visits[k].dispersion);
  }
  centre_ = seen.row(driver).mean();
  sd_ = std::clamp(std::sqrt((seen.row(driver).array() - centre_).square().mean()),
                   1 / std::sqrt(term_.size() + 1), 3.0);
  Matrix design(3, visits);
  for (int k = 0; k < visits; ++k) design.col(k) = features(seen(driver, k));
  Matrix gram = design * design.transpose();
  gram.diagonal() += Eigen::Vector3d(0, 0.1, 0.1);
  regression_ = DenseCholesky(gram).solve_columns(design * seen.transpose()).transpose();
  tabulate(model, tuning, coordinates);
  shifts_ = Smoother(model, {term}, tuning.hyper, tuning.surrogate.weight)
                .fit_columns(-tuning.x);
  if (model.terms.size() > 1) projection_ = regression(model, tuning);
}

// The regressors for the other coordinates. Once either of two variances is small, the
// other stays put, so the curve is flat at one end and straight at the other.
Eigen::Vector3d RatioCurve::features(const double position) const {
  const double odds = std::exp(position - centre_);
  return {1, 2 * std::log((1 + odds) / 2) / sd_, (2 - 4 / (1 + odds)) / sd_};
}

void RatioCurve::follow(const double position, Vector& coordinates) const {
  coordinates +=
      regression_.lazyProduct(features(position) - features(coordinates[driver_]));
  coordinates[driver_] = position;
}

// A wide posterior gets more knots, which reach further into its tails.
void RatioCurve::tabulate(const Model& model, const Tuning& tuning,
                          const HyperCoordinates& coordinates) {
  const int nodes = term_.size();
  const int knots = 1 + 2 * std::clamp(static_cast<int>(std::ceil(8 * sd_)), 1, 6);
  const double reach = std::asinh(2 + knots / 2);
  table_.resize(Index{nodes} * (term_.has_nugget() ? kParts : kNuggetMean), knots);
  std::vector<Hyper> hypers = tuning.hyper;
  Hyper& hyper = hypers[term_index_];
  Extras extras = tuning.extras;
  Vector mean = Vector::Zero(Index{nodes} * term_.variance_count());
  Precision precision;
  for (int k = 0; k < knots; ++k) {
    knots_.push_back(centre_ +
                     std::min(sd_, 1.5) * std::sinh(reach * (2.0 * k / (knots - 1) - 1)));
    Vector position = regression_ * features(knots_[k]);
    position[driver_] = knots_[k];
    coordinates.write(position, hyper, extras.dispersion);
    const Surrogate surrogate = model.likelihood->has_dispersion()
                                    ? expand(*model.likelihood, tuning.centre,
                                             tuning.variance.cwiseSqrt(), extras)
                                    : tuning.surrogate;
    const Vector observed =
        surrogate.gradient(rest_).array() / surrogate.weight.array().max(1e-300);
    Smoother(model, {term_index_}, hypers, surrogate.weight).fit(observed, mean);
    structure_.assemble(hyper.shape, precision);
    const auto column = [&](const Part which) {
      return table_.col(k).segment(Index{which} * nodes, nodes);
    };
    Eigen::ArrayXd weight = term_.node_weights(surrogate.weight);
    if (term_.has_nugget()) {
      const Eigen::ArrayXd variance = (weight + 1 / hyper.nugget.value).inverse();
      column(kNuggetMean) = mean.tail(nodes);
      column(kNuggetLogSd) = log_of(variance) / 2;
      column(kSlope) = weight * variance;
      weight *= variance / hyper.nugget.value;
    }
    column(kMean) = mean.head(nodes);
    const Vector pivots =
        incomplete_pivots(structure_, precision, hyper.smooth.value, weight);
    column(kLogSd) = log_of(pivots) / -2;
    column(kPull) = precision.coupling / std::max(precision_.coupling, 1e-8) /
                    hyper.smooth.value / pivots.array();
  }
}

// Sums body(place, value, expected) over the nodes in order. value(part) reads the table
// at `position`, and `expected` is what the earlier neighbours' gaps_ make of the node's
// own, which the body must set. Past the last knots the log SDs go on in a line, and the
// rest soon stop.
template <typename Body>
double RatioCurve::visit(const double position, const Body& body) {
  const Index k = std::upper_bound(knots_.begin() + 1, knots_.end() - 1, position) -
                  knots_.begin() - 1;
  const double share = (position - knots_[k]) / (knots_[k + 1] - knots_[k]);
  const double bounded = std::clamp(share, -0.5, 1.5);
  const Index nodes = term_.size();
  gaps_.setZero();
  sums_.setZero();
  double sum = 0;
  for (const Block& block : structure_.layout().blocks) {
    const Index first = block.nodes.begin;
    if (first > 0) {
      structure_.neighbour_sums(precision_, gaps_, block.nodes,
                                sums_.head(block.nodes.size()));
    }
    sum +=
        sum_packs(block.nodes.size(), [=, low = &table_(0, k), high = &table_(0, k + 1),
                                       sums = sums_.data()](const auto own) LCAR_INLINE {
          auto at = own;
          at.first += first;
          const auto value = [=](const Part which) LCAR_INLINE {
            const auto start = at(low + which * nodes);
            const bool is_sd = which == kLogSd || which == kNuggetLogSd;
            return start + (is_sd ? share : bounded) * (at(high + which * nodes) - start);
          };
          return body(at, value, value(kPull) * own(sums));
        });
  }
  return sum;
}

// The effects' mean shifts with the coefficients. Other terms count as the change in the
// coefficients that best imitates them.
double RatioCurve::standardise(const double position, const State& state,
                               const Vector& rest) {
  shift_.setZero(shifts_.rows());
  add_columns(shifts_,
              projection_.size() > 0 ? column_products(projection_, rest - rest_)
                                     : Vector(state.beta - beta_),
              shift_);
  const TermState& effects = state.terms[term_index_];
  return visit(
      position, [nodes = term_.size(), has_nugget = term_.has_nugget(),
                 smooth = effects.smooth.data(), nugget = effects.nugget.data(),
                 shift = shift_.data(), gaps = gaps_.data(), distance = distance_.data()](
                    const auto at, const auto& value, const auto& expected) LCAR_INLINE {
        const auto gap = at(smooth) - at(shift) - value(kMean);
        const auto log_sd = value(kLogSd);
        at.put(gaps, gap);
        at.put(distance, (gap - expected) * packed::exp(0.0 - log_sd));
        if (!has_nugget) return log_sd;
        const auto own =
            at(nugget) - at(shift + nodes) - value(kNuggetMean) + value(kSlope) * gap;
        const auto own_log_sd = value(kNuggetLogSd);
        at.put(distance + nodes, own * packed::exp(0.0 - own_log_sd));
        return log_sd + own_log_sd;
      });
}

double RatioCurve::carry(const double position, TermState& effects) {
  effects.smooth.resize(term_.size());
  effects.nugget.resize(term_.has_nugget() ? term_.size() : 0);
  return visit(
      position, [nodes = term_.size(), has_nugget = term_.has_nugget(),
                 smooth = effects.smooth.data(), nugget = effects.nugget.data(),
                 shift = shift_.data(), gaps = gaps_.data(), distance = distance_.data()](
                    const auto at, const auto& value, const auto& expected) LCAR_INLINE {
        const auto log_sd = value(kLogSd);
        const auto gap = expected + at(distance) * packed::exp(log_sd);
        at.put(gaps, gap);
        at.put(smooth, at(shift) + value(kMean) + gap);
        if (!has_nugget) return log_sd;
        const auto own_log_sd = value(kNuggetLogSd);
        at.put(nugget, at(shift + nodes) + value(kNuggetMean) - value(kSlope) * gap +
                           at(distance + nodes) * packed::exp(own_log_sd));
        return log_sd + own_log_sd;
      });
}

}  // namespace lcar
